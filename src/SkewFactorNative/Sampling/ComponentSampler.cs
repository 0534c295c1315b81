using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Sampling;

/// <summary>
/// Draws rows from one component, as Y = μ + W γ + √W e. The deviation e = B (Δ0 |Z0| + V) + Δ1 |Z1| + √D ε is linear in
/// standard normal variables, and independent of W.
/// </summary>
internal static class ComponentSampler
{
    private const double LargestScale = 1e300;

    /// <summary>The count of skewing variables, which is p with diagonal skewness.</summary>
    public static int CountSkewing(MixtureComponent component) =>
        component.Form.FactorSkew + component.Form.ErrorSkew + component.DiagonalSkewness.Length;

    /// <summary>The count of standard normal variables behind a deviation: V, then ε, then Z.</summary>
    public static int CountNormals(MixtureComponent component) => component.Form.Factors + component.Location.Length + CountSkewing(component);

    public static void Draw(MixtureComponent component, ref RandomSource random, Span<double> row)
    {
        using Scratch scratch = Scratch.Open();
        double scale = TailLaw.Of(component.Tail.Family).Draw(component.Tail.Values, ref random);
        DrawDeviation(component, ref random, scratch.Take(CountNormals(component)), row);
        Place(component, scale, Math.Sqrt(scale), row, row);
    }

    /// <summary>Draws e, and leaves the normal variables that made it in <paramref name="normals"/>.</summary>
    public static void DrawDeviation(MixtureComponent component, ref RandomSource random, Span<double> normals, Span<double> deviation)
    {
        (int q, int r, int s) = (component.Form.Factors, component.Form.FactorSkew, component.Form.ErrorSkew);
        int p = deviation.Length;
        for (int i = 0; i < normals.Length; i++)
        {
            double normal = random.NextNormal();
            normals[i] = i < q + p ? normal : Math.Abs(normal);
        }

        using Scratch scratch = Scratch.Open();
        Span<double> factors = scratch.Take(q);
        ReadOnlySpan<double> skewing = normals[(q + p)..];
        for (int k = 0; k < q; k++)
        {
            factors[k] = normals[k] + Dot(component.FactorSkewness.AsSpan(k * r, r), skewing);
        }

        for (int j = 0; j < p; j++)
        {
            double skew = component.DiagonalSkewness.IsEmpty
                ? Dot(component.ErrorSkewness.AsSpan(j * s, s), skewing[r..])
                : component.DiagonalSkewness[j] * skewing[j];
            deviation[j] = Dot(component.Loadings.AsSpan(j * q, q), factors) + skew + (Math.Sqrt(component.Uniquenesses[j]) * normals[q + j]);
        }
    }

    /// <summary>Writes μ + <paramref name="scale"/> γ + <paramref name="spread"/> e. What would overflow stops at the largest double.</summary>
    public static void Place(MixtureComponent component, double scale, double spread, ReadOnlySpan<double> deviation, Span<double> row)
    {
        ReadOnlySpan<double> location = component.Location.AsSpan();
        ReadOnlySpan<double> drift = component.Drift.AsSpan();
        scale = Math.Min(scale, LargestScale);
        spread = Math.Min(spread, LargestScale);
        for (int j = 0; j < row.Length; j++)
        {
            double centre = drift.IsEmpty ? location[j] : Saturate(location[j] + (scale * drift[j]));
            row[j] = Saturate(centre + (spread * deviation[j]));
        }
    }

    private static double Saturate(double value) => double.IsInfinity(value) ? Math.CopySign(double.MaxValue, value) : value;

    // Summed in order, unlike TensorPrimitives.Dot, so that a seed gives the same rows at every SIMD width.
    private static double Dot(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int i = 0; i < coefficients.Length; i++)
        {
            sum += coefficients[i] * values[i];
        }

        return sum;
    }
}
