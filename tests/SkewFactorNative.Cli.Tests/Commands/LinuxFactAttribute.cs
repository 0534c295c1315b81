namespace SkewFactorNative.Cli.Tests.Commands;

/// <summary>A fact that is skipped on other systems.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs Linux.";
}
