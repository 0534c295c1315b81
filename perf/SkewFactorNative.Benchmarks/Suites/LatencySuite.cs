using System.Diagnostics;
using NumFlat;
using NumFlat.Clustering;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>Percentiles of the time to score one row. Every call is timed alone, so each figure includes a reading of the clock.</summary>
internal sealed class LatencySuite : ISuite
{
    private const int DistinctRows = 512, MostCalls = 2_000_000, GoalVariables = 100;

    private static readonly double[] Shares = [0.5, 0.99, 0.999];

    public string Name => "latency";

    public string Title => "Scoring one row";

    public void Run(BenchContext context)
    {
        double budget = context.Pick(0.02, 0.5, 2);
        Console.WriteLine("The log density of one row, g = 4, q = 5. The peers score full-covariance Gaussian mixtures.\n");
        using MarkdownTable table = new("p", "scorer", "p50", "p99", "p99.9", "calls", "SFE's speed at p50, overlapping", "goal");
        foreach (int variables in context.Pick<int[]>([10], [10, GoalVariables, 2_000]))
        {
            void Row(string scorer, double[]? figures, double? ratio = null, double? goal = null) => table.Row(
                $"{variables:N0}", scorer, Show.Time(figures?[0]), Show.Time(figures?[1]), Show.Time(figures?[2]), $"{figures?[3]:N0}",
                goal is null ? "" : Show.Ratio(ratio), goal is double least && variables == GoalVariables ? Show.AtLeast(ratio, least) : "");

            Workload workload = new("sfe", DistinctRows, variables, 5, Overlapping: true);
            double[] ours = Ours(workload, budget), rows = workload.Sample();
            Row("SE, overlapping", Ours(workload with { Model = "se" }, budget));
            Row("SFE, separated", Ours(workload with { Overlapping = false }, budget));
            Row("SFE, overlapping", ours);

            using RowFile file = new(rows, variables);
            double[]? scikit = Peers.Python("scikit-learn", 1, "latency", file.Path, variables, Workload.Components, budget);
            Row("scikit-learn", scikit, scikit?[0] / ours[0], 30);

            GaussianMixtureModel gaussians = NumFlatPeer.Mixture(workload.CreateModel());
            Vec<double>[] vectors = NumFlatPeer.Vectors(rows, variables);
            double[] numFlat = Percentiles(row => gaussians.LogPdf(vectors[row]), budget);
            Row("NumFlat", numFlat, numFlat[0] / ours[0], 1);
        }
    }

    private static double[] Ours(Workload workload, double budget)
    {
        SkewFactorModel model = workload.CreateModel();
        double[][] rows = [.. workload.Sample().Chunk(workload.Variables)];
        return Percentiles(row => model.LogDensity(rows[row]), budget);
    }

    /// <summary>The time at each share of the calls, and then their number. A round of the same length warms up first.</summary>
    private static double[] Percentiles(Func<int, double> score, double budget)
    {
        double[] times = new double[MostCalls];
        TimeCalls(score, budget, times);
        int calls = TimeCalls(score, budget, times);
        Array.Sort(times, 0, calls);
        return [.. Shares.Select(share => times[(int)(share * calls)]), calls];
    }

    private static int TimeCalls(Func<int, double> score, double budget, double[] times)
    {
        int calls = 0;
        for (double total = 0; total < budget && calls < times.Length; calls++)
        {
            long start = Stopwatch.GetTimestamp();
            score(calls % DistinctRows);
            total += times[calls] = Timing.Since(start);
        }

        return calls;
    }
}
