using System.Runtime.InteropServices;

namespace SkewFactorNative.Benchmarks.Harness;

internal static class Hardware
{
    public static string Describe() =>
        $"{Processor()}, {Environment.ProcessorCount} logical cores, " +
        $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (double)(1 << 30):F0} GiB; " +
        $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}; " +
        $"{SkewFactorRuntime.SimdBits}-bit SIMD; BLAS: {SkewFactorRuntime.DescribeBlas()}.";

    private static string Processor()
    {
        const string Details = "/proc/cpuinfo";
        string[] lines = File.Exists(Details) ? File.ReadAllLines(Details) : [];
        string? Field(string name) => Array.Find(lines, line => line.StartsWith($"{name}\t", StringComparison.Ordinal))?.Split(':', 2)[1].Trim();
        return Field("model name") is string name
            ? $"{name} (family {Field("cpu family")}, model {Field("model")})"
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER") ?? RuntimeInformation.ProcessArchitecture.ToString();
    }
}
