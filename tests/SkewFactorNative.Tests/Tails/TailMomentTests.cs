using SkewFactorNative.Inference.Tails;

namespace SkewFactorNative.Tests.Tails;

public class TailMomentTests
{
    private static readonly int[] s_widths = [1, 2, 6, 25, 80, 20000];

    private static readonly string[] s_driftTails =
    [
        "t 1", "t 6.3", "t 1000", "hyperbolic -1.2 0.8", "hyperbolic 3 0.01", "hyperbolic -50 0.01", "hyperbolic 10 500",
        "variance-gamma 0.5", "variance-gamma 3", "variance-gamma 500",
    ];

    public static TheoryData<string> DriftTails => [.. s_driftTails];

    public static TheoryData<string> AllTails =>
        [.. s_driftTails, "slash 0.5", "slash 2.3", "slash 500", "contaminated 0.18 7.7", "contaminated 0.0001 10000"];

    [Theory]
    [MemberData(nameof(AllTails))]
    public void SymmetricAndSkewRowsMatchSlowQuadrature(string text)
    {
        Tail tail = TailCase.Parse(text);
        foreach (int p in s_widths)
        {
            double[] distances = [1e-6, 0.3 * p, p, 1.3 * p, 30 * p, 1e6 * p];
            Compare(new TailCase(tail, p, []), [.. distances.Select(d => new ProjectedRow(d))]);
            Compare(new TailCase(tail, p, [0.4]), Skewed(distances, [-0.7], [0.7], [-0.02]));
            Compare(new TailCase(tail, p, [1e-4]), Skewed(distances[1..4], [-0.9], [0.9], [0.01]));
        }
    }

    [Theory]
    [MemberData(nameof(AllTails))]
    public void TwoSkewingVariablesMatchSlowQuadrature(string text)
    {
        foreach ((int p, double correlation) in new[] { (2, -0.95), (7, 0.6), (300, -0.4) })
        {
            TailCase tail = new(TailCase.Parse(text), p, TailCase.EvenScale(2, 0.3, correlation));
            Compare(tail, Skewed([0.2 * p, 40 * p], [-0.5, -0.4], [0.5, -0.3], [0.4, 0.1]));
        }
    }

    [Theory]
    [InlineData("slash 2.3")]
    [InlineData("hyperbolic -1.2 0.8")]
    [InlineData("variance-gamma 3")]
    [InlineData("contaminated 0.18 7.7")]
    public void ThreeSkewingVariablesMatchSlowQuadrature(string text)
    {
        foreach (int p in new[] { 7, 90 })
        {
            TailCase tail = new(TailCase.Parse(text), p, TailCase.EvenScale(3, 0.3, -0.3));
            Compare(tail, Skewed([p], [-0.2, -0.1, 0.1], [0.4, 0.1, 0.2]));
        }
    }

    [Theory]
    [MemberData(nameof(DriftTails))]
    public void DriftMatchesSlowQuadrature(string text)
    {
        foreach (int p in s_widths)
        {
            foreach (double drift in new[] { 0, 1e-8, 2, 1e3 }.Skip(p < 6 ? 1 : 0))
            {
                double[] distances = [1e-6, p, 30 * p, 1e6 * p];
                Compare(new TailCase(TailCase.Parse(text), p, [drift], HasDrift: true), Skewed(distances, [0.8 * Math.Sqrt(drift)]));
            }
        }
    }

    [Theory]
    [InlineData("slash 2.3")]
    [InlineData("hyperbolic 3 0.01")]
    [InlineData("variance-gamma 0.5")]
    [InlineData("contaminated 0.18 7.7")]
    public void ARowDoesNotDependOnItsNeighbours(string text)
    {
        ProjectedRow[] rows = Skewed([.. Enumerable.Range(-12, 21).Select(power => Math.Pow(5, power))], [-0.5], [0.4]);
        foreach (double[] scale in new double[][] { [], [0.5] })
        {
            TailCase tail = new(TailCase.Parse(text), 3, scale);
            Assert.Equal(rows.Select(row => tail.Evaluate([row])[0].Tau), tail.Evaluate(rows).Select(row => row.Tau));
        }
    }

    [Theory]
    [MemberData(nameof(AllTails))]
    public void TheBoundIsNearTheDensityDeepInsideTheOrthant(string text)
    {
        foreach (int p in s_widths)
        {
            TailCase tail = new(TailCase.Parse(text), p, [1e-6]);
            ProjectedRow[] rows = Skewed([0.3 * p, p, 30 * p, 1e6 * p], [0.9]);
            double[] gaps = [.. tail.Evaluate(rows, null).Zip(tail.Evaluate(rows), (bound, row) => bound.LogDensity - row.LogDensity)];
            Assert.All(gaps, gap => Assert.InRange(gap, -1e-4, 2));
        }
    }

    /// <summary>Rows at each distance d, with c = √d times each direction.</summary>
    internal static ProjectedRow[] Skewed(double[] distances, params double[][] directions) =>
        [.. distances.SelectMany(d => directions.Select(direction => new ProjectedRow(d, [.. direction.Select(x => x * Math.Sqrt(d))])))];

    private static void Compare(TailCase tail, ProjectedRow[] rows)
    {
        RowMoments[] got = tail.Evaluate(rows), densities = tail.Evaluate(rows, LatentOutput.Density);
        RowMoments[] means = tail.Evaluate(rows, LatentOutput.Means);
        RowMoments[] bounds = tail.Skewing > 0 ? tail.Evaluate(rows, null) : got;
        for (int i = 0; i < rows.Length; i++)
        {
            (RowMoments expected, double[] expectedMeans) = SlowMixture.Evaluate(tail, rows[i]);
            void Near(string name, double[] wanted, double[] actual, double tolerance, double floor = 0)
            {
                double size = wanted.Aggregate(floor, (largest, x) => Math.Max(largest, Math.Abs(x)));
                Assert.True(
                    wanted.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * size),
                    $"{name}: {string.Join(' ', actual)}, not {string.Join(' ', wanted)}, for {tail}, {rows[i]}");
            }

            // The reference sums logarithms of this size, and their rounding limits what it can show.
            double rounding = 1e-15 * Math.Abs(expected.LogDensity);
            Near("log density", [expected.LogDensity, expected.LogDensity], [got[i].LogDensity, densities[i].LogDensity], 1e-10, 1);
            Near("E tau", [expected.Tau], [got[i].Tau], 1e-9 + rounding);
            Near("E tau V", expected.TauV, got[i].TauV, 1e-9 + rounding);

            // Far outside the orthant, E τUUᵀ is what little is left of Λ, and has its rounding.
            Near("E tau VV", expected.TauVV, got[i].TauVV, 1e-9 + rounding, tail.Skewing > 0 ? tail.Scale[0] : 0);
            Near("E V", expectedMeans, means[i].TauV, 1e-9 + rounding);
            Assert.True(bounds[i].LogDensity >= got[i].LogDensity - 1e-9, $"The bound is too low for {tail}, d = {rows[i].Distance}");
            for (int k = 0; k < tail.Law.StatisticCount && tail.Tail.Family != TailFamily.Contaminated; k++)
            {
                Near($"statistic {k}", [expected.Statistics[k]], [got[i].Statistics[k]], 1e-9 + rounding, k == 0 ? 1 : 0);
            }
        }
    }
}
