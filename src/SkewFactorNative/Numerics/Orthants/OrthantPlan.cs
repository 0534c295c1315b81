using System.Runtime.CompilerServices;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>What every plan starts with: the dimension, α, and Λ as deviations and correlations. The method's own part follows.</summary>
internal readonly ref struct OrthantPlan
{
    private const int HeaderLength = 3;

    /// <summary>Rounding can leave a nearly singular Λ with a correlation of ±1, or a variance of 0.</summary>
    private const double LargestCorrelation = 1 - 1e-15, SmallestVariance = 1e-200;

    private readonly ReadOnlySpan<double> _values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public OrthantPlan(ReadOnlySpan<double> values)
    {
        _values = values;
        Dimension = (int)values[0];
    }

    public int Dimension { get; }

    /// <summary>α, which is +∞ for the normal.</summary>
    public double Alpha => _values[1];

    public bool IsNormal => double.IsPositiveInfinity(Alpha);

    /// <summary>ψ(α), the mean of log t before truncation.</summary>
    public double MeanLog => _values[2];

    public ReadOnlySpan<double> Deviations => _values.Slice(HeaderLength, Dimension);

    public ReadOnlySpan<double> Correlations => _values.Slice(HeaderLength + Dimension, Dimension * Dimension);

    public ReadOnlySpan<double> Method => _values[CommonLength(Dimension)..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CommonLength(int dimension) => HeaderLength + (dimension * (dimension + 1));

    /// <summary>Fills the common part, from the lower triangle of <paramref name="scale"/>.</summary>
    public static OrthantPlan Prepare(int dimension, ReadOnlySpan<double> scale, double alpha, Span<double> values)
    {
        (values[0], values[1], values[2]) = (dimension, alpha, double.IsPositiveInfinity(alpha) ? 0 : Gamma.Digamma(alpha));
        Span<double> deviations = values.Slice(HeaderLength, dimension), correlations = values[(HeaderLength + dimension)..];
        for (int i = 0; i < dimension; i++)
        {
            deviations[i] = Math.Sqrt(Math.Max(scale[(i * dimension) + i], SmallestVariance));
            correlations[(i * dimension) + i] = 1;
            for (int j = 0; j < i; j++)
            {
                double correlation = scale[(i * dimension) + j] / (deviations[i] * deviations[j]);
                correlation = Math.Clamp(correlation, -LargestCorrelation, LargestCorrelation);
                correlations[(i * dimension) + j] = correlations[(j * dimension) + i] = correlation;
            }
        }

        return new OrthantPlan(values);
    }
}
