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

        List<(string Name, Workload Workload, double? Goal)> rows = [.. Families
            .Where(family => context.Depth != Depth.Quick || family.Goal > 0)
            .Select(family => (family.Model, symmetric with { Model = family.Model, Tails = family.Tails }, family.Goal))];
        Compare([("mtfa", symmetric, null), .. rows], context, table);
        if (context.Depth != Depth.Quick)
        {
            Workload small = symmetric with { Rows = 200, Factors = context.Pick(1, 2) };
            string size = $"(n = {small.Rows}, q = {small.Factors})";
            Compare([($"mtfa {size}", small, null), ($"umstfa {size}", small with { Model = "umstfa" }, null)], context, table);
        }
    }

    /// <summary>Adds rows to the table, each against the first.</summary>
    private static void Compare(List<(string Name, Workload Workload, double? Goal)> rows, BenchContext context, MarkdownTable table)
    {
        // There are many rows, so each is measured briefly.
        BenchContext brief = context.Depth == Depth.Deep ? context with { Depth = Depth.Quick } : context;
        double[] times = Timing.InTurns(
            brief, [.. rows.SelectMany(row => row.Workload.SeparatedAndOverlapping()).Select(each => new PassTimer(each, brief).Prepare())]);
        foreach ((int i, (string name, Workload workload, double? goal)) in rows.Index())
        {
            (double separated, double overlapping) = (times[2 * i] / times[0], times[(2 * i) + 1] / times[1]);
            table.Row(
                name, $"{workload.CreateSpec().TailFamily}", Show.Time(times[2 * i]), Show.Ratio(separated), Show.Time(times[(2 * i) + 1]),
                Show.Ratio(overlapping), goal is double most ? Show.AtMost(Math.Max(separated, overlapping), most) : "");
        }
    }
}
