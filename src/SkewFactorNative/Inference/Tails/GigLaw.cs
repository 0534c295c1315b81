using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// A generalised inverse Gaussian law. Without skewing variables τ given a row is one too, with p/2 added to the order, d to χ and
/// γᵀΩ⁻¹γ to ψ, so its density and moments are Bessel functions.
/// </summary>
internal abstract class GigLaw : ContinuousLaw
{
    /// <summary>Nearer rows count as at this distance, which keeps the variance-gamma density finite at μ.</summary>
    private const double SmallestDistance = 1e-100;

    /// <summary>The floor on √(χψ), which only a t with next to no drift reaches.</summary>
    private const double SmallestArgument = 1e-100;

    private const double LargestScale = 1e280;

    protected override bool IsTruncated => false;

    public override void Prepare(in LatentShape shape, Span<double> plan)
    {
        GigPrior prior = Prior(shape.Parameters);
        TailPlan.Prepare(shape, -prior.LogArea, double.PositiveInfinity, plan);
        MemoryMarshal.Cast<double, GigPrior>(plan[TailPlan.OwnSlots..])[0] = prior;
    }

    public override void Evaluate(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows, LatentOutput output)
    {
        if (shape.Skewing > 0)
        {
            base.Evaluate(shape, plan, rows, output);
            return;
        }

        using Scratch scratch = Scratch.Open();
        ScalePeaks peaks = new(scratch, rows.Count);
        Locate(shape, plan, rows, peaks);

        // Only with ψ = 0 can E W given the row be infinite.
        GigPrior prior = PriorOf(plan);
        bool hasMean = prior.Psi + DriftLength(shape) > 0 || prior.Order + (0.5 * shape.Observed) > 1;
        Simd.Run(new BesselKernel(peaks, rows, output, shape.HasDrift, hasMean, StatisticCount));
    }

    protected abstract GigPrior Prior(ReadOnlySpan<double> parameters);

    protected override void Locate(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows, in ScalePeaks peaks) =>
        Simd.Run(new PeakKernel(shape, plan, rows, peaks));

    private static GigPrior PriorOf(ReadOnlySpan<double> plan) => MemoryMarshal.Cast<double, GigPrior>(plan[TailPlan.OwnSlots..])[0];

    private static double DriftLength(in LatentShape shape) => shape.HasDrift ? Math.Max(shape.Scale[0], 0) : 0;

    /// <summary>The height is the prior's density at the mode times the normal's, so large orders and arguments cancel nothing.</summary>
    private readonly ref struct PeakKernel(LatentShape shape, ReadOnlySpan<double> plan, LatentRows rows, ScalePeaks peaks) : ILaneKernel
    {
        private readonly GigPrior _prior = PriorOf(plan);
        private readonly double _logConstant = plan[TailPlan.LogConstant], _halfObserved = 0.5 * shape.Observed, _drift = DriftLength(shape);
        private readonly ReadOnlySpan<double> _distance = rows.Distance, _along = shape.HasDrift ? rows.Location[0] : default;
        private readonly ScalePeaks _peaks = peaks;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            double order = _prior.Order + _halfObserved, psi = _prior.Psi + _drift, rootPsi = Math.Sqrt(psi);
            double priorScale = 1 / _prior.Mode, logPriorMode = Math.Log(_prior.Mode);
            GigCurve<TV> prior = new(_prior.Rise, _prior.Fall);
            for (int i = 0; i < Simd.Pad(_peaks.Count); i += TV.Count)
            {
                TV distance = TV.Max(TV.Load(_distance, i), SmallestDistance), chi = distance + _prior.Chi;
                GigCurve<TV> curve = GigCurve<TV>.Of(order, TV.Min(TV.Max(TV.Sqrt(chi) * rootPsi, SmallestArgument), 1e150));
                TV mode = order >= 0 ? (curve.Rise + curve.Rise) / chi : 0.5 * psi / curve.Fall, scale = 1.0 / mode;
                TV u = LaneMath.Log(mode * priorScale), logMode = u + logPriorMode;
                TV along = _along.IsEmpty ? TV.Zero : TV.Load(_along, i);
                TV exponent = TV.Min(along - (TV.MultiplyAdd(distance, mode, scale * _drift) * 0.5), TV.Zero);
                exponent -= prior.Depth(u, mode * priorScale, scale * _prior.Mode);
                (TV.MultiplyAdd(logMode, _halfObserved, _logConstant) + exponent).Store(_peaks.LogHeight, i);
                mode.Store(_peaks.Mode, i);
                logMode.Store(_peaks.LogMode, i);
                curve.Rise.Store(_peaks.Rise, i);
                curve.Fall.Store(_peaks.Fall, i);
                TV.Zero.Store(_peaks.Slope, i);
            }
        }
    }

    private readonly ref struct BesselKernel(ScalePeaks peaks, LatentRows rows, LatentOutput output, bool drift, bool hasMean, int statistics)
        : ILaneKernel
    {
        private readonly ScalePeaks _peaks = peaks;
        private readonly LatentRows _rows = rows;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < Simd.Pad(_peaks.Count); i += TV.Count)
            {
                BesselK<TV> bessel = new(new GigCurve<TV>(TV.Load(_peaks.Rise, i), TV.Load(_peaks.Fall, i)));
                TV mode = TV.Load(_peaks.Mode, i), tau = bessel.MeanGrowth * mode, scale = TV.Min(bessel.MeanDecay / mode, LargestScale);
                (TV.Load(_peaks.LogHeight, i) + bessel.LogArea).Store(_rows.LogDensity, i);
                if (output == LatentOutput.Statistics)
                {
                    StoreStatistics(i, tau, TV.Load(_peaks.LogMode, i) + bessel.Mean, scale);
                }
                else if (output == LatentOutput.Means && drift)
                {
                    (hasMean ? scale : 1.0 / tau).Store(_rows.TauV[0], i);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void StoreStatistics<TV>(int i, TV tau, TV logTau, TV scale)
            where TV : unmanaged, ILanes<TV>
        {
            tau.Store(_rows.Tau, i);
            logTau.Store(_rows.TailStatistics[0], i);
            if (statistics > 1)
            {
                scale.Store(_rows.TailStatistics[1], i);
            }

            if (drift)
            {
                TV one = 1.0;
                one.Store(_rows.TauV[0], i);
                scale.Store(_rows.TauVV[0], i);
            }
        }
    }
}
