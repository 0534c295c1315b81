using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Orthants;

public class OrthantTests
{
    private const double Normal = double.PositiveInfinity;

    /// <summary>A quasi-Newton step takes the moments for the gradient, so they must be that of log J as it is computed.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(6)]
    public void MomentsAreTheDerivativesOfTheLogProbability(int m)
    {
        Random random = new(m);
        for (int i = 0; i < 40; i++)
        {
            double alpha = random.Pick(0.51, 1, 1.5, 2.7, 5.5, 6, 20, 300, 12500), rate = alpha * Math.Exp(random.Between(-2, 2));
            double[] scale = random.Correlations(m, 2, 0.1), location = random.Limits(m, random.Pick(1, 6));
            WeightedMoments at = OrthantBlock.One(location, scale, alpha, rate);
            double tolerance = 1e-7 * (1 - at.LogProbability);
            Assert.Equal(alpha - (rate * at.Tau), Slope(h => OrthantBlock.One(location, scale, alpha, rate * (1 + h))), tolerance);
            Assert.Equal(
                alpha * (at.LogTau - Gamma.Digamma(alpha) + Math.Log(rate)),
                Slope(h => OrthantBlock.One(location, scale, alpha * (1 + h), rate)),
                tolerance);

            // Moving the location along a column of Λ gives one coordinate of E τ(U − c).
            Assert.Equal(
                at.First[0] - (location[0] * at.Tau),
                Slope(h => OrthantBlock.One([.. location.Select((c, k) => c + (h * scale[k]))], scale, alpha, rate)),
                tolerance);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ARowDoesNotDependOnItsNeighboursOrOnWhatIsAsked(int m)
    {
        Random random = new(m);
        for (int count = 1; count <= 18; count++)
        {
            double alpha = random.Pick(1.2, 4, 30, Normal);
            double[] scale = random.Correlations(m, 2, 0.1), rates = [.. Enumerable.Range(0, count).Select(_ => random.Between(0.5, 30))];
            double[][] locations = [.. rates.Select(_ => random.Limits(m, 6))];
            WeightedMoments[] together = OrthantBlock.Evaluate(locations, scale, alpha, rates);
            WeightedMoments[] bare = OrthantBlock.Evaluate(locations, scale, alpha, rates, OrthantOutput.Probability);
            for (int row = 0; row < count; row++)
            {
                Assert.Equal(OrthantBlock.One(locations[row], scale, alpha, rates[row]).All, together[row].All);
                Assert.Equal(bare[row].LogProbability, together[row].LogProbability);
            }
        }
    }

    /// <summary>A jump where one rule hands over to another would show in the sixth differences along a line.</summary>
    [Theory]
    [InlineData(1, 2.5)]
    [InlineData(2, 1)]
    [InlineData(2, 5.9)]
    [InlineData(2, Normal)]
    [InlineData(3, 2)]
    [InlineData(3, Normal)]
    [InlineData(4, 8)]
    public void TheLogProbabilityHasNoJumps(int m, double alpha)
    {
        double[] scale = new Random(m).Correlations(m, 2, 0.5), rates = [.. Enumerable.Repeat(3.0, 2000)];
        double[] PointAt(double along) => [.. Enumerable.Range(0, m).Select(k => (k / 2.0) + (along * Math.Cos(2 * k)))];
        double[][] line = [.. rates.Select((_, i) => PointAt((i - 1000) * 0.004))];
        double[] differences = [.. OrthantBlock.Evaluate(line, scale, alpha, rates).Select(row => row.LogProbability)];
        for (int order = 0; order < 6; order++)
        {
            differences = [.. differences.Zip(differences[1..], (a, b) => b - a)];
        }

        Assert.InRange(differences.Max(Math.Abs), 0, 2e-10);
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(2, 600)]
    [InlineData(3, 600)]
    [InlineData(4, 150)]
    [InlineData(7, 20)]
    public void ExtremeArgumentsGiveSaneResults(int m, int cases)
    {
        Random random = new(m);
        for (int i = 0; i < cases; i++)
        {
            double alpha = random.Pick(0.51, 1, 3, 50, 12500, Normal, Normal);
            double[] deviations = [.. Enumerable.Range(0, m).Select(_ => random.Pick(1, 1e-3, 1e-6))];
            double[] correlations = random.Next(5) == 0
                ? Draws.Equicorrelated(m, 0)
                : random.Correlations(m, random.Next(1, m + 1), random.Pick(0, 1e-14, 1e-9, 1e-4, 1));
            double[] rates = [.. Enumerable.Range(0, 9).Select(_ => random.Pick(0.005, 1, 1e4, 1e30, 1e250))];
            double[][] locations = [.. rates.Select(_ => random.Limits(m, random.Pick(0, 1e-200, 1e-8, 1, 40, 1e6, 1e12, 1e125)))];
            WeightedMoments[] rows = OrthantBlock.Evaluate(locations, Draws.Rescaled(correlations, deviations), alpha, rates);
            for (int row = 0; row < rows.Length; row++)
            {
                WeightedMoments at = rows[row];
                Assert.True(
                    at.All.All(double.IsFinite) && at.LogProbability <= 0 && at.Tau > 0 && at.First.Concat(at.Second).All(x => x >= 0),
                    $"[{string.Join(", ", at.All)}] at [{string.Join(", ", locations[row])}], α {alpha}, β {rates[row]}.");
            }
        }
    }

    [Theory]
    [InlineData(2, 4.5)]
    [InlineData(3, 4.5)]
    [InlineData(4, 4.5)]
    [InlineData(2, Normal)]
    [InlineData(3, Normal)]
    [InlineData(4, Normal)]
    public void PerfectCorrelationLeavesOneCoordinate(int m, double alpha)
    {
        foreach (double lowest in (double[])[-200, -3, 0, 0.4])
        {
            double[] location = [.. Enumerable.Range(0, m).Select(i => lowest + i)];
            WeightedMoments expected = OrthantBlock.One([lowest], [1], alpha, 3);
            WeightedMoments actual = OrthantBlock.One(location, Draws.Equicorrelated(m, 1 - 1e-9), alpha, 3);
            Assert.InRange(Truncation.LogError(expected.LogProbability, actual.LogProbability), 0, 1e-10);
            Assert.Equal(1, actual.Tau / expected.Tau, 1e-9);
            Assert.Equal(expected.LogTau, actual.LogTau, 1e-9);
            Assert.Equal(expected.First[0] + expected.Tau, actual.First[1], 1e-6);
            Assert.Equal(expected.Second[0] + expected.First[0], actual.Second[Planes.Packed(1, 0)], 1e-6);
        }
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(40.0)]
    [InlineData(Normal)]
    public void PerfectlyOppositeCoordinatesLeaveAnInterval(double alpha)
    {
        foreach (double low in (double[])[-9, -0.5, 0, 0.3, 6])
        {
            double Above(double limit) => Math.Exp(OrthantBlock.One([-limit], [1], alpha, 7).LogProbability);
            double expected = low < -1 ? Above(-low - 1) - Above(-low) : Above(low) - Above(low + 1);
            WeightedMoments actual = OrthantBlock.One([-low, low + 1], Draws.Equicorrelated(2, 1e-13 - 1), alpha, 7);
            Assert.Equal(Math.Log(expected), actual.LogProbability, 1e-10);
            Assert.Equal(1, actual.First.Sum() / actual.Tau, 1e-9);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void IndependentNormalCoordinatesMultiplyHoweverFarOut(int m)
    {
        Random random = new(m);
        for (int i = 0; i < 200; i++)
        {
            double[] location = [.. Enumerable.Range(0, m).Select(_ => random.Between(-1, 1) * random.Pick(0, 1e-9, 1, 30, 1e3, 1e6))];
            WeightedMoments[] margins = [.. location.Select(c => OrthantBlock.One([c], [1], Normal, 1))];
            WeightedMoments joint = OrthantBlock.One(location, Draws.Equicorrelated(m, 0), Normal, 1);
            Assert.InRange(Truncation.LogError(margins.Sum(margin => margin.LogProbability), joint.LogProbability), 0, 1e-11);
            for (int k = 0; k < m; k++)
            {
                Assert.Equal(margins[k].First[0], joint.First[k], 1e-10 * (1 + location.Max(Math.Abs)));
            }
        }
    }

    /// <summary>The derivative of log J at a step of 0, by a central difference of fourth order.</summary>
    private static double Slope(Func<double, WeightedMoments> moved)
    {
        double Rise(double step) => moved(step).LogProbability - moved(-step).LogProbability;
        return ((8 * Rise(1e-4)) - Rise(2e-4)) / 12e-4;
    }
}
