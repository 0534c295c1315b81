using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>The arithmetic rate of a pass over wide rows, against the most that the core can do.</summary>
internal sealed class PeakSuite : ISuite
{
    public string Name => "peak";

    public string Title => "A pass against the core's peak rate";

    public void Run(BenchContext context)
    {
        Workload wide = Workload.Wide(context);
        double operations = 4.0 * wide.Rows * Workload.Components * wide.Variables * (wide.Factors + wide.CreateSpec().ErrorSkew + 2);
        Console.WriteLine($"{wide.Describe()}, SE, one thread, counting 4·n·g·p·(q + s + 2) operations a pass, skipped ones included.\n");

        using MarkdownTable table = new("SIMD", "clusters", "pass", "GFLOP/s", "peak GFLOP/s", "share of peak", "goal");
        foreach (bool avx2 in SkewFactorRuntime.SimdBits == 512 ? (bool[])[false, true] : [false])
        {
            foreach (Workload workload in wide.SeparatedAndOverlapping())
            {
                PassTimer timer = new(workload, context);
                double[] figures = avx2 ? ChildProcess.Run(PassAndPeak, timer, avx2: true) : PassAndPeak(timer);
                double rate = operations / figures[0], share = rate / figures[1];
                table.Row(
                    $"{(avx2 ? 256 : SkewFactorRuntime.SimdBits)}-bit", workload.Clusters, Show.Time(figures[0]), Show.Number(rate / 1e9),
                    Show.Number(figures[1] / 1e9), Show.Ratio(share), Show.AtLeast(share, 0.5));
            }
        }
    }

    private static double[] PassAndPeak(PassTimer timer)
    {
        double[] sink = [1];
        double operations = 2.0 * MultiplyAddLoop.Steps * MultiplyAddLoop.Chains * Simd.Lanes;
        double[] times = Timing.InTurns(timer.Context, timer.Prepare(), () => Timing.Best(10, () => Simd.Run(new MultiplyAddLoop(sink))));
        return [times[0], operations / times[1]];
    }

    /// <summary>Independent chains of fused multiply-adds in registers, enough of them to fill every pipeline.</summary>
    private readonly struct MultiplyAddLoop(double[] sink) : ILaneKernel
    {
        public const int Steps = 2_000_000, Chains = 12;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            TV x = 1e-9 * sink.Length, y = 1e-7 * sink.Length;
            TV a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9, j = 10, k = 11, l = 12;
            for (int step = 0; step < Steps; step++)
            {
                a = TV.MultiplyAdd(x, y, a);
                b = TV.MultiplyAdd(x, y, b);
                c = TV.MultiplyAdd(x, y, c);
                d = TV.MultiplyAdd(x, y, d);
                e = TV.MultiplyAdd(x, y, e);
                f = TV.MultiplyAdd(x, y, f);
                g = TV.MultiplyAdd(x, y, g);
                h = TV.MultiplyAdd(x, y, h);
                i = TV.MultiplyAdd(x, y, i);
                j = TV.MultiplyAdd(x, y, j);
                k = TV.MultiplyAdd(x, y, k);
                l = TV.MultiplyAdd(x, y, l);
            }

            sink[0] = TV.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
        }
    }
}
