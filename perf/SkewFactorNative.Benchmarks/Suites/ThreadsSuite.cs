namespace SkewFactorNative.Benchmarks.Suites;

internal sealed class ThreadsSuite : ISuite
{
    public string Name => "threads";

    public string Title => "Two threads against one";

    public void Run(BenchContext context)
    {
        Workload tall = Workload.Tall(context);
        Workload[] workloads = context.Depth == Depth.Deep
            ? [tall, tall with { Model = "sf" }, tall with { Model = "sfe" }, Workload.Wide(context)]
            : [tall, tall with { Model = "sfe" }, Workload.Wide(context)];

        using MarkdownTable table = new("workload", "model", "clusters", "one thread", "two threads", "speed-up", "goal");
        foreach (Workload workload in workloads.SelectMany(each => each.SeparatedAndOverlapping()))
        {
            double[] rows = workload.Sample();

            // In turns, so that a slow spell of the machine falls on both.
            double one = double.PositiveInfinity, two = one;
            for (int repeat = 0; repeat < 2 * context.Repeats; repeat++)
            {
                one = Math.Min(one, new PassTimer(workload, context).Once(rows));
                two = Math.Min(two, new PassTimer(workload, context, Threads: 2).Once(rows));
            }

            table.Row(
                workload.Describe(), workload.Model, workload.Clusters,
                Show.Time(one), Show.Time(two), Show.Ratio(one / two), Show.AtLeast(one / two, 1.7));
        }
    }
}
