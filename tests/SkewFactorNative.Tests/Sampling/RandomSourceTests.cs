using MathNet.Numerics.Distributions;
using SkewFactorNative.Numerics;
using GammaLaw = MathNet.Numerics.Distributions.Gamma;
using NormalLaw = MathNet.Numerics.Distributions.Normal;

namespace SkewFactorNative.Tests.Sampling;

public sealed class RandomSourceTests
{
    private const int Draws = 20_000;

    [Fact]
    public void TheStreamNeverChanges()
    {
        RandomSource random = new(seed: 42, stream: 3);
        Assert.Equal(
            [0.5449538566340532, 0.9736891968527802, 0.576808507742291],
            new[] { random.NextDouble(), random.NextDouble(), random.NextDouble() });
    }

    [Fact]
    public void NeighbouringSeedsAndStreamsStartUniformly()
    {
        AssertFollows(new ContinuousUniform(), i => new RandomSource(i).NextDouble());
        AssertFollows(new ContinuousUniform(), i => new RandomSource(1, i).NextDouble());
        Assert.NotEqual(new RandomSource(1, 2).NextDouble(), new RandomSource(2, 1).NextDouble());
    }

    [Fact]
    public void IntegersCoverTheirRangeEvenly()
    {
        RandomSource random = new(1);
        int[] counts = new int[5];
        for (int i = 0; i < Draws; i++)
        {
            counts[random.Next(5)]++;
        }

        Assert.All(counts, count => Assert.InRange(count, 3800, 4200));
    }

    [Fact]
    public void NormalDrawsFollowTheirLaw()
    {
        RandomSource random = new(2);
        AssertFollows(new NormalLaw(), _ => random.NextNormal());
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(1)]
    [InlineData(3.7)]
    [InlineData(500)]
    public void GammaDrawsFollowTheirLaw(double shape)
    {
        RandomSource random = new(3);
        AssertFollows(new GammaLaw(shape, 1), _ => random.NextGamma(shape));
    }

    /// <summary>The Kolmogorov-Smirnov test at the level 0.001.</summary>
    private static void AssertFollows(IContinuousDistribution law, Func<int, double> draw)
    {
        double largest = Enumerable.Range(0, Draws).Select(draw).Order()
            .Select((x, i) => Math.Abs(law.CumulativeDistribution(x) - ((i + 0.5) / Draws))).Max();
        Assert.InRange(largest * Math.Sqrt(Draws), 0, 1.95);
    }
}
