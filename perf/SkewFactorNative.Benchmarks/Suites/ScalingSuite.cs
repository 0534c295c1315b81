using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>How the time of a pass and the peak memory of a fit grow with p and with n. Each size has a process of its own.</summary>
internal sealed class ScalingSuite : ISuite
{
    private const string PlotName = "time-against-p.svg";

    public string Name => "scaling";

    public string Title => "Time and memory against p and n";

    public Depth? RunsFrom => Depth.Deep;

    public void Run(BenchContext context)
    {
        int[] variables = context.Pick<int[]>([20, 80], [100, 1_000, 20_000], [100, 300, 1_000, 5_000, 20_000]);
        int[] rows = context.Pick<int[]>([500, 1_000], [10_000, 100_000, 1_000_000]);
        Console.WriteLine(
            "SE, g = 4, q = 5. A pass is timed on one thread. Growth is its time per cell against that of the first size. " +
            "Memory is the whole process's peak, data included, in a short fit from the default starts on all cores.\n");

        Dictionary<string, DataPoint[]> curves = [];
        using (MarkdownTable table = new("clusters", "n", "p", "pass", "per cell", "growth", "goal", "data", "peak memory", "goal"))
        {
            foreach (Workload first in new Workload("se", context.Pick(300, 1_000), 50, 5).SeparatedAndOverlapping())
            {
                double[] times = Sweep(context, table, [.. variables.Select(p => first with { Variables = p })]);
                curves[first.Clusters] = [.. variables.Zip(times, (p, seconds) => new DataPoint(p, 1e3 * seconds))];
                Sweep(context, table, [.. rows.Select(n => first with { Rows = n })]);
            }
        }

        Plot(curves);
        Console.WriteLine($"The plot of time against p is in artifacts/bench/{PlotName}.\n");
    }

    private static double[] Sweep(BenchContext context, MarkdownTable table, Workload[] workloads)
    {
        double[] times = new double[workloads.Length];
        for (int i = 0; i < workloads.Length; i++)
        {
            // The largest sizes take long enough that repeating them adds little.
            Workload workload = workloads[i];
            BenchContext depth = context.Depth == Depth.Deep && Cells(workload) > 1e7 ? context with { Depth = Depth.Quick } : context;
            double[] figures = ChildProcess.Run(MemoryAndPass, new PassTimer(workload, depth));
            double peak = figures[0], data = sizeof(double) * Cells(workload), allowed = (2 * data) + 150e6;
            times[i] = figures[1];
            double perCell = times[i] / Cells(workload), growth = perCell / (times[0] / Cells(workloads[0]));
            table.Row(
                workload.Clusters, $"{workload.Rows:N0}", $"{workload.Variables:N0}", Show.Time(times[i]), Show.Time(perCell),
                Show.Ratio(growth), Show.AtMost(growth, 1.5), Show.Megabytes(data), Show.Megabytes(peak),
                Show.Goal($"≤ {Show.Megabytes(allowed)}", peak <= allowed));
        }

        return times;
    }

    private static double Cells(Workload workload) => (double)workload.Rows * workload.Variables;

    private static double[] MemoryAndPass(PassTimer timer)
    {
        double[] rows = timer.Workload.Sample();
        SkewFactorMixture.Fit(new DataRows(rows, timer.Workload.Variables), timer.Workload.CreateSpec(), new FitOptions { MaxPasses = 12 });
        return [ChildProcess.PeakMemory, timer.Seconds(rows)];
    }

    private static void Plot(Dictionary<string, DataPoint[]> curves)
    {
        PlotModel plot = new() { DefaultFont = "Arial", Background = OxyColors.White, Padding = new OxyThickness(12, 12, 24, 12) };
        plot.Legends.Add(new Legend { LegendPosition = LegendPosition.TopLeft, LegendLineSpacing = 8, LegendPadding = 24, LegendMargin = 0 });
        plot.Axes.Add(Axis(AxisPosition.Bottom, "variables, p"));
        plot.Axes.Add(Axis(AxisPosition.Left, "milliseconds a pass"));
        foreach ((string title, DataPoint[] points) in curves)
        {
            plot.Series.Add(new LineSeries { Title = title, ItemsSource = points, MarkerType = MarkerType.Circle });
        }

        DataPoint[] last = curves.Values.Last();
        DataPoint[] proportional = [last[0], new DataPoint(last[^1].X, last[0].Y * last[^1].X / last[0].X)];
        plot.Series.Add(
            new LineSeries { Title = "linear", ItemsSource = proportional, Color = OxyColors.Gray, LineStyle = LineStyle.Dash });
        File.WriteAllText(BenchContext.OutputPath(PlotName), SvgExporter.ExportToString(plot, 640, 400, isDocument: true));
    }

    private static LogarithmicAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = title,
        AxisTitleDistance = 16,
        MajorGridlineStyle = LineStyle.Dot,
        MinimumPadding = 0.04,
        MaximumPadding = 0.04,
    };
}
