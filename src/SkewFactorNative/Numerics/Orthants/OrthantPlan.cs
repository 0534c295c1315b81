using System.Runtime.CompilerServices;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>What every plan starts with: the dimension, α, and Λ as deviations and correlations. The method's own part follows.</summary>
internal readonly ref struct OrthantPlan
{
    private const int HeaderLength = 2;

    /// <summary>Rounding can leave a nearly singular Λ indefinite. It is moved back to these limits.</summary>
    private const double SmallestEigenvalue = 1e-15, SmallestVariance = 1e-300;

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

    public ReadOnlySpan<double> Deviations
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values.Slice(HeaderLength, Dimension);
    }

    public ReadOnlySpan<double> Correlations
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values.Slice(HeaderLength + Dimension, Dimension * Dimension);
    }

    public ReadOnlySpan<double> Method
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values[CommonLength(Dimension)..];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CommonLength(int dimension) => HeaderLength + (dimension * (dimension + 1));

    /// <summary>Marks memory as holding no plan.</summary>
    public static void Forget(Span<double> values) => values[0] = 0;

    /// <summary>Fills the common part, from the lower triangle of <paramref name="scale"/>.</summary>
    /// <returns>Whether the correlations were positive definite as they came.</returns>
    public static bool Prepare(int dimension, ReadOnlySpan<double> scale, double alpha, Span<double> values)
    {
        (values[0], values[1]) = (dimension, alpha);
        Span<double> deviations = values.Slice(HeaderLength, dimension), correlations = values[(HeaderLength + dimension)..];
        for (int i = 0; i < dimension; i++)
        {
            deviations[i] = Math.Sqrt(Math.Max(scale[(i * dimension) + i], SmallestVariance));
        }

        for (double ridge = 0; ; ridge = Math.Clamp(10 * ridge, 10 * SmallestEigenvalue, 1))
        {
            for (int i = 0; i < dimension; i++)
            {
                correlations[(i * dimension) + i] = 1;
                for (int j = 0; j < i; j++)
                {
                    double correlation = scale[(i * dimension) + j] / (deviations[i] * deviations[j]) * (1 - ridge);
                    correlations[(i * dimension) + j] = correlations[(j * dimension) + i] = correlation;
                }
            }

            if (dimension == 1 || ridge == 1 || (dimension <= 3 ? IsSmallDefinite(dimension, correlations) : IsDefinite(dimension, correlations)))
            {
                return ridge == 0;
            }
        }
    }

    /// <summary>ψ(α), the mean of log t before truncation, if the output needs it.</summary>
    public double MeanLog(OrthantOutput output) => output == OrthantOutput.MomentsAndLogTau && !IsNormal ? Gamma.Digamma(Alpha) : 0;

    /// <summary>Whether elimination finds every eigenvalue above the smallest that is allowed.</summary>
    private static bool IsDefinite(int m, ReadOnlySpan<double> correlations)
    {
        Span<double> work = stackalloc double[Orthant.MaxDimension * Orthant.MaxDimension];
        correlations[..(m * m)].CopyTo(work);
        for (int k = 0; k < m; k++)
        {
            double pivot = work[(k * m) + k] - SmallestEigenvalue;
            if (!(pivot > 0))
            {
                return false;
            }

            for (int i = k + 1; i < m; i++)
            {
                double ratio = work[(i * m) + k] / pivot;
                for (int j = k + 1; j <= i; j++)
                {
                    work[(i * m) + j] -= ratio * work[(j * m) + k];
                }
            }
        }

        return true;
    }

    /// <summary>The same pivots in two or three dimensions, multiplied out.</summary>
    private static bool IsSmallDefinite(int m, ReadOnlySpan<double> correlations)
    {
        const double First = 1 - SmallestEigenvalue, Over = 1 / First;
        double p = correlations[1], q = m == 3 ? correlations[2] : 0, cross = m == 3 ? correlations[5] - (p * q * Over) : 0;
        double second = First - (p * p * Over);
        return second > 0 && (First - (q * q * Over)) * second > cross * cross;
    }
}
