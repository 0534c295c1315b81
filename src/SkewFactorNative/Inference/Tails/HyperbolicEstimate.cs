using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>The mean of E log(density of W) at one (λ, log ω), with its derivatives. With expansion, the scale of τ is at its best.</summary>
internal readonly struct HyperbolicEstimate
{
    private const int MostSteps = 40;
    private const double SmallestGain = 1e-13;

    private readonly TailSums _sums;
    private readonly bool _expand;

    // ω E cosh log W, under the law itself.
    private readonly double _spread;
    private readonly double _value;

    public HyperbolicEstimate(in TailSums sums, bool expand, double lambda, double logOmega)
    {
        (_sums, _expand, Lambda, LogOmega) = (sums, expand, lambda, logOmega);
        double omega = Math.Exp(logOmega), tau = sums.Tau / sums.Weight, scale = sums.Second / sums.Weight;
        Kappa = expand ? 0.5 * omega * tau / GigPrior.Balanced(-lambda, omega * Math.Sqrt(tau * scale)).Rise : 1;
        double logScale = Math.Log(Kappa) - (sums.First / sums.Weight), spread = 0.5 * omega * ((tau / Kappa) + (scale * Kappa));
        (double logIntegral, double lawLogScale, _spread) = Law(lambda, omega);
        _value = (lambda * logScale) - spread - logIntegral;
        LambdaScore = logScale - lawLogScale;
        LogOmegaScore = _spread - spread;
    }

    public double Lambda { get; }

    public double LogOmega { get; }

    /// <summary>κ, the scale of τ.</summary>
    public double Kappa { get; }

    public double LambdaScore { get; }

    public double LogOmegaScore { get; }

    /// <summary>Fisher scoring within a trust region and the bounds. Only steps that gain are taken.</summary>
    public HyperbolicEstimate Climb(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        HyperbolicEstimate best = this;
        double radius = 1;
        for (int step = 0; step < MostSteps; step++)
        {
            (double across, double along, double promise) = best.Step(lower, upper, radius);
            if (!(promise > SmallestGain))
            {
                break;
            }

            HyperbolicEstimate next = new(_sums, _expand, best.Lambda + across, best.LogOmega + along);
            (best, radius) = next._value > best._value ? (next, Math.Min(2 * radius, 2)) : (best, 0.25 * radius);
        }

        return best;
    }

    /// <summary>
    /// The information in one draw: the covariance of the scores, less what the score of the scale explains if that is free. Derivatives
    /// in λ are differences, good to about 1e-6, which slows no step and moves no optimum.
    /// </summary>
    public (double Lambda, double Cross, double LogOmega) Information()
    {
        double omega = Math.Exp(LogOmega), shift = 1e-3 * Math.Sqrt(_spread);
        (_, double logScaleAbove, double spreadAbove) = Law(Lambda + shift, omega);
        (_, double logScaleBelow, double spreadBelow) = Law(Lambda - shift, omega);
        double lambda = (logScaleAbove - logScaleBelow) / (2 * shift), cross = (spreadBelow - spreadAbove) / (2 * shift);
        double logOmega = (omega * omega) + (Lambda * Lambda) + (_spread * (1 - _spread));
        if (_expand)
        {
            lambda -= 1 / _spread;
            cross += Lambda / _spread;
            logOmega -= Lambda * Lambda / _spread;
        }

        (lambda, logOmega) = (Math.Max(lambda, 1e-12), Math.Max(logOmega, 1e-12));
        double limit = (1 - 1e-9) * Math.Sqrt(lambda * logOmega);
        return (lambda, Math.Clamp(cross, -limit, limit), logOmega);
    }

    /// <summary>log 2K_λ(ω), E log W, and ω E cosh log W.</summary>
    private static (double LogIntegral, double LogScale, double Spread) Law(double lambda, double omega)
    {
        GigPrior scale = GigPrior.Balanced(lambda, omega);
        BesselK<Lanes128> bessel = new(scale.Curve);
        double logMode = Math.Log(scale.Mode);
        return (
            Lanes128.First(bessel.LogArea) + (lambda * logMode) - (scale.Rise + scale.Fall),
            Lanes128.First(bessel.Mean) + logMode,
            Lanes128.First((bessel.MeanGrowth * scale.Rise) + (bessel.MeanDecay * scale.Fall)));
    }

    /// <summary>The changes in λ and log ω that maximise the quadratic model on a box, and the gain that it promises.</summary>
    private (double Across, double Along, double Promise) Step(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double radius)
    {
        (double a, double b, double c) = Information();
        double reach = radius * (1 + _spread), g = LambdaScore, h = LogOmegaScore;
        double left = Math.Max(lower[0] - Lambda, -reach), right = Math.Min(upper[0] - Lambda, reach);
        double bottom = Math.Max(lower[1] - LogOmega, -radius), top = Math.Min(upper[1] - LogOmega, radius);

        // From the free optimum's x, the best y and then the best x, each within its range, give the optimum of a concave quadratic.
        double x = Math.Clamp(((c * g) - (b * h)) / ((a * c) - (b * b)), left, right);
        double y = Math.Clamp((h - (b * x)) / c, bottom, top);
        x = Math.Clamp((g - (b * y)) / a, left, right);
        return (x, y, (g * x) + (h * y) - (0.5 * ((a * x * x) + (c * y * y))) - (b * x * y));
    }
}
