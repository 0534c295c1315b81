using System.Diagnostics;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Wall-clock timing, in seconds, for work too long for <see cref="Microbenchmarks"/>.</summary>
internal static class Timing
{
    public static double Once(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Since(start);
    }

    /// <summary>The shortest of several runs, which is the least disturbed by the rest of the machine.</summary>
    public static double Best(int repeats, Action work) => Enumerable.Range(0, repeats).Min(_ => Once(work));

    /// <summary>The seconds since a <see cref="Stopwatch"/> timestamp, finer than a <see cref="TimeSpan"/> holds them.</summary>
    public static double Since(long timestamp) => (double)(Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency;
}
