using SkewFactorNative.Numerics;
using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Fitting;

/// <summary>A default fit of well-separated clusters, after something has been done to the rows.</summary>
[Trait("Category", "Slow")]
public class AwkwardDataTests
{
    private static readonly (double[][] Rows, int[] Clusters) Clean =
        Simulation.Draw(Simulation.Model(Simulation.Spec("sfe", 3, 2), 8, separation: 10), 360);

    [Fact]
    public void AHugeOffset() => AssertFound(Change((cell, _) => cell + 1e9), Clean.Clusters);

    [Fact]
    public void UnitsFromTinyToHuge() => AssertFound(Change((cell, j) => cell * Math.Pow(10, -9 + (18.0 * j / 7))), Clean.Clusters);

    [Fact]
    public void RoundingToIntegers() => AssertFound(Change((cell, _) => Math.Round(cell / 2)), Clean.Clusters);

    [Fact]
    public void OneMistypedCell()
    {
        var rows = Change((cell, _) => cell);
        rows[17][3] = 1e9;
        AssertFound(rows, Clean.Clusters);
    }

    [Theory]
    [InlineData("mfa", true)]
    [InlineData("mtfa", false)]
    public void AMistypedCellIsNamedWhereTheTailsCannotHoldIt(string family, bool named)
    {
        var rows = Change((cell, _) => cell);
        bool Warns() => SkewFactorMixture.Fit(rows, Simulation.Spec(family, 3, 2), new FitOptions { Starts = 1 }).Warnings.Any(warning => warning.Contains("spread"));
        Assert.False(Warns());
        rows[17][3] = 1e9;
        Assert.Equal(named, Warns());
    }

    [Fact]
    public void ADuplicatedColumn()
    {
        var fit = AssertFound([.. Clean.Rows.Select(row => row.Append(row[2]).ToArray())], Clean.Clusters);
        Assert.Contains(fit.Warnings, warning => warning.Contains("floor") && warning.Contains("'x3'") && warning.Contains("'x9'"));
    }

    [Fact]
    public void AConstantColumn()
    {
        var fit = AssertFound(Change((cell, j) => j == 4 ? 7 : cell), Clean.Clusters);
        Assert.Contains(fit.Warnings, warning => warning.Contains("Constant") && warning.Contains("'x5'"));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(300)]
    public void OneRowRepeatedManyTimes(int copies) =>
        AssertFound([.. Clean.Rows, .. Enumerable.Repeat(Clean.Rows[0], copies)], [.. Clean.Clusters, .. Enumerable.Repeat(Clean.Clusters[0], copies)]);

    [Fact]
    public void LongParallelClusters()
    {
        var random = new RandomSource(1);
        int[] clusters = [.. Enumerable.Range(0, 450).Select(i => i % 3)];
        double[] Row(int k)
        {
            double along = 30 * random.NextNormal();
            return [.. Enumerable.Range(0, 6).Select(j => along + (j % 2 == 0 ? 2.5 * k : -2.5 * k) + (0.5 * random.NextNormal()))];
        }

        AssertFound([.. clusters.Select(Row)], clusters, factors: 1);
    }

    [Fact]
    public void AClusterOfThreePercent()
    {
        var (rows, clusters) = Simulation.Draw(Simulation.Model(Simulation.Spec("sfe", 3, 2), 8, 8, weights: [0.57, 0.4, 0.03]), 700);
        Assert.Equal(0.03, AssertFound(rows, clusters).Model.Components[2].Weight, 0.015);
    }

    [Fact]
    public void FarMoreVariablesThanRows()
    {
        var (rows, clusters) = Simulation.Draw(Simulation.Model(Simulation.Spec("sfe", 2, 2), 1500), 80);
        AssertFound(rows, clusters);
    }

    private static double[][] Change(Func<double, int, double> change) => [.. Clean.Rows.Select(row => row.Select(change).ToArray())];

    private static FitResult AssertFound(double[][] rows, int[] clusters, int factors = 2)
    {
        var fit = SkewFactorMixture.Fit(rows, ModelSpec.SkewFactorsAndErrors(clusters.Max() + 1, factors));
        Assert.InRange(Simulation.Agreement(clusters, [.. rows.Select(row => fit.Model.Predict(row))]), 0.99, 1);
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("has collapsed"));
        return fit;
    }
}
