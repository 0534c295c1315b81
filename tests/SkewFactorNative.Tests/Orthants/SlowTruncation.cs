using MathNet.Numerics;

namespace SkewFactorNative.Tests.Orthants;

/// <summary>
/// Truncated moments by sums of positive terms, sharing no formula with the library. The correlations have one factor, so that given
/// the factor and τ the coordinates are independent. Both are integrated by the trapezoidal rule, outwards from the mode.
/// </summary>
internal static class SlowTruncation
{
    /// <summary>The correlation matrix with these loadings.</summary>
    public static double[] Scale(double[] loadings) =>
        [.. loadings.SelectMany((a, i) => loadings.Select((b, j) => i == j ? 1 : a * b))];

    public static Truncation OneFactor(double[] location, double[] loadings, double degrees) =>
        OverTau(degrees, root => OverFactor([.. location.Select(c => c * root)], loadings));

    /// <summary>The t's result, from the normal's at the location times √τ.</summary>
    public static Truncation OverTau(double degrees, Func<double, Truncation> normal)
    {
        if (double.IsPositiveInfinity(degrees))
        {
            return normal(1);
        }

        double alpha = degrees / 2, constant = (alpha * Math.Log(alpha)) - alpha - SpecialFunctions.GammaLn(alpha);
        return Integrate(-40, 3, 0.6 / Math.Sqrt(alpha + 6), 34 * alpha / (alpha - 1), logTau =>
        {
            double tau = Math.Exp(logTau), root = Math.Sqrt(tau);
            Truncation given = normal(root);
            return new Truncation(
                given.LogProbability + constant + (alpha * (logTau - tau + 1)),
                [.. given.Mean.Select(x => x / root)],
                [.. given.Second.Select(x => x / tau)]);
        });
    }

    /// <summary>The result for independent blocks.</summary>
    public static Truncation Product(params Truncation[] blocks)
    {
        double[] mean = [.. blocks.SelectMany(block => block.Mean)], second = new double[mean.Length * mean.Length];
        for (int i = 0; i < second.Length; i++)
        {
            second[i] = mean[i / mean.Length] * mean[i % mean.Length];
        }

        int at = 0;
        foreach (Truncation block in blocks)
        {
            int size = block.Mean.Length;
            for (int i = 0; i < size; i++, at++)
            {
                Array.Copy(block.Second, i * size, second, (at * mean.Length) + at - i, size);
            }
        }

        return new Truncation(blocks.Sum(block => block.LogProbability), mean, second);
    }

    private static Truncation OverFactor(double[] location, double[] loadings)
    {
        double[] deviations = [.. loadings.Select(a => Math.Sqrt((1 - a) * (1 + a)))];
        double narrowest = 1 / Math.Sqrt(1 + loadings.Sum(a => a * a / (1 - (a * a)))), reach = 10 + (20 * location.Max(Math.Abs));
        return Integrate(-reach, reach, 0.6 * narrowest, 34, z =>
        {
            Truncation given = Product([.. location.Select((c, i) => Univariate(c + (loadings[i] * z), deviations[i]))]);
            return given with { LogProbability = given.LogProbability - (z * z / 2) - Constants.LogSqrt2Pi };
        });
    }

    private static Truncation Univariate(double location, double deviation)
    {
        double z = location / deviation, variance = deviation * deviation;
        if (z > -4)
        {
            double probability = SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;
            double mean = z + (Math.Exp(-z * z / 2) / Constants.Sqrt2Pi / probability);
            return new Truncation(Math.Log(probability), [mean * deviation], [(1 + (z * mean)) * variance]);
        }

        double fraction = 0;
        for (int k = 10 + (int)(-160 / z); k >= 2; k--)
        {
            fraction = k / (fraction - z);
        }

        double excess = 1 / (fraction - z);
        return new Truncation((-z * z / 2) - Constants.LogSqrt2Pi - Math.Log(excess - z), [excess * deviation], [excess * fraction * variance]);
    }

    /// <summary>Mixes a function's results over the line, until its one peak has fallen by <paramref name="drop"/> in logs.</summary>
    private static Truncation Integrate(double low, double high, double step, double drop, Func<double, Truncation> at)
    {
        while (high - low > step)
        {
            double middle = (low + high) / 2;
            (low, high) = at(middle).LogProbability < at(middle + (step / 4)).LogProbability ? (middle, high) : (low, middle);
        }

        Truncation peak = at(low);
        double[] mean = new double[peak.Mean.Length], second = new double[peak.Second.Length];
        double total = 0;
        foreach (int direction in (int[])[1, -1])
        {
            double weight = 1;
            for (int i = Math.Min(direction, 0); weight > Math.Exp(-drop); i += direction)
            {
                Truncation node = at(low + (i * step));
                weight = Math.Exp(node.LogProbability - peak.LogProbability);
                total += weight;
                Add(mean, weight, node.Mean);
                Add(second, weight, node.Second);
            }
        }

        return new Truncation(
            peak.LogProbability + Math.Log(total * step), [.. mean.Select(x => x / total)], [.. second.Select(x => x / total)]);
    }

    private static void Add(double[] sum, double weight, double[] terms)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += weight * terms[i];
        }
    }
}
