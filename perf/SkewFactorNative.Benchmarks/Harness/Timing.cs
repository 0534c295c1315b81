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

    /// <summary>
    /// The median of each timing, taken in turns so that a slow spell of the machine falls on all alike. The rounds of the first
    /// second, while the compiler is still at work, are left out.
    /// </summary>
    public static double[] InTurns(BenchContext context, params Func<double>[] timings)
    {
        double[] Round() => Array.ConvertAll(timings, timing => timing());
        for (long start = Stopwatch.GetTimestamp(); Since(start) < context.Pick(0, 1);)
        {
            Round();
        }

        double[][] rounds = [.. Enumerable.Range(0, context.Pick(1, 11, 21)).Select(_ => Round())];
        return [.. timings.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(rounds.Length / 2))];
    }

    /// <summary>The seconds since a <see cref="Stopwatch"/> timestamp, finer than a <see cref="TimeSpan"/> holds them.</summary>
    public static double Since(long timestamp) => (double)(Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency;
}
