using SkewFactorNative.Inference.Tails;

namespace SkewFactorNative.Tests.Tails;

public class TailExtremeTests
{
    public static TheoryData<string> Tails =>
    [
        "normal", "t 0.001", "t 1e12", "slash 0.001", "slash 1e12", "contaminated 1e-300 1e12", "contaminated 0.999999 1.000001",
        "hyperbolic 0.5 1e-12", "hyperbolic 1e6 1e-12", "hyperbolic -1e6 1e-12", "hyperbolic -1e6 1e12", "hyperbolic 0 1e12",
        "variance-gamma 0.001", "variance-gamma 1", "variance-gamma 1e12",
    ];

    [Theory]
    [MemberData(nameof(Tails))]
    public void EveryOutputIsFinite(string text)
    {
        double[] distances = [0, 1e-300, 1e-20, 1, 1e20, 1e100, 1e250];
        int[] widths = [1, 2, 20000];
        foreach (TailCase tail in widths.SelectMany(p => Shapes(TailCase.Parse(text), p)))
        {
            double length = tail.HasDrift ? Math.Sqrt(tail.Scale[0]) : 0.7;
            ProjectedRow[] rows = TailMomentTests.Skewed(distances, [length, length], [-length, length], [0, 0]);
            RowMoments[] allMeans = tail.Evaluate(rows, LatentOutput.Means);
            foreach ((ProjectedRow row, RowMoments moments, RowMoments means) in rows.Zip(tail.Evaluate(rows), allMeans))
            {
                double[] values = [moments.LogDensity, moments.Tau, .. moments.TauV, .. moments.TauVV, .. moments.Statistics, .. means.TauV];
                Assert.True(values.All(double.IsFinite) && moments.Tau > 0, $"{string.Join(' ', values)} for {tail}, {row}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(TailEstimationTests.Tails), MemberType = typeof(TailEstimationTests))]
    public void FarRowsAreFiniteWithThreeSkewingVariables(string text)
    {
        TailCase tail = new(TailCase.Parse(text), 30, TailCase.EvenScale(3, 0.3, 0.5));
        foreach (RowMoments row in tail.Evaluate(TailMomentTests.Skewed([0, 1e20, 1e250], [0.5, 0.4, 0.1], [-0.5, 0.4, -0.1])))
        {
            Assert.All([row.LogDensity, row.Tau, .. row.TauV, .. row.TauVV, .. row.Statistics], value => Assert.True(double.IsFinite(value)));
        }
    }

    [Theory]
    [InlineData("t 1e12")]
    [InlineData("slash 1e12")]
    [InlineData("hyperbolic 0 1e12")]
    [InlineData("variance-gamma 1e12")]
    public void TheLightestTailsAreNormal(string text)
    {
        ProjectedRow[] rows = TailMomentTests.Skewed([0, 3, 9], [0.5], [-0.5]);
        TailCase tail = new(TailCase.Parse(text), 5, [0.6]), normal = tail with { Tail = Tail.Normal };
        Assert.Equal(normal.LogLikelihood(rows), tail.LogLikelihood(rows), 1e-9);
        if (tail.Law is GigLaw)
        {
            double shifted = (normal with { Scale = [] }).LogLikelihood(rows) + rows.Sum(row => row.Location[0] - 0.3);
            Assert.Equal(shifted, (tail with { HasDrift = true }).LogLikelihood(rows), 1e-9);
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.01, 1)]
    [InlineData(7, 2000)]
    public void ATWithNoDriftIsSymmetric(double nu, int observed)
    {
        ProjectedRow[] rows = TailMomentTests.Skewed([0, 3, 1e9, 1e250], [0]);
        TailCase symmetric = new(Tail.StudentT(nu), observed, []), drift = symmetric with { Scale = [0], HasDrift = true };
        foreach ((RowMoments expected, RowMoments got) in symmetric.Evaluate(rows).Zip(drift.Evaluate(rows)))
        {
            Assert.Equal(1, got.LogDensity / expected.LogDensity, 1e-12);
            Assert.Equal(1, got.Tau / expected.Tau, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(TailEstimationTests.Tails), MemberType = typeof(TailEstimationTests))]
    public void NothingAllocates(string text)
    {
        foreach (TailCase tail in Shapes(TailCase.Parse(text), 6))
        {
            LatentRows block = tail.Block(TailMomentTests.Skewed([1, 5, 40], [0, 0]));
            double[] plan = tail.Plan(), parameters = tail.Tail.Values.ToArray();
            long allocated = 0;
            for (int round = 0; round < 2; round++)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                tail.Law.Prepare(tail.Shape(), plan);
                tail.Law.Evaluate(tail.Shape(), plan, block, LatentOutput.Statistics);
                tail.Law.Evaluate(tail.Shape(), plan, block, LatentOutput.Means);
                tail.Law.Maximize(new TailSums(1, 1.2, -0.1, 1.4, 1), new TailLimits(1, 6), true, parameters);
                allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Assert.Equal(0, allocated);
        }
    }

    private static IEnumerable<TailCase> Shapes(Tail tail, int observed)
    {
        double[][] scales = [[], [0.5], [1e-10], TailCase.EvenScale(2, 0.3, -0.9)];
        double[] drifts = TailLaw.Of(tail.Family) is GigLaw ? [0, 1e-300, 1, 1e20] : [];
        return scales.Select(scale => new TailCase(tail, observed, scale))
            .Concat(drifts.Select(drift => new TailCase(tail, observed, [drift], true)));
    }
}
