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
            double[] times = Timing.InTurns(context, new PassTimer(workload, context).Prepare(rows), new PassTimer(workload, context, Threads: 2).Prepare(rows));
            (double one, double two) = (times[0], times[1]);
            table.Row(
                workload.Describe(), workload.Model, workload.Clusters,
                Show.Time(one), Show.Time(two), Show.Ratio(one / two), Show.AtLeast(one / two, 1.7));
        }
    }
}
