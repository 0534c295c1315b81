namespace SkewFactorNative.Tests.Orthants;

/// <summary>The log probability of an orthant and the moments within it, with the error measures of the reference file.</summary>
internal sealed record Truncation(double LogProbability, double[] Mean, double[] Second)
{
    public static Truncation Of(double[] location, double[] scale, double degrees)
    {
        double[] mean = new double[location.Length], second = new double[scale.Length];
        return new Truncation(TruncatedT.Moments(location, scale, degrees, mean, second), mean, second);
    }

    public static double LogError(double expected, double actual) => Math.Abs(actual - expected) / Math.Max(1, Math.Abs(expected));

    public double LogError(Truncation actual) => LogError(LogProbability, actual.LogProbability);

    /// <summary>The worst error of a moment, relative to the largest entry of its vector or matrix.</summary>
    public double MomentError(Truncation actual) => Math.Max(Error(Mean, actual.Mean), Error(Second, actual.Second));

    /// <summary>The worst error of a moment relative to itself, which is what rescaling the coordinates can make of the last.</summary>
    public double EntryError(Truncation actual) =>
        Mean.Concat(Second).Zip(actual.Mean.Concat(actual.Second), (expected, got) => Math.Abs((got / expected) - 1)).Max();

    private static double Error(double[] expected, double[] actual) => expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max();
}
