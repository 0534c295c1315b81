using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;
using SkewFactorNative.Numerics.Orthants;

namespace SkewFactorNative;

/// <summary>
/// The probability that every coordinate of a multivariate t or normal vector U is positive, and its moments given that they are.
/// </summary>
/// <remarks>
/// The methods are deterministic and thread-safe, allocate nothing after a thread's first calls, and keep their relative accuracy far
/// into the tails. The degrees of freedom need not be whole. For the distribution function P(X ≤ b) of a centred X, pass b as the location.
/// </remarks>
public static class TruncatedT
{
    private const double LargestLimit = 1e50, SmallestVariance = 1e-200, LargestVariance = 1e200, LargestAsymmetry = 1e-8;
    private const double SmallestDegrees = 1e-6;

    /// <summary>From here on the t differs from the normal by under 1e-12 of the log probability, out to 1,000 deviations.</summary>
    private const double NormalFromDegrees = 1e18;

    /// <summary>The most coordinates that a vector may have.</summary>
    public static int MaxDimension => Orthant.MaxDimension;

    /// <summary>Computes log P(U &gt; 0).</summary>
    /// <param name="location">The location of U: from 1 to <see cref="MaxDimension"/> finite values.</param>
    /// <param name="scale">The scale matrix, row-major, symmetric and positive definite. For the normal it is the covariance.</param>
    /// <param name="degreesOfFreedom">A number from 1e-6 up, or <see cref="double.PositiveInfinity"/> for the normal.</param>
    /// <returns>The natural logarithm of the probability, which is always finite.</returns>
    /// <exception cref="ArgumentException">An argument is not as described. The message says which, and why.</exception>
    public static double LogProbability(ReadOnlySpan<double> location, ReadOnlySpan<double> scale, double degreesOfFreedom)
    {
        if (!(degreesOfFreedom >= SmallestDegrees))
        {
            throw Invalid($"The degrees of freedom are {degreesOfFreedom}. Give {SmallestDegrees} or more, or infinity for the normal.");
        }

        Check(location, scale, degreesOfFreedom);
        using Scratch scratch = Scratch.Open();
        TruncatedVector vector = new(location, Degrees(degreesOfFreedom), withMoments: false, scratch);
        if (!vector.Prepare(scale))
        {
            throw NotDefinite();
        }

        return vector.TryLogProbability(out double logProbability) ? logProbability : throw TooNarrow();
    }

    /// <inheritdoc cref="LogProbability(ReadOnlySpan{double}, ReadOnlySpan{double}, double)"/>
    [OverloadResolutionPriority(-1)]
    public static double LogProbability(double[] location, double[] scale, double degreesOfFreedom)
    {
        ArgumentNullException.ThrowIfNull(location);
        ArgumentNullException.ThrowIfNull(scale);
        return LogProbability(location.AsSpan(), scale.AsSpan(), degreesOfFreedom);
    }

    /// <summary>Computes log P(U &gt; 0), E[U | U &gt; 0] and E[UUᵀ | U &gt; 0].</summary>
    /// <param name="location">The location of U: from 1 to <see cref="MaxDimension"/> finite values.</param>
    /// <param name="scale">The scale matrix, row-major, symmetric and positive definite. For the normal it is the covariance.</param>
    /// <param name="degreesOfFreedom">A number above 2, or <see cref="double.PositiveInfinity"/> for the normal.</param>
    /// <param name="mean">Receives the mean, a value for each coordinate.</param>
    /// <param name="secondMoment">Receives the second moment about 0, row-major. Subtract the mean's outer product for the covariance.</param>
    /// <returns>The natural logarithm of the probability, which is always finite.</returns>
    /// <exception cref="ArgumentException">An argument is not as described. The message says which, and nothing has been written.</exception>
    public static double Moments(
        ReadOnlySpan<double> location, ReadOnlySpan<double> scale, double degreesOfFreedom, Span<double> mean, Span<double> secondMoment)
    {
        if (!(degreesOfFreedom > 2))
        {
            throw Invalid($"The degrees of freedom are {degreesOfFreedom}, but the second moment needs more than 2. Use LogProbability.");
        }

        Check(location, scale, degreesOfFreedom);
        CheckResults(location.Length, mean, secondMoment);
        using Scratch scratch = Scratch.Open();
        TruncatedVector vector = new(location, Degrees(degreesOfFreedom), withMoments: true, scratch);
        if (!vector.Prepare(scale))
        {
            throw NotDefinite();
        }

        return vector.TryMoments(mean, secondMoment, out double logProbability) ? logProbability : throw TooNarrow();
    }

