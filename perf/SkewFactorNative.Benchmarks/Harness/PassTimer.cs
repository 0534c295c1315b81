namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>
/// Times a pass of a fit, update included, through the public API: the difference between a short and a longer fit from the
/// generating model, divided by the difference in their passes.
/// </summary>
internal sealed record PassTimer(Workload Workload, BenchContext Context, int Threads = 1)
{
    private const int FewPasses = 2, FewestExtra = 3, MostExtra = 40;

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

        // The first fit warms up. The second sets how many more passes fill the time allowed.
        Fit(FewPasses + FewestExtra);
        (double Seconds, int Passes) few = Fit(FewPasses), many = (double.PositiveInfinity, 0);
        int extra = (int)Math.Clamp(Context.Pick(0, 0.3, 0.6) * FewPasses / few.Seconds, FewestExtra, MostExtra);
        for (int repeat = 0; repeat < Context.Repeats; repeat++)
        {
            many = Faster(many, Fit(FewPasses + extra));
            few = Faster(few, Fit(FewPasses));
        }

        return many.Passes > few.Passes
            ? (many.Seconds - few.Seconds) / (many.Passes - few.Passes)
            : throw new InvalidOperationException($"The fit of {Workload} stopped after {many.Passes} passes, too few to time.");
    }

    private static (double, int) Faster((double Seconds, int) a, (double Seconds, int) b) => a.Seconds <= b.Seconds ? a : b;
}
