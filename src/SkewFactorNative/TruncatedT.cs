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

    /// <summary>From here on the t differs from the normal by less than rounding, out to thousands of standard deviations.</summary>
    private const double NormalFromDegrees = 1e18;

    /// <summary>The most coordinates that a vector may have.</summary>
    public static int MaxDimension => Orthant.MaxDimension;

    /// <summary>Computes log P(U &gt; 0).</summary>
    /// <param name="location">The location of U: from 1 to <see cref="MaxDimension"/> finite values.</param>
    /// <param name="scale">The scale matrix, row-major, symmetric and positive definite. For the normal it is the covariance.</param>
    /// <param name="degreesOfFreedom">Any positive number, or <see cref="double.PositiveInfinity"/> for the normal.</param>
    /// <returns>The natural logarithm of the probability, which is always finite.</returns>
    /// <exception cref="ArgumentException">An argument is not as described. The message says which, and why.</exception>
    public static double LogProbability(ReadOnlySpan<double> location, ReadOnlySpan<double> scale, double degreesOfFreedom)
    {
        Require.That(degreesOfFreedom > 0, $"The degrees of freedom are {degreesOfFreedom}. Give a positive number, or infinity for the normal.");
        Check(location, scale, degreesOfFreedom);
        using Scratch scratch = Scratch.Open();
        TruncatedVector vector = new(location, Degrees(degreesOfFreedom), withMoments: false, scratch);
        RequireDefinite(vector.Prepare(scale));
        return vector.LogProbability();
    }

    /// <inheritdoc cref="LogProbability(ReadOnlySpan{double}, ReadOnlySpan{double}, double)"/>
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
        Require.That(
            degreesOfFreedom > 2,
            $"The degrees of freedom are {degreesOfFreedom}, but the second moment exists only above 2. LogProbability takes any positive number.");
        Check(location, scale, degreesOfFreedom);
        int m = location.Length;
        Require.That(mean.Length >= m, $"The mean has room for {mean.Length} values, but needs {m}.");
        Require.That(secondMoment.Length >= m * m, $"The second moment has room for {secondMoment.Length} values, but needs {m} × {m}.");
        Require.That(!mean[..m].Overlaps(secondMoment[..(m * m)]), $"The mean and the second moment overlap. Give each its own memory.");
        using Scratch scratch = Scratch.Open();
        TruncatedVector vector = new(location, Degrees(degreesOfFreedom), withMoments: true, scratch);
        RequireDefinite(vector.Prepare(scale));
        return vector.Moments(mean, secondMoment);
    }

    /// <inheritdoc cref="Moments(ReadOnlySpan{double}, ReadOnlySpan{double}, double, Span{double}, Span{double})"/>
    public static double Moments(double[] location, double[] scale, double degreesOfFreedom, double[] mean, double[] secondMoment)
    {
        ArgumentNullException.ThrowIfNull(location);
        ArgumentNullException.ThrowIfNull(scale);
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(secondMoment);
        return Moments(location.AsSpan(), scale.AsSpan(), degreesOfFreedom, mean.AsSpan(), secondMoment.AsSpan());
    }

    private static double Degrees(double given) => given < NormalFromDegrees ? given : double.PositiveInfinity;

    private static void RequireDefinite(bool definite) =>
        Require.That(definite, $"The scale is not positive definite. Check its correlations, or drop a coordinate that the others determine.");

    private static void Check(ReadOnlySpan<double> location, ReadOnlySpan<double> scale, double degreesOfFreedom)
    {
        int m = location.Length;
        Require.That(m > 0, $"The location is empty. Give from 1 to {MaxDimension} coordinates.");
        Require.That(m <= MaxDimension, $"The location has {m} coordinates, but the limit is {MaxDimension}: the work doubles with each.");
        Require.That(scale.Length == m * m, $"The scale has {scale.Length} entries, but a location of {m} needs {m} × {m}, row by row.");
        for (int i = 0; i < m; i++)
        {
            CheckCoordinate(i, location[i], scale[(i * m) + i], degreesOfFreedom);
            for (int j = 0; j < i; j++)
            {
                double lower = scale[(i * m) + j], upper = scale[(j * m) + i];
                Require.That(double.IsFinite(lower - upper), $"The scale has {lower} and {upper} at [{i}, {j}] and [{j}, {i}]. Give finite numbers.");
                Require.That(
                    lower == upper || Math.Abs(lower - upper) <= LargestAsymmetry * Math.Sqrt(scale[(i * m) + i]) * Math.Sqrt(scale[(j * m) + j]),
                    $"The scale is not symmetric: it has {lower} at [{i}, {j}] and {upper} at [{j}, {i}]. Fill both triangles.");
            }
        }
    }

    private static void CheckCoordinate(int i, double location, double variance, double degreesOfFreedom)
    {
        Require.That(double.IsFinite(location), $"The location has {location} at [{i}]. Give finite numbers.");
        Require.That(double.IsFinite(variance), $"The scale has {variance} at [{i}, {i}]. Give finite numbers.");
        Require.That(variance > 0, $"The scale is not positive definite: it has {variance} at [{i}, {i}]. Its diagonal must be positive.");
        Require.That(
            variance is >= SmallestVariance and <= LargestVariance,
            $"The scale has {variance} at [{i}, {i}], outside {SmallestVariance} to {LargestVariance}. Change that coordinate's unit.");
        Require.That(
            location * location <= LargestLimit * LargestLimit * variance * Math.Min(degreesOfFreedom, 1),
            $"The location has {location} at [{i}], too far out for its scale of {variance}. The limit is {LargestLimit} deviations.");
    }
}
