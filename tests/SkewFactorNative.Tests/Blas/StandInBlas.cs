using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Tests.Blas;

/// <summary>A variant of stand_in_blas.c, compiled to a temporary shared library.</summary>
internal sealed class StandInBlas : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("stand-in-blas");

    public StandInBlas(string variant)
    {
        FileName = Path.Combine(_folder.FullName, $"lib{variant}.so");
        string source = Path.Combine(AppContext.BaseDirectory, "Blas", "stand_in_blas.c");
        using Process compiler = Process.Start("cc", ["-shared", "-fPIC", "-Wl,-Bsymbolic", $"-D{variant}", "-o", FileName, source, "-lm"]);
        compiler.WaitForExit();
        Assert.Equal(0, compiler.ExitCode);
    }

    public static bool CanBeBuilt { get; } = OperatingSystem.IsLinux() && File.Exists("/usr/bin/cc");

    public string FileName { get; }

    public int Read(string counter) => Marshal.ReadInt32(NativeLibrary.GetExport(NativeLibrary.Load(FileName), counter));

    public void Dispose() => _folder.Delete(recursive: true);
}

/// <summary>A test that is skipped without Linux and a C compiler.</summary>
internal sealed class StandInFactAttribute : FactAttribute
{
    public StandInFactAttribute() => Skip = StandInBlas.CanBeBuilt ? null : "Needs Linux and a C compiler.";
}
