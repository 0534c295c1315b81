using MathNet.Numerics;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Orthants;

public class SpecialFunctionTests
{
    [Fact]
    public void GammaFunctionsMatchMathNet()
    {
        for (double x = 1e-3; x < 300; x *= 1.17)
        {
            AssertClose(SpecialFunctions.GammaLn(x), Gamma.Log(x), 1e-13);
            AssertClose(SpecialFunctions.DiGamma(x), Gamma.Digamma(x), 1e-11);
            AssertClose(SpecialFunctions.GammaLn(x + 3.7) - SpecialFunctions.GammaLn(x), Gamma.LogRatio(x, 3.7), 1e-12);
            AssertClose(Gamma.LogRatio(x, 0.5), Math.Log(Gamma.HalfRatio(x, out double slope)), 2e-14);
            AssertClose(Gamma.Digamma(x + 0.5) - Gamma.Digamma(x), slope, 2e-14);
            AssertClose(4 * Gamma.Trigamma(2 * x), Gamma.Trigamma(x) + Gamma.Trigamma(x + 0.5), 2e-14);
        }

        AssertClose(Math.PI * Math.PI / 6, Gamma.Trigamma(1), 1e-14);
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(1e7)]
    [InlineData(1e30)]
    public void GammaRatioKeepsItsDigitsForLargeArguments(double x)
    {
        AssertClose(Math.Log(x * (x + 1)), Gamma.LogRatio(x, 2), 1e-14);
        AssertClose(-Math.Log(x - 1), Gamma.LogRatio(x, -1), 1e-14);
    }

    [Fact]
    public void NormalTailsHaveRelativeAccuracy()
    {
        for (double x = -30; x < 30; x += 0.173)
        {
            double cdf = SpecialFunctions.Erfc(-x / Constants.Sqrt2) / 2, upper = SpecialFunctions.Erfc(x / Constants.Sqrt2) / 2;
            double log = upper < 1e-5 ? -upper * (1 + (upper / 2) + (upper * upper / 3)) : Math.Log(cdf);
            Assert.Equal(1, Lanes128.First(Normal.LogCdf<Lanes128>(x, out Lanes128 hazard)) / log, 1e-10);
            Assert.Equal(1, Lanes128.First(hazard) * cdf * Constants.Sqrt2Pi / Math.Exp(-x * x / 2), 1e-12);
        }
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e19)]
    [InlineData(1e150)]
    public void MillsRatioFollowsItsAsymptote(double x) =>
        Assert.Equal(1 - (1 / (x * x)), x * Lanes128.First(Normal.MillsRatio<Lanes128>(x)), 1e-15);

    [Fact]
    public void TheConstantRulesAreWhatTheyClaim()
    {
        GaussRule even = GaussRule.EvenLegendre(GaussRule.EvenNodes.Length);
        Assert.Equal(even.Nodes.ToArray(), GaussRule.EvenNodes.ToArray(), (a, b) => Math.Abs(a - b) < 1e-15);
        Assert.Equal(even.Weights.ToArray(), GaussRule.EvenWeights.ToArray(), (a, b) => Math.Abs(a - b) < 1e-15);
        double sum = GaussRule.DecayNodes.ToArray().Zip(GaussRule.DecayWeights.ToArray(), (v, weight) => weight / Math.Sqrt(v + 1)).Sum();
        Assert.Equal(Math.E * Constants.SqrtPi * SpecialFunctions.Erfc(1), sum, 2e-15);
    }

    private static void AssertClose(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * Math.Max(1, Math.Abs(expected)));
}
