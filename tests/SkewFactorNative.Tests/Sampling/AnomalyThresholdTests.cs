using MathNet.Numerics;
using SkewFactorNative.Sampling;
using SkewFactorNative.Tests.Models;

namespace SkewFactorNative.Tests.Sampling;

public sealed class AnomalyThresholdTests
{
    private static readonly double[] s_shares = [0.9, 0.5, 0.05, 1e-3, 1e-6, 1e-9, 1e-12];

    private readonly SkewFactorModel _model = ExampleModels.Random(ModelSpec.SkewErrors(2, 2), 6);

    [Theory]
    [InlineData(1, 0, null)]
    [InlineData(12, 8, null)]
    [InlineData(2000, 2, null)]
    [InlineData(3, 5, 0.7)]
    [InlineData(300, 2, 6.0)]
    public void AnEllipticalComponentGivesTheExactShare(int p, int q, double? nu)
    {
        Tail tail = nu is null ? Tail.Normal : Tail.StudentT(nu.Value);
        SkewFactorModel model = ExampleModels.Random(ModelSpec.Symmetric(1, q, tail.Family), p, tail);
        double peak = model.LogDensity(model.Components[0].Location.AsSpan());

        // The Mahalanobis distance at the threshold is χ², or a multiple of F.
        Assert.All(s_shares, share =>
        {
            double fall = peak - model.AnomalyThreshold(share);
            double exact = nu is double n
                ? SpecialFunctions.BetaRegularized(n / 2, p / 2.0, Math.Exp(-2 * fall / (n + p)))
                : SpecialFunctions.GammaUpperRegularized(p / 2.0, fall);
            Assert.Equal(1, exact / share, 0.005);
        });
    }

    [Theory]
    [InlineData("sfe", TailFamily.Normal)]
    [InlineData("sfe", TailFamily.StudentT)]
    [InlineData("se", TailFamily.Slash)]
    [InlineData("sf", TailFamily.Contaminated)]
    [InlineData("symmetric", TailFamily.Hyperbolic)]
    [InlineData("symmetric", TailFamily.VarianceGamma)]
    [InlineData("mghfa", TailFamily.Hyperbolic)]
    [InlineData("mghstfa", TailFamily.StudentT)]
    [InlineData("mvgfa", TailFamily.VarianceGamma)]
    public void SmallSharesOfAMixtureMatchTheIntegralOfItsDensity(string name, TailFamily tail)
    {
        const int Points = 20_000;
        const double Step = 20.0 / Points;
        SkewFactorModel model = ExampleModels.Random(ModelSpec.Named(name, 2, 1, tail: tail), 1);
        double[] x = [.. Enumerable.Range(0, Points).Select(i => Math.Sinh((i - (Points / 2)) * Step))];
        double[] logDensities = new double[Points];
        model.Score(x, logDensities, null, null);

        Assert.All(s_shares, share =>
        {
            double threshold = model.AnomalyThreshold(share);
            double mass = x.Zip(logDensities).Where(at => at.Second < threshold)
                .Sum(at => Math.Exp(at.Second) * double.Hypot(1, at.First) * Step);
            Assert.Equal(1, mass / share, 0.1);
        });
    }

    [Theory]
    [InlineData("sfe", null, 40_000)]
    [InlineData("mghstfa", null, 40_000)]
    [InlineData("se", 1, 20_000)]
    [InlineData("mvgfa", 1, 20_000)]
    [InlineData("umstfa", 1, 4000)]
    public void TheChosenShareOfDrawnRowsIsFlagged(string name, int? missing, int rows)
    {
        const double Share = 0.1;
        SkewFactorModel model = ExampleModels.Random(ModelSpec.Named(name, 2, name == "umstfa" ? 1 : 2), 5);
        bool[] observed = [.. Enumerable.Range(0, 5).Select(j => j != missing)];
        double[] cells = [.. model.Sample(rows, seed: 8).SelectMany(row => row.Select((cell, j) => observed[j] ? cell : double.NaN))];
        double[] logDensities = new double[rows];
        model.Score(cells, logDensities, null, null);

        double threshold = model.AnomalyThreshold(Share, observed);

        Assert.Equal(Share, (double)logDensities.Count(value => value < threshold) / rows, 4 * Math.Sqrt(Share / rows));
    }

    [Theory]
    [InlineData("sfe", 5, null, 100, 131_072, 16_384)]
    [InlineData("umstfa", 3, null, 40, 16_384, 8192)]
    [InlineData("umstfa", 4, null, 11, 8192, 4096)]
    [InlineData("se", 2, 8, 11, 8192, 4096)]
    [InlineData("se", 2, 8, 1_000_000, 4096, 4096)]
    public void CostlyModelsStillGetEnoughRows(string name, int factors, int? errorSkew, int p, int complete, int pattern)
    {
        ModelSpec spec = ModelSpec.Named(name, 2, factors, errorSkew: errorSkew);

        Assert.InRange(ThresholdEffort.CompleteRows(spec, p), complete, 2 * complete);
        Assert.InRange(ThresholdEffort.PatternRows(spec, p), pattern, 2 * pattern);
    }

    [Fact]
    public void ThresholdsRiseWithTheShareAndRepeatExactly()
    {
        double[] shares = [1e-12, 1e-7, 0.01, 0.0101, 0.5, 0.999, Math.BitDecrement(1.0)];
        double[] thresholds = [.. shares.Select(share => _model.AnomalyThreshold(share))];
        SkewFactorModel twin = new(_model.Components);

        Assert.Equal(thresholds.Order().Distinct(), thresholds);
        Assert.Equal(thresholds, shares.AsParallel().AsOrdered().Select(share => twin.AnomalyThreshold(share)));
    }

    [Fact]
    public void RepeatedCallsAllocateNothing()
    {
        bool[] observed = [true, false, true, true, false, true];
        for (int call = 0; call < 3; call++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            _model.AnomalyThreshold(0.01 * (call + 1));
            _model.AnomalyThreshold(0.01 * (call + 1), observed);
            Assert.True(call < 2 || GC.GetAllocatedBytesForCurrentThread() == before);
        }
    }

    [Fact]
    public void FullAndEmptyPatternsHaveTheirOwnAnswers()
    {
        Assert.Equal(_model.AnomalyThreshold(0.02), _model.AnomalyThreshold(0.02, [true, true, true, true, true, true]));
        Assert.Equal(double.NegativeInfinity, _model.AnomalyThreshold(0.02, new bool[6]));
        ExampleModels.AssertRefused("'observed'", () => _model.AnomalyThreshold(0.02, new bool[5]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-13)]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void SharesOutOfRangeAreRefused(double share) => ExampleModels.AssertRefused("share of rows", () => _model.AnomalyThreshold(share));
}
