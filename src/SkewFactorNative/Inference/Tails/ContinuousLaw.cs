using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// A law under which W has a density, so that every expectation is an integral of the normal case over log τ. The statistics are
/// E log τ and, if there is a second, E W.
/// </summary>
internal abstract class ContinuousLaw : TailLaw
{
    /// <summary>Keeps draws finite where a law is so heavy that they would overflow.</summary>
    protected const double LargestDraw = 1e200;

    /// <summary>Whether τ is at most 1.</summary>
    protected abstract bool IsTruncated { get; }

    public override void Evaluate(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows, LatentOutput output)
    {
        using Scratch scratch = Scratch.Open();
        ReadOnlySpan<double> normal = TailPlan.OrthantPart(plan);
        ScalePeaks peaks = new(scratch, rows.Count);
        Span<double> shortfall = scratch.TakeZeroed(Simd.Pad(rows.Count));
        Locate(shape, plan, rows, peaks);
        if (shape.Skewing > 0)
        {
            OrthantShortfall.Measure(shape.Skewing, normal, rows.Location, peaks, shortfall);
            LatentRows moved = rows with { Distance = scratch.Take(shortfall.Length) };
            RowArithmetic.Affine(rows.Count, shortfall, 1, rows.Distance, moved.Distance);
            Locate(shape, plan, moved, peaks);
        }

        ScaleNodes nodes = new(scratch, peaks, shape.Skewing, IsTruncated, output == LatentOutput.Means);
        Simd.Run(new ScaleQuadrature(scratch, nodes, shortfall, normal, rows, output, StatisticCount));
    }

    public override void Bound(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows)
    {
        using Scratch scratch = Scratch.Open();
        ScalePeaks peaks = new(scratch, rows.Count);
        Locate(shape, plan, rows, peaks);
        Simd.Run(new AreaBound(peaks, rows.LogDensity));
    }

    /// <summary>Finds the peak of each row's integrand, leaving out the orthant probability.</summary>
    protected abstract void Locate(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows, in ScalePeaks peaks);

    /// <summary>
    /// The height of the peak times a bound on its width. With a the order, the depth is at least a · f(±u), whose area is under
    /// 1/a + √(2π/a), and at least min(Rise, Fall) · u². At a cut the integrand falls at least as fast as its slope there.
    /// </summary>
    private readonly ref struct AreaBound(ScalePeaks peaks, Span<double> logDensity) : ILaneKernel
    {
        private readonly ScalePeaks _peaks = peaks;
        private readonly Span<double> _logDensity = logDensity;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < Simd.Pad(_peaks.Count); i += TV.Count)
            {
                TV rise = TV.Load(_peaks.Rise, i), fall = TV.Load(_peaks.Fall, i);
                TV slope = TV.Load(_peaks.Slope, i), inverse = 1.0 / (TV.Abs(rise - fall) + slope);
                TV width = TV.Min(inverse + TV.Sqrt(inverse * Math.Tau), TV.Sqrt(Math.PI / TV.Min(rise, fall)));
                (TV.Load(_peaks.LogHeight, i) + LaneMath.Log(TV.Min(width, 1.0 / slope))).Store(_logDensity, i);
            }
        }
    }
}
