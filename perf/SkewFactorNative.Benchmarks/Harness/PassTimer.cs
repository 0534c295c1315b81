namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>
/// Times a pass of a fit, update included, through the public API: the difference between a short and a longer fit from the
/// generating model, divided by the difference in their passes. It is NaN where noise swamps that difference.
/// </summary>
internal sealed record PassTimer(Workload Workload, BenchContext Context, int Threads = 1)
{
    /// <summary>Enough for the short fit, too, to have touched all of its buffers for the first time.</summary>
    private const int FewPasses = 14;
    private const int FewestExtra = 6, MostExtra = 48;
    private const double LeastSeconds = 0.2;

    public double Seconds() => Seconds(Workload.Sample());

    public double Seconds(double[] values)
    {
        DataRows rows = new(values, Workload.Variables);
        ModelSpec spec = Workload.CreateSpec();
        FitOptions options = new() { Start = Workload.CreateModel(), Tolerance = 0, MaxThreads = Threads };
        (double Seconds, int Passes) Fit(int passes)
        {
            int made = 0;
            GC.Collect();
            return (Timing.Once(() => made = SkewFactorMixture.Fit(rows, spec, options with { MaxPasses = passes }).Passes), made);
        }

        // Add passes until they outlast both the time allowed and half of the fit's fixed cost. This also warms up.
        Fit(FewPasses + FewestExtra);
        int extra = FewestExtra;
        (double Seconds, int Passes) few = Fit(FewPasses), many = Fit(FewPasses + extra);
        while (Context.Depth != Depth.Smoke && extra < MostExtra && many.Seconds - few.Seconds < Math.Max(LeastSeconds, few.Seconds / 2))
        {
            extra *= 2;
            many = Fit(FewPasses + extra);
        }

        for (int repeat = 1; repeat < Context.Repeats; repeat++)
        {
            few = Faster(few, Fit(FewPasses));
            many = Faster(many, Fit(FewPasses + extra));
        }

        return many.Passes > few.Passes && many.Seconds > few.Seconds ? (many.Seconds - few.Seconds) / (many.Passes - few.Passes) : double.NaN;
    }

    private static (double, int) Faster((double Seconds, int) a, (double Seconds, int) b) => a.Seconds <= b.Seconds ? a : b;
}
