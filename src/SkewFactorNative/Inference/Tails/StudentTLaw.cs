using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>t tails: τ ~ Gamma(ν/2, rate ν/2). The statistic is E log τ.</summary>
internal sealed class StudentTLaw : TailLaw
{
    private const double MostDegrees = 1000;
    private const int DigammaSlot = 1;

    public override int ParameterCount => 1;

    public override int StatisticCount => 1;

    public override void Prepare(in LatentShape shape, int expectedRows, Span<double> plan)
    {
        double half = 0.5 * shape.Parameters[0], halfObserved = 0.5 * shape.Observed;
        TailPlan.Prepare(shape, Gamma.LogRatio(half, halfObserved) - (halfObserved * Math.Log(half)), Alpha(shape), expectedRows, plan);
        plan[DigammaSlot] = Gamma.Digamma(Alpha(shape));
    }

    public override void Evaluate(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows, LatentOutput output)
    {
        Simd.Run(new Symmetric(shape, plan, rows, shape.Skewing == 0 && output == LatentOutput.Statistics));
        if (shape.Skewing == 0)
        {
            return;
        }

        using Scratch scratch = Scratch.Open();
        Span<double> rate = scratch.Take(Simd.Pad(rows.Count));
        RowArithmetic.Affine(rows.Count, rows.Distance, 0.5, 0.5 * shape.Parameters[0], rate);
        if (output == LatentOutput.Means)
        {
            Means(shape, rows, rate);
            return;
        }

        OrthantOutput wanted = output == LatentOutput.Density ? OrthantOutput.Probability : OrthantOutput.MomentsAndLogTau;
        TailPlan.Truncate(TailPlan.OrthantPart(plan), rows, rate, wanted);
    }

    public override void Bound(in LatentShape shape, ReadOnlySpan<double> plan, in LatentRows rows) =>
        Simd.Run(new Symmetric(shape, plan, rows, false));

    public override void Start(in TailLimits limits, Span<double> parameters)
    {
        parameters[0] = 10;
        Clamp(limits, parameters);
    }

    public override double Maximize(in TailSums sums, in TailLimits limits, bool expand, Span<double> parameters)
    {
        double tau = sums.Tau / sums.Weight;
        parameters[0] = 2 * GammaShape.Estimate(tau, sums.First / sums.Weight, expand, 0.5 * FewestDegrees(limits), 0.5 * MostDegrees);
        return expand ? tau : 1;
    }

    public override void Bounds(in TailLimits limits, Span<double> lower, Span<double> upper)
    {
        lower[0] = FewestDegrees(limits);
        upper[0] = MostDegrees;
    }

    public override void Gradient(in TailSums sums, ReadOnlySpan<double> parameters, Span<double> gradient, Span<double> information)
    {
        gradient[0] = GammaShape.Gradient(0.5 * parameters[0], sums.Weight, sums.Tau, sums.First);
        information[0] = sums.Weight * GammaShape.Information(0.5 * parameters[0]);
    }

    public override double Moment(ReadOnlySpan<double> parameters, double power) => GammaShape.Moment(0.5 * parameters[0], -power);

    public override double Draw(ReadOnlySpan<double> parameters, ref RandomSource random) =>
        0.5 * parameters[0] / random.NextGamma(0.5 * parameters[0]);

    private static double FewestDegrees(in TailLimits limits) => Math.Min(limits.MinimumDegrees, MostDegrees);

    private static double Alpha(in LatentShape shape) => 0.5 * (shape.Parameters[0] + shape.Observed);

    /// <summary>Dividing the density of τ by τ lowers α by 1, and turns E τU / E τ into E U.</summary>
    private static void Means(in LatentShape shape, in LatentRows rows, ReadOnlySpan<double> rate)
    {
        using Scratch scratch = Scratch.Open();
        Span<double> lowered = scratch.Take(Orthant.PlanLength(shape.Skewing));
        double alpha = Alpha(shape);
        Orthant.Prepare(shape.Skewing, shape.Scale, alpha > 1 ? alpha - 1 : alpha, rows.Count, lowered);
        TailPlan.Truncate(lowered, rows, rate, OrthantOutput.Moments);
        for (int k = 0; k < shape.Skewing; k++)
        {
            for (int i = 0; i < rows.Count; i++)
            {
                rows.TauV[k][i] /= rows.Tau[i];
            }
        }
    }

    /// <summary>2^m times the density of the symmetric t, and if asked its E τ and E log τ.</summary>
    private readonly ref struct Symmetric(LatentShape shape, ReadOnlySpan<double> plan, LatentRows rows, bool statistics) : ILaneKernel
    {
        private readonly LatentRows _rows = rows;
        private readonly double _nu = shape.Parameters[0], _alpha = Alpha(shape);
        private readonly double _logConstant = plan[TailPlan.LogConstant], _digamma = plan[DigammaSlot];

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            double inverse = 1 / _nu, logTauAtCentre = statistics ? _digamma - Math.Log(0.5 * _nu) : 0;
            for (int i = 0; i < Simd.Pad(_rows.Count); i += TV.Count)
            {
                TV distance = TV.Load(_rows.Distance, i);
                TV log = LaneMath.Log1P(TV.Min(distance * inverse, 1e300));
                TV.MultiplyAdd(log, -_alpha, _logConstant).Store(_rows.LogDensity, i);
                if (statistics)
                {
                    (2 * _alpha / (distance + _nu)).Store(_rows.Tau, i);
                    (logTauAtCentre - log).Store(_rows.TailStatistics[0], i);
                }
            }
        }
    }
}
