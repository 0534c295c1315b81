namespace SkewFactorNative.Numerics;

/// <summary>
/// The gamma function's logarithm and derivatives, for positive arguments. Each shifts its argument up to 10 and sums Stirling's
/// series. The error is within 1e-14 of the larger of 1 and the result.
/// </summary>
internal static class Gamma
{
    private const double SeriesFrom = 10;

    /// <summary>log Γ(x).</summary>
    public static double Log(double x)
    {
        double product = 1;
        for (; x < SeriesFrom; x++)
        {
            product *= x;
        }

        return ((x - 0.5) * Math.Log(x)) - x + Normal.LogRootTwoPi + StirlingRemainder(x) - Math.Log(product);
    }

    /// <summary>log(Γ(x + a) / Γ(x)) for x and x + a positive, without the cancellation of two large logarithms.</summary>
    public static double LogRatio(double x, double a)
    {
        double upper = x + a, numerator = 1, denominator = 1;
        for (; Math.Min(x, upper) < SeriesFrom; x++, upper++)
        {
            numerator *= x;
            denominator *= upper;
        }

        // Dividing by the rounded quotient less 1 recovers the digits that the logarithm of a number near 1 has lost.
        double quotient = upper / x;
        double logQuotient = quotient == 1 ? a / x : Math.Log(quotient) * (a / x / (quotient - 1));
        return ((x - 0.5) * logQuotient) - a + (a * Math.Log(upper)) + (StirlingRemainder(upper) - StirlingRemainder(x))
            + Math.Log(numerator / denominator);
    }

    /// <summary>Γ(x + ½)/Γ(x) and the derivative of its logarithm, at a fraction of the cost of the general functions.</summary>
    public static double HalfRatio(double x, out double logSlope)
    {
        double lower = 1, upper = 1, lowerSlope = 0, upperSlope = 0;
        for (; x < SeriesFrom; x++)
        {
            (lower, lowerSlope) = (lower * x, (lowerSlope * x) + lower);
            (upper, upperSlope) = (upper * (x + 0.5), (upperSlope * (x + 0.5)) + upper);
        }

        double inverse = 1 / x, z = inverse * inverse;
        double series = Horner([-1.0 / 8, 1.0 / 192, -1.0 / 640, 17.0 / 14336, -31.0 / 18432, 691.0 / 180224, -5461.0 / 425984], z);
        double seriesSlope = Horner([1.0 / 8, -1.0 / 64, 1.0 / 128, -17.0 / 2048, 31.0 / 2048, -691.0 / 16384, 5461.0 / 32768], z);
        logSlope = (inverse / 2) + (z * seriesSlope) + (lowerSlope / lower) - (upperSlope / upper);
        return Math.Sqrt(x) * (lower / upper) * Math.Exp(series * inverse);
    }

    /// <summary>ψ(x), the derivative of log Γ.</summary>
    public static double Digamma(double x)
    {
        double shift = 0;
        for (; x < SeriesFrom; x++)
        {
            shift += 1 / x;
        }

        double z = 1 / (x * x);
        double series = Horner([1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12], z);
        return Math.Log(x) - (0.5 / x) - (z * series) - shift;
    }

    /// <summary>ψ′(x).</summary>
    public static double Trigamma(double x)
    {
        double shift = 0;
        for (; x < SeriesFrom; x++)
        {
            shift += 1 / (x * x);
        }

        double z = 1 / (x * x);
        double series = Horner([1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6], z);
        return ((1 + (0.5 / x) + (z * series)) / x) + shift;
    }

    private static double StirlingRemainder(double x) =>
        Horner([1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156], 1 / (x * x)) / x;

    private static double Horner(ReadOnlySpan<double> coefficients, double z)
    {
        double sum = 0;
        for (int k = coefficients.Length - 1; k >= 0; k--)
        {
            sum = (sum * z) + coefficients[k];
        }

        return sum;
    }
}
