using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Fitting;

public class InputTests
{
    private static readonly ModelSpec Spec = ModelSpec.SkewErrors(2, 1);
    private static readonly FitOptions Quick = new() { Starts = 4 };
    private static readonly (double[][] Rows, int[] Clusters) Data = Simulation.Draw(Simulation.Model(Spec, 5, separation: 2), 300);

    private static double[][] Rows => Data.Rows;

    [Fact]
    public void EveryFormOfRowsGivesTheSameBits()
    {
        float[][] singles = [.. Rows.Select(row => row.Select(cell => (float)cell).ToArray())];
        double[][] doubles = [.. singles.Select(row => row.Select(cell => (double)cell).ToArray())];
        var (flat, flatSingles, matrix, singleMatrix) = (doubles.Flat(), singles.SelectMany(row => row).ToArray(), new double[300, 5], new float[300, 5]);
        Buffer.BlockCopy(flat, 0, matrix, 0, 8 * flat.Length);
        Buffer.BlockCopy(flatSingles, 0, singleMatrix, 0, 4 * flat.Length);
        DataRows[] forms = [singles, matrix, singleMatrix, new(flat.AsMemory(), 5), new(flatSingles.AsMemory(), 5)];
        FitResult[] fits =
        [
            .. forms.Select(rows => SkewFactorMixture.Fit(rows, Spec, Quick)),
            SkewFactorMixture.Fit(flat, 5, Spec, Quick),
            SkewFactorMixture.Fit(flatSingles, 5, Spec, Quick),
        ];
        var expected = SkewFactorMixture.Fit(doubles, Spec, Quick).Trace;
        Assert.All(fits, fit => Assert.Equal(expected, fit.Trace));
        Assert.Equal(doubles.Flat(), flat);
    }

    [Fact]
    public void AWeightOfTwoIsTheRowTwiceAndZeroIsItsAbsence()
    {
        double[] weights = [.. Rows.Select((_, i) => (double)(i % 3))];
        var weighted = SkewFactorMixture.Fit(Rows, Spec, Quick with { Weights = weights });
        var repeated = SkewFactorMixture.Fit(Rows.SelectMany((row, i) => Enumerable.Repeat(row, i % 3)).ToArray(), Spec, Quick);
        Assert.Equal(repeated.Trace, weighted.Trace);
        Assert.Equal(repeated.Bic, weighted.Bic);
        Assert.Equal(Rows.Zip(weights, (row, weight) => weight * weighted.Model.LogDensity(row)).Sum(), weighted.LogLikelihood, 1e-7);
    }

