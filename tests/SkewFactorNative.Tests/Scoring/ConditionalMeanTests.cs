using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Scoring;

public class ConditionalMeanTests
{
    /// <summary>A trapezoid rule on y = 2 sinh(t), which reaches far into heavy tails.</summary>
    private static readonly (double Node, double Weight)[] Line =
        [.. Enumerable.Range(-160, 321).Select(i => (2 * Math.Sinh(i / 25.0), 2 * Math.Cosh(i / 25.0) / 25))];

    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    public void AMissingCellIsIntegratedOutAndImputedByItsMean(string family)
    {
        var model = Simulation.Model(Simulation.Spec(family, 2, 2), 5);
        double tolerance = family == "umstfa" ? 1e-4 : 1e-6;
        var row = Simulation.Draw(model, 1).Rows[0];
        (row[1], row[3]) = (double.NaN, double.NaN);
        double marginal = model.LogDensity(row), mass = 0, mean = 0;
        var completed = new double[5];
        model.Impute(row, completed);
        foreach (var (node, weight) in Line)
        {
            row[3] = node;
            double share = weight * Math.Exp(model.LogDensity(row) - marginal);
            (mass, mean) = (mass + share, mean + (share * node));
        }

        Assert.Equal(1, mass, tolerance);
        Assert.Equal(mean, completed[3], 10 * tolerance);
        Assert.Equal(row[0], completed[0]);
    }

    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    public void FactorScoresAreTheMeansOfVariablesThatCopyTheFactors(string family)
    {
        var model = Simulation.Model(Simulation.Spec(family, 1, 2), 5);
        var c = model.Components[0];
        var extended = new SkewFactorModel(
        [
            new MixtureComponent(
                1,
                [.. c.Location, 0, 0],
                Matrix([.. c.Loadings, 1, 0, 0, 1], 7),
                [.. c.Uniquenesses, 1, 1],
                c.Tail,
                Matrix([.. c.FactorSkewness], 2),
                Matrix([.. c.ErrorSkewness, .. new double[2 * model.Spec.ErrorSkew]], 7),
                c.DiagonalSkewness.IsEmpty ? null : [.. c.DiagonalSkewness, 0, 0],
                c.Drift.IsEmpty ? null : [.. c.Drift, 0, 0]),
        ]);
        var rows = Simulation.RemoveCells(Simulation.Draw(model, 12).Rows, 0.1);
        Array.Fill(rows[0], double.NaN);
        var (scores, completed) = (new double[2 * rows.Length], new double[7]);
        model.FactorScores(rows.Flat(), scores);
        foreach (var (i, row) in rows.Index())
        {
            extended.Impute([.. row, double.NaN, double.NaN], completed);
            Assert.Equal(completed[5], scores[2 * i], 1e-7);
            Assert.Equal(completed[6], scores[(2 * i) + 1], 1e-7);
        }

        static double[,] Matrix(double[] values, int rows)
        {
            var matrix = new double[rows, values.Length / rows];
            Buffer.BlockCopy(values, 0, matrix, 0, 8 * values.Length);
            return values.Length == 0 ? null : matrix;
        }
    }

    [Theory]
    [InlineData("se")]
    [InlineData("sf")]
    [InlineData("sfe")]
    [InlineData("mghfa")]
    public void DensitiesInOneAndTwoDimensionsIntegrateToOne(string family)
    {
        var (line, plane) = (Simulation.Model(Simulation.Spec(family, 2, 1), 1), Simulation.Model(Simulation.Spec(family, 2, 1), 2));
        Assert.Equal(1, Line.Sum(point => point.Weight * Math.Exp(line.LogDensity([point.Node]))), 1e-8);
        var densities = new double[Line.Length * Line.Length];
        plane.Score([.. Line.SelectMany(x => Line.SelectMany(y => new[] { x.Node, y.Node }))], densities, null, null);
        Assert.Equal(1, Line.SelectMany(x => Line.Select(y => x.Weight * y.Weight)).Zip(densities, (w, d) => w * Math.Exp(d)).Sum(), 1e-7);
    }

    [Fact]
    public void ARowWithNothingObservedGetsTheWeightsAndTheMean()
    {
        var model = Simulation.Model(Simulation.Spec("sfe", 3, 2), 4);
        var (row, posteriors) = (Enumerable.Repeat(double.NaN, 4).ToArray(), new double[3]);
        Assert.Equal(0, model.LogDensity(row));
        Assert.Equal(2, model.Predict(row, posteriors));
        Assert.Equal(model.Components.Select(component => component.Weight), posteriors);
        model.Impute(row, row);
        Assert.All(row, (cell, j) => Assert.Equal(model.Components.Sum(component => component.Weight * component.GetMean()[j]), cell, 1e-12));
    }

    [Fact]
    public void RoundedWeightsCountAsSummingToOne()
    {
        var model = new SkewFactorModel(Enumerable.Repeat(new MixtureComponent(0.333333, [1e9, 0], new double[,] { { 1 }, { 1 } }, [1, 1], Tail.Normal), 3));
        double[] empty = [double.NaN, double.NaN], posteriors = new double[3];
        model.Predict(empty, posteriors);
        model.Impute(empty, empty);
        Assert.Equal(1, posteriors.Sum(), 1e-15);
        Assert.Equal(1e9, empty[0], 1e-6);
    }

    [Theory]
    [InlineData(1e-145)]
    [InlineData(1)]
    [InlineData(1e145)]
    public void ImputationIsFiniteUnderATailWithNoMoments(double unit)
    {
        MixtureComponent Component(double sign) => new(
            0.5, [0, 0, 0], new[,] { { unit }, { -unit }, { unit } }, [unit * unit, unit * unit, unit * unit], Tail.StudentT(0.001), drift: [0, 1e20 * sign * unit, sign * unit]);
        var model = new SkewFactorModel([Component(1), Component(-1)]);
        foreach (double cell in new[] { 0, unit, -1e60 * unit, 1e120 * unit, 1e300 })
        {
            double[] rows = [cell, double.NaN, double.NaN, cell, double.NaN, cell, double.NaN, double.NaN, double.NaN];
            model.Impute(rows, rows);
            Assert.All(rows, value => Assert.True(double.IsFinite(value), $"{value} at {cell}"));
        }
    }
}