    /// <inheritdoc cref="Moments(ReadOnlySpan{double}, ReadOnlySpan{double}, double, Span{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public static double Moments(double[] location, double[] scale, double degreesOfFreedom, double[] mean, double[] secondMoment)
    {
        ArgumentNullException.ThrowIfNull(location);
        ArgumentNullException.ThrowIfNull(scale);
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(secondMoment);
        return Moments(location.AsSpan(), scale.AsSpan(), degreesOfFreedom, mean.AsSpan(), secondMoment.AsSpan());
    }

    private static double Degrees(double given) => given < NormalFromDegrees ? given : double.PositiveInfinity;

    /// <summary>A call takes under a microsecond, so no message may cost anything until it is needed.</summary>
    private static ArgumentException Invalid(FormattableString message) => new(FormattableString.Invariant(message));

    private static ArgumentException NotDefinite() =>
        new("The scale is not positive definite. Check its correlations, or drop a coordinate that the others determine.");

    private static ArgumentException TooNarrow() =>
        new("The scale is so close to singular that rounding hides the orthant. Drop a coordinate that the others nearly determine.");

    private static void CheckResults(int m, ReadOnlySpan<double> mean, ReadOnlySpan<double> secondMoment)
    {
        if (mean.Length < m || secondMoment.Length < m * m)
        {
            throw Invalid($"The mean and second moment have room for {mean.Length} and {secondMoment.Length} values. Give {m} and {m * m}.");
        }

        if (mean[..m].Overlaps(secondMoment[..(m * m)]))
        {
            throw Invalid($"The mean and the second moment overlap. Give each its own memory.");
        }
    }

    private static void Check(ReadOnlySpan<double> location, ReadOnlySpan<double> scale, double degreesOfFreedom)
    {
        int m = location.Length;
        if (m == 0 || m > MaxDimension)
        {
            throw Invalid($"The location has {m} coordinates. Give from 1 to {MaxDimension}: the work doubles with each one.");
        }

        if (scale.Length != m * m)
        {
            throw Invalid($"The scale has {scale.Length} entries, but a location of {m} needs {m} × {m}, row by row.");
        }

        for (int i = 0; i < m; i++)
        {
            CheckCoordinate(i, location[i], scale[(i * m) + i], degreesOfFreedom);
            for (int j = 0; j < i; j++)
            {
                double lower = scale[(i * m) + j], upper = scale[(j * m) + i];
                if (lower - upper != 0
                    && !(Math.Abs(lower - upper) <= LargestAsymmetry * Math.Sqrt(scale[(i * m) + i]) * Math.Sqrt(scale[(j * m) + j])))
                {
                    throw Invalid($"The scale has {lower} at [{i}, {j}] and {upper} at [{j}, {i}]. It must be finite and symmetric.");
                }
            }
        }
    }

    private static void CheckCoordinate(int i, double location, double variance, double degreesOfFreedom)
    {
        if (!double.IsFinite(location) || !double.IsFinite(variance))
        {
            throw Invalid($"The location has {location} at [{i}], and the scale {variance} at [{i}, {i}]. Both must be finite.");
        }

        if (variance <= 0)
        {
            throw Invalid($"The scale is not positive definite: it has {variance} at [{i}, {i}]. Its diagonal must be positive.");
        }

        if (variance is < SmallestVariance or > LargestVariance)
        {
            throw Invalid($"The scale has {variance} at [{i}, {i}], outside {SmallestVariance} to {LargestVariance}. Change the unit.");
        }

        if (location * location > LargestLimit * LargestLimit * variance * double.MinNative(degreesOfFreedom, 1))
        {
            throw Invalid($"The location {location} at [{i}] is too far out for its scale {variance}: the limit is {LargestLimit} deviations.");
        }
    }
}
