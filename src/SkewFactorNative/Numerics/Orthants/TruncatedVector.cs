using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>One t or normal vector cut to the positive orthant, with its plain moments in place of those weighted by τ.</summary>
/// <remarks>
/// Weighting the gamma law of shape α − 1 by τ gives that of shape α, so one integral with α − 1 gives the probability and both moments.
/// A coordinate that the orthant pins very close to 0 loses its digits in the sums over faces. Its moments are then
/// integrated from its survival function, which is a ratio of orthant probabilities and has no cancellation.
/// </remarks>
internal readonly ref struct TruncatedVector
{
    /// <summary>About the largest error of a sum over faces, relative to its terms.</summary>
    private const double FaceError = 1e-13;

    /// <summary>
    /// Beyond this log probability, shifts by a pinned mean are lost in rounding, and its law is exponential to as many digits.
    /// </summary>
    private const double ExponentialBelow = -1e9;

    /// <summary>Above this log probability no orthant is narrow enough to lose its digits.</summary>
    private const double NarrowBelow = -18;

    /// <summary>Above this log probability no coordinate is pinned, as its density is at most 1/P times what it was.</summary>
    private const double PinnedBelow = -4;

    /// <summary>The thread's last plan. Callers tend to keep their degrees of freedom, and the nodes for those are a fifth of a call.</summary>
    [ThreadStatic]
    private static double[]? t_plan;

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
        _plan = t_plan ??= new double[Orthant.PlanLength(Orthant.MaxDimension)];
        _planes = scratch.Take(2 * (3 + (2 * _m) + Planes.Packed(_m, 0)) * Stride);
        location.CopyTo(_location);
    }

    private static int Stride => GaussRule.DecayNodes.Length;

    private bool IsNormal => double.IsPositiveInfinity(_degrees);

    private double Alpha => _withMoments ? (_degrees - 2) / 2 : _degrees / 2;

    /// <summary>Takes the scale, and returns whether it is positive definite.</summary>
    public bool Prepare(scoped ReadOnlySpan<double> scale) => Orthant.PrepareAgain(_m, scale, Alpha, _plan);

    /// <summary>The log probability, or false if rounding has spoilt it.</summary>
    public bool TryLogProbability(out double logProbability)
    {
        OrthantRows rows = Evaluate(0, [0]);
        logProbability = LogProbabilityOf(rows, 0);
        return IsReproducible(logProbability, 1e-3);
    }

    /// <summary>Writes the moments and the log probability, or nothing if rounding has spoilt them.</summary>
    public bool TryMoments(scoped Span<double> mean, scoped Span<double> second, out double logProbability)
    {
        OrthantRows rows = Evaluate(0, [0]);
        logProbability = LogProbabilityOf(rows, 0);
        if (!IsReproducible(logProbability, 1e-7))
        {
            return false;
        }

        double inverse = 1 / rows.Tau[0];
        for (int i = 0; i < _m; i++)
        {
            mean[i] = rows.TauU[i][0] * inverse;
            for (int j = 0; j <= i; j++)
            {
                second[(i * _m) + j] = second[(j * _m) + i] = rows.TauUU[Planes.Packed(i, j)][0] * inverse;
            }
        }

        // The normal in one dimension has a form without cancellation.
        if (logProbability < PinnedBelow && !(_m == 1 && IsNormal && logProbability >= ExponentialBelow))
        {
            RefinePinned(logProbability, inverse, mean, second);
        }

        return true;
    }

    private void RefinePinned(double logProbability, double inverseTau, scoped Span<double> mean, scoped Span<double> second)
    {
        double largestLoss = _m <= 3 ? 1e6 : 1e7;
        for (int k = 0; k < _m; k++)
        {
            double terms = TermSize(k, mean, inverseTau);
            if (terms > largestLoss * mean[k] * mean[k])
            {
                Refine(k, terms, logProbability, mean, second);
            }
        }
    }

    /// <summary>
    /// An orthant that is very narrow in several directions at once is a small difference of large terms. Moving it by next to nothing
    /// changes their roundings, and so shows the error.
    /// </summary>
    private bool IsReproducible(double logProbability, double tolerance)
    {
        if (_m <= 3 || logProbability > NarrowBelow)
        {
            return true;
        }

        double shift = 1e-13 * (new OrthantPlan(_plan).Deviations[0] + Math.Abs(_location[0]));
        return Math.Abs(LogProbabilityOf(Evaluate(0, [shift]), 0) - logProbability) < tolerance - (1e-8 * logProbability);
    }

    /// <summary>The size of the terms that make up E Uₖ². The density on a face is at most about 1 over its coordinate's mean.</summary>
    private double TermSize(int k, scoped ReadOnlySpan<double> mean, double inverseTau)
    {
        OrthantPlan plan = new(_plan);
        ReadOnlySpan<double> deviations = plan.Deviations;
        double sum = 0;
        for (int l = 0; l < _m; l++)
        {
            double covariance = Math.Abs(plan.Correlations[(k * _m) + l]) * deviations[k];
            sum += covariance * ((Math.Abs(_location[k]) * deviations[l]) + (covariance * Math.Abs(_location[l])))
                / Math.Max(mean[l], 1e-9 * deviations[l]);
        }

        return (_location[k] * _location[k]) + (sum * inverseTau);
    }

    /// <summary>
    /// Evaluates a row for each amount by which coordinate k's location is lowered. The unshifted row has planes of its own.
    /// </summary>
    private OrthantRows Evaluate(int k, scoped ReadOnlySpan<double> shifts)
    {
        Planes planes = new(shifts[0] == 0 ? _planes : _planes[(_planes.Length / 2)..], Stride);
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
        IsNormal || !_withMoments
            ? rows.LogProbability[row]
            : Math.Min(rows.LogProbability[row] + Math.Log(rows.Tau[row] * (_degrees / (_degrees - 2))), 0);

    /// <summary>Replaces coordinate k's moments, where its survival function gives better ones.</summary>
    private void Refine(int k, double terms, double logProbability, scoped Span<double> mean, scoped Span<double> second)
    {
        // The mean of the exponential law that has the same survival at one step.
        double step = Math.Max(mean[k], 1e-8 * Math.Sqrt(terms));
        double guess = step / (logProbability - LogProbabilityOf(Evaluate(k, [step]), 0));
        if (!(guess > 0 && double.IsFinite(guess)))
        {
            return;
        }

        Span<double> products = stackalloc double[_m];
        if (logProbability < ExponentialBelow)
        {
            double deviation = new OrthantPlan(_plan).Deviations[k];
            if (Math.Abs(guess - mean[k]) > 100 * FaceError * ((deviation * deviation / guess) + Math.Sqrt(terms)))
            {
                return;
            }

            mean[k] = guess;
            for (int l = 0; l < _m; l++)
            {
                products[l] = guess * mean[l] * (l == k ? 2 : 1);
            }
        }
        else
        {
            // The rule is exact to rounding for a nearly exponential law. For another, the mean shows whether it beats the faces.
            double first = IntegrateSurvival(k, 0.7 * guess, logProbability, products);
            if (Math.Abs((first / guess) - 1) < 0.02)
            {
                mean[k] = first;
            }
            else if (!(Math.Abs(first - mean[k]) * mean[k] < FaceError * terms))
            {
                return;
            }
        }

        for (int l = 0; l < _m; l++)
        {
            second[(k * _m) + l] = second[(l * _m) + k] = products[l];
        }
    }

    /// <summary>With S(s) = P(Uₖ &gt; s): returns E Uₖ = ∫ S, and writes E Uₖ² = 2 ∫ s S and E UₖUₗ = ∫ S · E[Uₗ | Uₖ &gt; s].</summary>
    private double IntegrateSurvival(int k, double unit, double logProbability, scoped Span<double> products)
    {
        // The nodes are stretched so that the t's power tail falls exponentially over them.
        double stretch = 1 / Math.Max(_degrees - 2, 1), first = 0;
        Span<double> shifts = stackalloc double[Stride];
        for (int j = 0; j < shifts.Length; j++)
        {
            double v = GaussRule.DecayNodes[j], half = v * stretch / 2;
            shifts[j] = unit * v * (half == 0 ? 1 : Math.Exp(half) * Math.Sinh(half) / half);
        }

        products.Clear();
        OrthantRows rows = Evaluate(k, shifts);
        for (int j = 0; j < shifts.Length; j++)
        {
            double exponent = Math.Min(LogProbabilityOf(rows, j) - logProbability, 0) + (GaussRule.DecayNodes[j] * (1 + stretch));
            double term = unit * GaussRule.DecayWeights[j] * Math.Exp(exponent);
            first += term;
            for (int l = 0; l < _m; l++)
            {
                products[l] += term * (l == k ? 2 * shifts[j] : rows.TauU[l][j] / rows.Tau[j]);
            }
        }

        return first;
    }
}