    [Fact]
    public void ShiftingAndRescalingColumnsChangesOnlyTheJacobian()
    {
        var rows = Simulation.RemoveCells(Rows, 0.1);
        double[] scales = [1e-6, 3, 1e5, 0.01, 1];
        double[][] moved = [.. rows.Select(row => row.Select((cell, j) => (cell + (100 * j)) * scales[j]).ToArray())];
        var (plain, other) = (SkewFactorMixture.Fit(rows, Spec, Quick), SkewFactorMixture.Fit(moved, Spec, Quick));
        double jacobian = rows.Sum(row => row.Select((cell, j) => double.IsNaN(cell) ? 0 : Math.Log(scales[j])).Sum());
        Assert.Equal(plain.LogLikelihood - jacobian, other.LogLikelihood, 1e-4);
        Assert.Equal(rows.Select(row => plain.Model.Predict(row)), moved.Select(row => other.Model.Predict(row)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    public void KnownClassesNameTheComponentsAndEnterTheLikelihood(int every)
    {
        string[] labels = [.. Data.Clusters.Select((k, i) => i % every != 0 ? (i % 2 == 0 ? " " : null) : k == 0 ? "alpha" : "beta")];
        var fit = SkewFactorMixture.Fit(Rows, Spec, Quick with { Labels = labels });
        var posteriors = new double[2 * Rows.Length];
        fit.Model.Score(Rows.Flat(), null, null, posteriors);
        Assert.Equal(["alpha", "beta"], fit.Model.ClassNames);
        Assert.InRange(Rows.Where((row, i) => fit.Model.Predict(row) == Data.Clusters[i]).Count(), 285, 300);
        double expected = Rows.Select((row, i) => fit.Model.LogDensity(row) + (i % every == 0 ? Math.Log(posteriors[(2 * i) + Data.Clusters[i]]) : 0)).Sum();
        Assert.Equal(expected, fit.LogLikelihood, 1e-7);
    }

    [Fact]
    public void ASmallKnownClassStaysSmall()
    {
        double[][] rows = [.. Rows, .. Rows[..3].Select(row => row.Select(cell => cell + 60).ToArray()), [.. Enumerable.Repeat(double.NaN, 5)]];
        string[] labels = [.. new string[300], "rare", "rare", "rare", "never seen"];
        var fit = SkewFactorMixture.Fit(rows, ModelSpec.Symmetric(3, 1), new FitOptions { Labels = labels, Starts = 12 });
        Assert.Equal(["rare", "unlabelled 2", "unlabelled 3"], fit.Model.ClassNames);
        Assert.DoesNotContain(Rows, row => fit.Model.Predict(row) == 0);
        Assert.False(fit.IsDegenerate);
        Assert.Contains(fit.Warnings, warning => warning.StartsWith("Component 1 is tiny", StringComparison.Ordinal));
    }

    [Fact]
    public void RowsOfNegligibleWeightDoNotSupportAComponent()
    {
        var (rows, clusters) = Simulation.Draw(Simulation.Model(Spec, 5, separation: 30, weights: [0.3, 0.7]), 300);
        int kept = 0;
        double[] weights = [.. clusters.Select(k => k == 1 || kept++ < 3 ? 1 : 1e-9)];
        var start = SkewFactorMixture.Fit(rows, Spec, Quick).Model;
        Assert.True(SkewFactorMixture.Fit(rows, Spec, new FitOptions { Weights = weights, Start = start }).IsDegenerate);
    }

    [Fact]
    public void AStartWithItsVariablesInAnotherOrderIsRefused()
    {
        var start = SkewFactorMixture.Fit(Rows, Spec, Quick with { Variables = ["a", "b", "c", "d", "e"] }).Model;
        var options = new FitOptions { Start = start, Variables = ["e", "d", "c", "b", "a"] };
        Assert.Contains("same order", Assert.Throws<ArgumentException>(() => SkewFactorMixture.Fit(Rows, Spec, options)).Message);
    }

    [Fact]
    public void AClusterWithNoLabelsGetsAComponentOfItsOwn()
    {
        string[] labels = [.. Data.Clusters.Select((k, i) => k == 0 && i % 5 == 0 ? "known" : null)];
        var model = SkewFactorMixture.Fit(Rows, Spec, Quick with { Labels = labels }).Model;
        Assert.Equal(["known", "unlabelled 2"], model.ClassNames);
        Assert.InRange(Rows.Where((row, i) => model.Predict(row) == Data.Clusters[i]).Count(), 285, 300);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void ImputationOnWdbcBeatsColumnMeans()
    {
        var truth = ReferenceFiles.Wdbc;
        var rows = Simulation.RemoveCells(truth, 0.2);
        Array.Fill(rows[5], double.NaN);
        var fit = SkewFactorMixture.Fit(rows, ModelSpec.SkewErrors(2, 3), Quick with { MaxPasses = 40 });
        Assert.Equal(rows.Sum(row => fit.Model.LogDensity(row)), fit.LogLikelihood, 1e-5);
        Assert.Contains(fit.Warnings, warning => warning.StartsWith("1 row(s) have no observed cell", StringComparison.Ordinal));
        var (holed, completed, whole) = (rows.Flat(), rows.Flat(), truth.Flat());
        fit.Model.Impute(holed, completed);
        double[] means = [.. Enumerable.Range(0, 30).Select(j => truth.Average(row => row[j]))];
        double[] variances = [.. means.Select((mean, j) => truth.Average(row => Math.Pow(row[j] - mean, 2)))];
        double Error(Func<int, double> guess) =>
            Math.Sqrt(Enumerable.Range(0, whole.Length).Where(i => double.IsNaN(holed[i])).Average(i => Math.Pow(guess(i) - whole[i], 2) / variances[i % 30]));
        Assert.InRange(Error(i => completed[i]) / Error(i => means[i % 30]), 0, 0.65);
    }

    [Fact]
    public void OneVariableAndNoFactorsCanBeFitted()
    {
        var (rows, clusters) = Simulation.Draw(Simulation.Model(ModelSpec.SkewErrors(2, 0), 1, separation: 40), 200);
        var model = SkewFactorMixture.Fit(rows, ModelSpec.SkewErrors(2, 0), Quick).Model;
        Assert.InRange(Simulation.Agreement(clusters, [.. rows.Select(row => model.Predict(row))]), 0.98, 1);
    }

    [Fact]
    public void BadInputIsRefusedWithItsCause()
    {
        static double[][] With(int column, double value, int rows = 1) =>
            [.. Rows.Select((row, i) => row.Select((cell, j) => j == column && i < rows ? value : cell).ToArray())];
        static void Refused(string cause, double[][] rows = null, ModelSpec spec = null, FitOptions options = null) =>
            Assert.Contains(cause, Assert.Throws<ArgumentException>(() => SkewFactorMixture.Fit(rows ?? Rows, spec ?? Spec, options)).Message);

        Refused("no rows", []);
        Refused("index 1 has 1 values", [[1, 2], [3]]);
        Refused("'x3' is infinite in the row at index 0", With(2, double.NegativeInfinity));
        Refused("'x2' has no observed value", With(1, double.NaN, 300));
        Refused("'x1' has the value 1E+200", With(0, 1e200));
        Refused("below the number of variables", spec: ModelSpec.SkewErrors(2, 5));
        Refused("Too few rows", Rows[..5]);
        Refused("Too few rows", [.. Enumerable.Repeat(Rows[0], 100)]);
        Refused("300 rows but 2 weights", options: new() { Weights = [1, 2] });
        Refused("weight of the row at index 0 is NaN", options: new() { Weights = [.. Rows.Select(_ => double.NaN)] });
        Refused("nothing to fit", options: new() { Weights = new double[300] });
        Refused("3 classes", options: new() { Labels = [.. Rows.Select((_, i) => $"{i % 3}")] });
        Refused("named 'a'", options: new() { Variables = ["a", "b", "c", "d", "a"] });
        Refused("Tolerance", options: new() { Tolerance = double.NaN });
        Refused("MaxPasses", options: new() { MaxPasses = 0 });
        Refused("UniquenessFloor", options: new() { UniquenessFloor = 0 });
        Assert.Contains("whole rows", Assert.Throws<ArgumentException>(() => SkewFactorMixture.Fit(new double[7], 2, Spec)).Message);
    }

    [Fact]
    public void AFitThatCannotFitInMemoryIsRefusedAtOnce()
    {
        double[][] rows = [.. Enumerable.Repeat(new double[100_000], 1_000_000)];
        Assert.Contains("MB of memory", Assert.Throws<InsufficientMemoryException>(() => SkewFactorMixture.Fit(rows, Spec)).Message);
    }

    [Fact]
    public void AStartOfAnotherWidthAndABrokenLabelAreRefusedByName()
    {
        var wider = new FitOptions { Start = Simulation.Model(Spec, 6) };
        var broken = new FitOptions { Labels = [.. Rows.Select((_, i) => i == 3 ? "\ud800" : null)] };
        Assert.Contains("starting model has 6", Assert.Throws<ArgumentException>(() => SkewFactorMixture.Fit(Rows, Spec, wider)).Message);
        Assert.Contains("label", Assert.Throws<ArgumentException>(() => SkewFactorMixture.Fit(Rows, Spec, broken)).Message);
    }

    [Fact]
    public void TheFloorFollowsTheScaleOfAFixedTail()
    {
        // As ω goes to 0 this is a variance-gamma law, but with W near 1e6.
        double Fit(Tail tail) => SkewFactorMixture.Fit(Rows, ModelSpec.Symmetric(1, 1, tail.Family).WithFixedTail(tail), new FitOptions { Starts = 1 }).LogLikelihood;
        Assert.Equal(Fit(Tail.VarianceGamma(50)), Fit(Tail.Hyperbolic(50, 1e-4)), 0.05);
    }
}
