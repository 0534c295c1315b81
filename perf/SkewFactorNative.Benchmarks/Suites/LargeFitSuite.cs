namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>A whole default fit of a million rows against scikit-learn's with ten starts, both on all cores.</summary>
/// <param name="overlapping">Whether the clusters overlap. The peer then takes too long for this to be part of the deep run.</param>
internal sealed class LargeFitSuite(bool overlapping) : ISuite
{
    public string Name => overlapping ? "large-overlap" : "large";

    public string Title => $"A default fit of a million rows, {(overlapping ? "overlapping" : "separated")} clusters";

    public Depth? RunsFrom => overlapping ? null : Depth.Deep;

    public void Run(BenchContext context)
    {
        Workload workload = new("sfe", context.Pick(1_000, 1_000_000), context.Pick(10, 50), 3, overlapping);
        double[] ours = ChildProcess.Run(FitAndScore, workload);
        Console.WriteLine($"{workload.Describe()}, SFE, all cores. Our fit took {Show.Time(ours[0])}, and peaked at {Show.Megabytes(ours[2])}.\n");
        using RowFile rows = new(workload.Sample(), workload.Variables), heldOut = new(HeldOut(workload), workload.Variables);
        double[]? peer = Peers.Python(
            "scikit-learn", Environment.ProcessorCount, "whole_fit", rows.Path, heldOut.Path, workload.Variables, Workload.Components);

        using MarkdownTable table = new("measure", "SkewFactorNative", "scikit-learn, n_init = 10", "gain", "goal");
        table.Row("time", Show.Time(ours[0]), Show.Time(peer?[0]), Show.Ratio(peer?[0] / ours[0]), Show.AtLeast(peer?[0] / ours[0], 1));
        table.Row(
            "held-out log-likelihood a row", $"{ours[1]:F3}", peer is null ? Show.Number(null) : $"{peer[1]:F3}", Show.Number(ours[1] - peer?[1]),
            Show.Goal("higher", peer is null ? null : ours[1] > peer[1]));
    }

    private static double[] HeldOut(Workload workload) => (workload with { Rows = workload.Rows / 10 }).Sample(seed: 2);

    private static double[] FitAndScore(Workload workload)
    {
        DataRows rows = new(workload.Sample(), workload.Variables);
        FitResult? fit = null;
        double seconds = Timing.Once(() => fit = SkewFactorMixture.Fit(rows, workload.CreateSpec()));
        double peak = ChildProcess.PeakMemory;
        return [seconds, HeldOut(workload).Chunk(workload.Variables).Average(row => fit!.Model.LogDensity(row)), peak];
    }
}
