using SkewFactorNative.Inference.Diagonal;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Diagonal;

/// <summary>A component whose parameters a test can change.</summary>
internal sealed class DiagonalCase(int variables, int factors, double nu)
{
    public int Variables => variables;

    public int Factors => factors;

    public int Stride => Simd.Pad(variables);

    public double Nu { get; set; } = nu;

    public double[] Location { get; } = new double[Simd.Pad(variables)];

    public double[] Loadings { get; } = new double[Simd.Pad(variables) * factors];

    public double[] Uniquenesses { get; } = [.. Enumerable.Repeat(1.0, Simd.Pad(variables))];

    public double[] Skewness { get; } = new double[Simd.Pad(variables)];

    public DiagonalComponent Component => new()
    {
        Variables = variables,
        Factors = factors,
        Location = Location,
        Loadings = new Planes(Loadings, Stride),
        Uniquenesses = Uniquenesses,
        Skewness = Skewness,
        Nu = Nu,
    };

    /// <summary>A random component in which |δ|/√d is <paramref name="slant"/> for every other variable, and less for the rest.</summary>
    public static DiagonalCase Random(int variables, int factors, double nu, double slant, long seed = 1)
    {
        RandomSource random = new(seed);
        DiagonalCase made = new(variables, factors, nu);
        for (int j = 0; j < variables; j++)
        {
            double ratio = slant * (j % 2 == 0 ? 1 : random.NextDouble()), spread = Math.Exp(0.5 * random.NextNormal());
            made.Location[j] = random.NextNormal();
            made.Uniquenesses[j] = spread * spread / (1 + (ratio * ratio));
            made.Skewness[j] = (random.Next(3) == 0 ? -ratio : ratio) * Math.Sqrt(made.Uniquenesses[j]);
            for (int a = 0; a < factors; a++)
            {
                made.Loadings[(a * made.Stride) + j] = random.NextNormal();
            }
        }

        return made;
    }

    public double Loading(int variable, int factor) => Loadings[(factor * Stride) + variable];

    public double[] Draw(long seed)
    {
        RandomSource random = new(seed, 1);
        double scale = Math.Sqrt(Nu / 2 / random.NextGamma(Nu / 2));
        double[] x = [.. Enumerable.Range(0, factors).Select(_ => random.NextNormal())];
        return [.. Enumerable.Range(0, variables).Select(j => Location[j] + (scale * (x.Select((value, a) => value * Loading(j, a)).Sum()
            + (Skewness[j] * Math.Abs(random.NextNormal())) + (Math.Sqrt(Uniquenesses[j]) * random.NextNormal()))))];
    }

    /// <summary>A row on the short side of every variable, where the density is least.</summary>
    public double[] Against(double distance) =>
        [.. Enumerable.Range(0, variables).Select(j => Location[j] - Math.CopySign(distance, Skewness[j]))];

    public double LogDensity(params double[] row) => DiagonalIntegral.LogDensity(Component, row);

    public RowResult Evaluate(double[] row)
    {
        double[] tauX = Unset(factors), tauXX = Unset(factors * factors), perVariable = Unset((factors + 2) * Stride), means = Unset(factors);
        DiagonalMoments moments = new() { TauX = tauX, TauXX = tauXX, PerVariable = new Planes(perVariable, Stride) };
        double logDensity = DiagonalIntegral.Moments(Component, row, ref moments);
        DiagonalIntegral.Means(Component, row, means, out double rootScale);
        return new RowResult(logDensity, moments.Tau, moments.LogTau, tauX, tauXX, [.. perVariable.Chunk(Stride)], means, rootScale);
    }

    private static double[] Unset(int length) => [.. Enumerable.Repeat(double.NaN, length)];
}

internal sealed record RowResult(
    double LogDensity, double Tau, double LogTau, double[] TauX, double[] TauXX, double[][] PerVariable, double[] Means, double RootScale)
{
    public double[] All => [LogDensity, Tau, LogTau, RootScale, .. TauX, .. TauXX, .. Means, .. PerVariable.SelectMany(plane => plane)];
}
