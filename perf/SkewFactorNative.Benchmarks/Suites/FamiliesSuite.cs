namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>The cost of a pass in each family, on rows drawn from it, against MtFA's.</summary>
internal sealed class FamiliesSuite : ISuite
{
    private const double DriftGoal = 3, TailGoal = 10;

    private static readonly (string Model, TailFamily? Tails, double? Goal)[] Families =
    [
        ("mfa", null, null),
        ("mghfa", null, DriftGoal),
        ("mghstfa", null, DriftGoal),
        ("mvgfa", null, DriftGoal),
        .. Enum.GetValues<TailFamily>().Select(tails => ("se", tails, TailGoal)),
        .. Enum.GetValues<TailFamily>().Select(tails => ("sf", tails, TailGoal)),
        .. Enum.GetValues<TailFamily>().Select(tails => ("sfe", tails, default(double?))),
    ];

    public string Name => "families";

    public string Title => "Each family's pass against MtFA's";

    public void Run(BenchContext context)
    {
        Workload symmetric = new("mtfa", context.Pick(300, 2_000, 4_000), context.Pick(12, 100), 5);
        Console.WriteLine($"{symmetric.Describe()}, one thread. A goal is judged on the larger ratio.\n");
        using MarkdownTable table = new("model", "tails", "separated", "against MtFA", "overlapping", "against MtFA", "goal");

        // There are many rows, so each is measured briefly.
        BenchContext brief = context.Depth == Depth.Deep ? context with { Depth = Depth.Quick } : context;
        double[] Times(Workload workload) => [.. workload.SeparatedAndOverlapping().Select(each => new PassTimer(each, brief).Seconds())];
        void Row(string name, Workload workload, double[] times, double[] baseline, double? goal) => table.Row(
            name, $"{workload.CreateSpec().TailFamily}", Show.Time(times[0]), Show.Ratio(times[0] / baseline[0]),
            Show.Time(times[1]), Show.Ratio(times[1] / baseline[1]),
            goal is double most ? Show.AtMost(Math.Max(times[0] / baseline[0], times[1] / baseline[1]), most) : "");

        double[] mtfa = Times(symmetric);
        Row("mtfa", symmetric, mtfa, mtfa, null);
        foreach ((string model, TailFamily? tails, double? goal) in Families.Where(family => context.Depth != Depth.Quick || family.Goal > 0))
        {
            Workload workload = symmetric with { Model = model, Tails = tails };
            Row(model, workload, Times(workload), mtfa, goal);
        }

        if (context.Depth != Depth.Quick)
        {
            Workload diagonal = symmetric with { Model = "umstfa", Rows = 200, Factors = context.Pick(1, 2) };
            string name = $"umstfa (n = {diagonal.Rows}, q = {diagonal.Factors})";
            Row(name, diagonal, Times(diagonal), Times(diagonal with { Model = "mtfa" }), null);
        }
    }
}
