namespace SkewFactorNative.Cli.Tests.Report;

/// <summary>A theory that needs a browser. Without one it is skipped, except where CI is "true": there it runs, and fails.</summary>
internal sealed class BrowserTheoryAttribute : TheoryAttribute
{
    public BrowserTheoryAttribute()
    {
        if (Chromium.Executable is null && !string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase))
        {
            Skip = Chromium.Absent;
        }
    }
}
