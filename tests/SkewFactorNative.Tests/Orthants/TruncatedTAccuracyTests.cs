using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace SkewFactorNative.Tests.Orthants;

public class TruncatedTAccuracyTests
{
    private const double Normal = double.PositiveInfinity;

    [Fact]
    public void MatchesTheReferenceFile()
    {
        string[] lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Reference", "truncated-t.jsonl"));
        Assert.NotEmpty(lines);
        foreach (string line in lines)
        {
            using JsonDocument document = JsonDocument.Parse(line);
            double[] Read(string name) => Flatten(document.RootElement.GetProperty(name));
            Truncation expected = new(Read("logProbability")[0], Read("mean"), Read("secondMoment"));
            AssertMatches(expected, Read("location"), Read("scale"), Read("degreesOfFreedom")[0]);
        }
    }

    [Theory]
    [InlineData(1, 60, 3)]
    [InlineData(2, 150, 10)]
    [InlineData(3, 100, 12)]
    [InlineData(4, 50, 10)]
    [InlineData(5, 30, 15)]
    [InlineData(6, 20, 20)]
    [InlineData(7, 12, 12)]
    [InlineData(8, 12, 12)]
    public void MatchesSlowIntegrationOverTheWholeRange(int m, int cases, int casesPerT)
    {
        Random random = new(m);
        for (int i = 0; i < cases; i++)
        {
            double[] location = random.Limits(m, random.Pick(1, 4, 12, 40));
            double[] loadings = [.. location.Select(_ => random.Pick(-1, 1) * random.Pick(0.9975, 0.995, random.Between(0, 0.99), 0.5))];
            double degrees = i % casesPerT == 0 ? random.Pick(3.4, 5, 9.3, 13.9, 33.7, 208.2, 5010.5) : Normal;
            AssertMatches(SlowTruncation.OneFactor(location, loadings, degrees), location, SlowTruncation.Scale(loadings), degrees);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-0.3)]
    [InlineData(-3)]
    [InlineData(-40)]
    public void ResolvesFourNarrowWedgesAtOnce(double limit)
    {
        double[] loadings = [0.995, -0.995];
        Truncation pair = SlowTruncation.OneFactor([limit, limit / 2], loadings, Normal);
        double[] scale = Draws.Matrix(8, (i, j) => i == j ? 1 : i / 2 == j / 2 ? loadings[0] * loadings[1] : 0);
        double[] location = [.. Enumerable.Range(0, 8).Select(i => limit / (1 + (i % 2)))];
        AssertMatches(SlowTruncation.Product(pair, pair, pair, pair), location, scale, Normal);
    }

    [Theory]
    [InlineData(2.0, 1.0, 1.0, 1.0)]
    [InlineData(-2.0, -1.0, -1.0, -1.0)]
    [InlineData(-2.0, -1.0, -1.0, 0.0)]
    [InlineData(0.0, 0.0, 0.0, 1.0)]
    public void HandlesFeetThatLieOnEdges(double a, double b, double c, double d)
    {
        foreach (double[] location in (double[][])[[a, b], [a, b, c], [a, b, c, d]])
        {
            double[] loadings = [.. location.Select(_ => Math.Sqrt(0.5))];
            AssertMatches(SlowTruncation.OneFactor(location, loadings, 7), location, Draws.Equicorrelated(location.Length, 0.5), 7);
        }
    }

    [Theory]
    [InlineData(-300, 0.5)]
    [InlineData(-1e4, -0.9)]
    [InlineData(-1e6, 0.5)]
    [InlineData(-1e12, -0.5)]
    public void PinnedCoordinatesBecomeExponential(double limit, double rho)
    {
        double mean = -(1 + rho) / limit;
        Truncation actual = Truncation.Of([limit, limit], Draws.Equicorrelated(2, rho), Normal);
        Truncation expected = new(0, [mean, mean], Draws.Matrix(2, (i, j) => mean * mean * (i == j ? 2 : 1)));
        Assert.InRange(expected.EntryError(actual), 0, 1e-6 + (20 / (limit * limit)));
    }

    [Fact]
    public void CentralProbabilitiesAreExactForAnyDegrees()
    {
        foreach (double degrees in (double[])[1e-6, 0.1, 1, 2.5, 30, 1e9, 1e17, Normal])
        {
            for (int m = 1; m <= TruncatedT.MaxDimension; m++)
            {
                Assert.Equal(-Math.Log(m + 1), TruncatedT.LogProbability(new double[m], Draws.Equicorrelated(m, 0.5), degrees), 1e-11);
            }
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(5)]
    [InlineData(Normal)]
    public void CentredCoordinatesHalveAProbabilityHoweverSmall(double degrees)
    {
        foreach (double limit in (double[])[-1e3, -1e15, -1e45])
        {
            for (int m = 2; m <= 5; m++)
            {
                double expected = TruncatedT.LogProbability([limit], [1], degrees) - ((m - 1) * Math.Log(2));
                double actual = TruncatedT.LogProbability([limit, .. new double[m - 1]], Draws.Equicorrelated(m, 0), degrees);
                Assert.InRange(Truncation.LogError(expected, actual), 0, 1e-11);
            }
        }
    }

    [Fact]
    public void OneDimensionIsStudentsDistribution()
    {
        foreach (double degrees in (double[])[0.05, 0.7, 1, 2, 2.99, 3, 7.5, 11.99, 12, 60])
        {
            for (double z = -30; z < 6; z += 0.37)
            {
                double expected = Math.Log(StudentT.CDF(0, 1, degrees, z));
                Assert.InRange(Truncation.LogError(expected, TruncatedT.LogProbability([z], [1], degrees)), 0, 1e-11);
            }
        }
    }

    private static void AssertMatches(Truncation expected, double[] location, double[] scale, double degrees)
    {
        Truncation actual = Truncation.Of(location, scale, degrees);
        double alone = Truncation.LogError(expected.LogProbability, TruncatedT.LogProbability(location, scale, degrees));
        double log = Math.Max(expected.LogError(actual), alone), moments = expected.EntryError(actual);
        Assert.True(
            log < 1e-10 && moments < 1e-6,
            $"Errors {log} and {moments} at [{string.Join(", ", location)}], [{string.Join(", ", scale)}], {degrees}.");
    }

    private static double[] Flatten(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Array => [.. element.EnumerateArray().SelectMany(Flatten)],
        JsonValueKind.Null => [Normal],
        _ => [element.GetDouble()],
    };
}
