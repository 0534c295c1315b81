using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>One t or normal vector cut to the positive orthant, with its plain moments in place of those weighted by τ.</summary>
/// <remarks>
/// Weighting the gamma law of shape α − 1 by τ gives that of shape α, so one integral with α − 1 gives the probability and both moments.
/// A coordinate that the orthant pins to a tiny fraction of its location loses its digits in the sums over faces. Its moments are then
/// integrated from its survival function, which is a ratio of orthant probabilities and has no cancellation.
/// </remarks>
internal readonly ref struct TruncatedVector
{
    /// <summary>The ratio of a location to its coordinate's mean, from which the survival function is used.</summary>
    private const double PinnedFrom = 1e3;

    /// <summary>The ratio from which shifts by the mean are lost in rounding, and the law is exponential to as many digits.</summary>
    private const double ExponentialFrom = 1e9;

    /// <summary>About the largest error of the sums over faces, relative to the location or its square.</summary>
    private const double FaceError = 1e-12;

    private readonly int _m;
    private readonly double _degrees;
    private readonly bool _withMoments;
    private readonly Span<double> _location;
    private readonly Span<double> _plan;
    private readonly Span<double> _planes;

    [MethodImpl(Simd.Inline)]
    public TruncatedVector(scoped ReadOnlySpan<double> location, double degrees, bool withMoments, Scratch scratch)
    {
        _m = location.Length;
        _degrees = degrees;
        _withMoments = withMoments;
        _location = scratch.Take(_m);
        _plan = scratch.Take(Orthant.PlanLength(_m));
        _planes = scratch.Take((3 + (2 * _m) + Planes.Packed(_m, 0)) * Stride);
        location.CopyTo(_location);
    }

    private static int Stride => GaussRule.DecayNodes.Length;

    private bool IsNormal => double.IsPositiveInfinity(_degrees);

    private double Alpha => _withMoments ? (_degrees - 2) / 2 : _degrees / 2;

    /// <summary>Takes the scale, and returns whether it is positive definite.</summary>
    public bool Prepare(scoped ReadOnlySpan<double> scale) => Orthant.Prepare(_m, scale, Alpha, expectedRows: 1, _plan);

    public double LogProbability() => Evaluate(0, [0]).LogProbability[0];

    /// <summary>Writes the moments, and returns the log probability.</summary>
    public double Moments(scoped Span<double> mean, scoped Span<double> second)
    {
        OrthantRows rows = Evaluate(0, [0]);
        double logProbability = LogProbabilityOf(rows, 0), inverse = 1 / rows.Tau[0];
        for (int i = 0; i < _m; i++)
        {
            mean[i] = rows.TauU[i][0] * inverse;
            for (int j = 0; j <= i; j++)
            {
                second[(i * _m) + j] = second[(j * _m) + i] = rows.TauUU[Planes.Packed(i, j)][0] * inverse;
            }
        }

        // The normal in one dimension has a form without cancellation.
        for (int k = 0; k < _m && !(_m == 1 && IsNormal); k++)
        {
            if (Math.Abs(_location[k]) > ExponentialFrom * mean[k])
            {
                TakeAsExponential(k, logProbability, mean, second);
            }
            else if (Math.Abs(_location[k]) > PinnedFrom * mean[k])
            {
                IntegrateSurvival(k, logProbability, mean, second);
            }
        }

        return logProbability;
    }

    /// <summary>Evaluates a row for each of the amounts by which coordinate k's location is lowered.</summary>
    private OrthantRows Evaluate(int k, scoped ReadOnlySpan<double> shifts)
    {
        Planes planes = new(_planes, Stride);
        OrthantRows rows = new()
        {
            Count = shifts.Length,
            Rate = planes[0],
            LogProbability = planes[1],
            Tau = planes[2],
            Location = planes.From(3),
            TauU = planes.From(3 + _m),
            TauUU = planes.From(3 + (2 * _m)),
        };
        planes[0].Fill(_degrees / 2);
        for (int i = 0; i < _m; i++)
        {
            rows.Location[i].Fill(_location[i]);
        }

        for (int j = 0; j < shifts.Length; j++)
        {
            rows.Location[k][j] -= shifts[j];
        }

        Orthant.Evaluate(_plan, rows, _withMoments ? OrthantOutput.Moments : OrthantOutput.Probability);
        return rows;
    }

    private double LogProbabilityOf(in OrthantRows rows, int row) =>
        IsNormal ? rows.LogProbability[row] : Math.Min(rows.LogProbability[row] + Math.Log(rows.Tau[row] * (_degrees / (_degrees - 2))), 0);

    /// <summary>With S(s) = P(Uₖ &gt; s): E Uₖ = ∫ S, E Uₖ² = 2 ∫ s S, and E UₖUₗ = ∫ S · E[Uₗ | Uₖ &gt; s].</summary>
    private void IntegrateSurvival(int k, double logProbability, scoped Span<double> mean, scoped Span<double> second)
    {
        // The nodes are stretched so that the t's power tail falls exponentially over them.
        double unit = 0.7 * mean[k], stretch = 1 / Math.Max(_degrees - 2, 1), first = 0;
        Span<double> shifts = stackalloc double[Stride], products = stackalloc double[_m];
        for (int j = 0; j < shifts.Length; j++)
        {
            double v = GaussRule.DecayNodes[j], half = v * stretch / 2;
            shifts[j] = unit * v * (half == 0 ? 1 : Math.Exp(half) * Math.Sinh(half) / half);
        }

        products.Clear();
        OrthantRows rows = Evaluate(k, shifts);
        for (int j = 0; j < shifts.Length; j++)
        {
            double exponent = LogProbabilityOf(rows, j) - logProbability + (GaussRule.DecayNodes[j] * (1 + stretch));
            double term = unit * GaussRule.DecayWeights[j] * Math.Exp(exponent);
            first += term;
            for (int l = 0; l < _m; l++)
            {
                products[l] += term * (l == k ? 2 * shifts[j] : rows.TauU[l][j] / rows.Tau[j]);
            }
        }

        // The mean keeps twice the digits of the second moment, so it shows whether the rule did better. It does not where the
        // coordinate's mass lies well away from 0.
        double loss = _location[k] / mean[k];
        if (Math.Abs((first / mean[k]) - 1) < Math.Min(FaceError * loss * loss, 1e-3))
        {
            for (int l = 0; l < _m; l++)
            {
                second[(k * _m) + l] = second[(l * _m) + k] = products[l];
            }
        }
    }

    /// <summary>Takes the rate from the slope of the log probability, by a difference that is exact for a quadratic.</summary>
    private void TakeAsExponential(int k, double logProbability, scoped Span<double> mean, scoped Span<double> second)
    {
        double step = 1e-5 * Math.Abs(_location[k]);
        OrthantRows rows = Evaluate(k, [step, 2 * step]);
        double first = 2 * step / ((4 * (logProbability - LogProbabilityOf(rows, 0))) - (logProbability - LogProbabilityOf(rows, 1)));
        if (first > 0 && Math.Abs(first - mean[k]) < 100 * FaceError * Math.Abs(_location[k]))
        {
            mean[k] = first;
            for (int l = 0; l < _m; l++)
            {
                second[(k * _m) + l] = second[(l * _m) + k] = first * mean[l] * (l == k ? 2 : 1);
            }
        }
    }
}
