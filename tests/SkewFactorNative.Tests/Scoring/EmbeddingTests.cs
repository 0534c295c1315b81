using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Scoring;

public class EmbeddingTests
{
    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    [InlineData("sfe r=2 s=2")]
    public void NoScoringCallAllocates(string family)
    {
        var model = Simulation.Model(Simulation.Spec(family, 3, 2), 9);
        var rows = Simulation.RemoveCells(Simulation.Draw(model, 20).Rows, 0.05);
        Array.Fill(rows[1], double.NaN);
        var (flat, densities, components, posteriors) = (rows.Flat(), new double[20], new int[20], new double[60]);
        var (scores, completed) = (new double[40], new double[180]);
        long allocated = 0;
        for (int round = 0; round < 2; round++)
        {
            allocated = GC.GetAllocatedBytesForCurrentThread();
            foreach (var row in rows)
            {
                model.LogDensity(row);
                model.Predict(row);
                model.Predict(row, posteriors.AsSpan(0, 3));
                model.FactorScores(row, scores.AsSpan(0, 2));
                model.Impute(row, completed.AsSpan(0, 9));
            }

            model.Score(flat, densities, components, posteriors);
            model.FactorScores(flat, scores);
            model.Impute(flat, completed);
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        }

        Assert.Equal(0, allocated);
    }

    [Theory]
    [InlineData("sfe", 30, 100)]
    [InlineData("sfe", 20_000, 5)]
    [InlineData("mghfa", 20_000, 5)]
    [InlineData("sfe r=4 s=4", 12, 1)]
    public void SixteenThreadsWithSmallStacksGetTheSameBitsAsOne(string family, int variables, int count)
    {
        var model = Simulation.Model(Simulation.Spec(family, 2, 4), variables);
        var rows = Simulation.Draw(model, count).Rows;
        rows[^1][2] = double.NaN;
        double[] ScoreAll()
        {
            var (densities, scores, completed) = (new double[count], new double[4 * count], new double[variables]);
            model.Score(rows.Flat(), densities, null, null);
            model.FactorScores(rows.Flat(), scores);
            model.Impute(rows[^1], completed);
            return [.. rows.Select(row => model.LogDensity(row)), .. densities, .. scores, completed[2]];
        }

        var results = new double[16][];
        var threads = Enumerable.Range(0, 16).Select(i => new Thread(() => results[i] = ScoreAll(), 256 * 1024)).ToList();
        threads.ForEach(thread => thread.Start());
        var expected = ScoreAll();
        threads.ForEach(thread => thread.Join());
        Assert.All(expected, value => Assert.True(double.IsFinite(value)));
        Assert.All(results, result => Assert.Equal(expected, result));
    }

    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    public void RowsAtAnyDistanceGiveFiniteResults(string family)
    {
        var model = Simulation.Model(Simulation.Spec(family, 2, 2), 5);
        double near = model.LogDensity(Simulation.Draw(model, 1).Rows[0]);
        foreach (double far in new[] { 1e4, -1e9, 1e30, -1e100, 1e124, -1e160, double.MaxValue })
        {
            double[][] rows = [[far, 0, 0, 0, 0], [far, -far, far, -far, double.NaN], [far, far, far, far, far], [0, 1, 0, -far, 0], [0, far, 0, 0, 0]];
            var (densities, posteriors, scores, completed) = (new double[5], new double[10], new double[10], new double[25]);
            model.Score(rows.Flat(), densities, null, posteriors);
            model.FactorScores(rows.Flat(), scores);
            model.Impute(rows.Flat(), completed);
            Assert.All(densities, density => Assert.InRange(density, double.MinValue, near));
            Assert.All(posteriors.Chunk(2), pair => Assert.Equal(1, pair.Sum(), 1e-12));
            Assert.All(scores.Concat(completed), value => Assert.True(double.IsFinite(value), $"{value} at {far}"));
        }
    }

    [Fact]
    public void AThreadWarmedUpOnCompleteRowsStaysWarmForMissingCells()
    {
        var model = Simulation.Model(Simulation.Spec("sfe", 2, 4), 20_000);
        var (row, allocated) = (Simulation.Draw(model, 1).Rows[0], -1L);
        model.LogDensity([double.NaN, .. row[1..]]);
        var thread = new Thread(() =>
        {
            model.LogDensity(row);
            (row[0], allocated) = (double.NaN, GC.GetAllocatedBytesForCurrentThread());
            model.LogDensity(row);
            allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        });
        thread.Start();
        thread.Join();
        Assert.Equal(0, allocated);
    }

    [Fact]
    public void ABatchOfAnyLengthAgreesWithSingleRows()
    {
        var model = Simulation.Model(Simulation.Spec("sfe", 3, 2), 13, separation: 3);
        var rows = Simulation.RemoveCells(Simulation.Draw(model, 700).Rows, 0.005);
        foreach (int count in Enumerable.Range(0, 20).Concat([255, 256, 257, 700]))
        {
            var (densities, scores, own) = (new double[count], new double[2 * count], new double[2]);
            model.Score(rows[..count].Flat(), densities, null, null);
            model.FactorScores(rows[..count].Flat(), scores);
            for (int i = 0; i < count; i++)
            {
                model.FactorScores(rows[i], own);
                Assert.Equal(model.LogDensity(rows[i]), densities[i], 1e-10);
                Assert.Equal(own[1], scores[(2 * i) + 1], 1e-9);
            }
        }
    }

    [Fact]
    public void BadRowsAreRefusedByNameBeforeAnythingIsWritten()
    {
        var model = Simulation.Model(Simulation.Spec("se", 2, 1), 3);
        var densities = new double[2];
        Assert.Contains("3 variables", Assert.Throws<ArgumentException>(() => model.LogDensity([1, 2])).Message);
        Assert.Contains("whole rows", Assert.Throws<ArgumentException>(() => model.Score([1, 2, 3, 4], densities, null, null)).Message);
        Assert.Contains("length 2", Assert.Throws<ArgumentException>(() => model.Predict([1, 2, 3], new double[3])).Message);
        var infinite = Assert.Throws<ArgumentException>(() => model.Score([1, 2, 3, 4, double.PositiveInfinity, 6], densities, null, null));
        Assert.Contains("'x2' is infinite in the row at index 1", infinite.Message);
        Assert.Equal([0, 0], densities);
    }
}
