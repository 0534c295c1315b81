namespace SkewFactorNative.Tests.Orthants;

/// <summary>Random arguments for orthant integrals.</summary>
internal static class Draws
{
    public static double Pick(this Random random, params double[] values) => values[random.Next(values.Length)];

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Limits within ±<paramref name="size"/>, all negative a third of the time, and some exactly 0.</summary>
    public static double[] Limits(this Random random, int m, double size)
    {
        double high = random.Pick(0, size, size);
        return [.. Enumerable.Range(0, m).Select(_ => random.Next(8) == 0 ? 0 : random.Between(-size, high))];
    }

    /// <summary>A correlation matrix from so many factors, plus <paramref name="noise"/> on the diagonal before it is normalised.</summary>
    public static double[] Correlations(this Random random, int m, int factors, double noise)
    {
        double[][] loadings = [.. Enumerable.Range(0, m).Select(_ => Enumerable.Range(0, factors).Select(_ => random.Between(-1, 1)).ToArray())];
        double Covariance(int i, int j) => loadings[i].Zip(loadings[j], (a, b) => a * b).Sum() + (i == j ? noise : 0);
        return Matrix(m, (i, j) => Covariance(i, j) / Math.Sqrt(Covariance(i, i) * Covariance(j, j)));
    }

    public static double[] Matrix(int m, Func<int, int, double> entry) => [.. Enumerable.Range(0, m * m).Select(i => entry(i / m, i % m))];

    public static double[] Equicorrelated(int m, double rho) => Matrix(m, (i, j) => i == j ? 1 : rho);

    /// <summary>The scale matrix after each coordinate is multiplied by its factor.</summary>
    public static double[] Rescaled(double[] scale, double[] factors) =>
        Matrix(factors.Length, (i, j) => scale[(i * factors.Length) + j] * (factors[i] * factors[j]));
}
