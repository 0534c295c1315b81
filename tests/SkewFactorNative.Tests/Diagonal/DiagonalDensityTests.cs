using System.Globalization;
using System.Text.Json;
using SkewFactorNative.Inference.Diagonal;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Tests.Diagonal;

public sealed class DiagonalDensityTests
{
    private const double Tolerance = 1e-5;

    [Fact]
    public void MatchesTheReferenceRows()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Reference", "models", "diagonal-t");
        using JsonDocument file = JsonDocument.Parse(File.ReadAllText(path + ".json"));
        string[] lines = File.ReadAllLines(path + ".csv")[1..];
        Assert.NotEmpty(lines);
        foreach (string line in lines)
        {
            double[] cells = [.. line.Split(',').Select(cell => cell == "NA" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))];
            double[] terms = [.. file.RootElement.GetProperty("components").EnumerateArray()
                .Select(component => component.GetProperty("weight").GetDouble() * Math.Exp(Read(component).LogDensity(cells[..3])))];
            Assert.Equal(cells[3], Math.Log(terms.Sum()), Tolerance);
            Assert.Equal(cells[4], terms[0] / terms.Sum(), Tolerance);
        }
    }

    [Theory]
    [InlineData(1, 0, 1, 10)]
    [InlineData(1, 1, 0.3, 3)]
    [InlineData(1, 4, 4, 10)]
    [InlineData(2, 0, 1000, 2)]
    [InlineData(2, 1, 1, 10)]
    [InlineData(2, 1, 6, 1000)]
    [InlineData(2, 2, 1, 10)]
    [InlineData(2, 2, 1000, 3)]
    [InlineData(2, 2, 5, 50)]
    [InlineData(2, 2, 3e4, 3)]
    [InlineData(3, 2, 2.5, 10)]
    [InlineData(3, 3, 30, 10)]
    [InlineData(3, Limits.MaxDiagonalFactors, 5, 3)]
    public void MatchesTheUnrestrictedSkewT(int variables, int factors, double nu, double slant)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            DiagonalCase model = DiagonalCase.Random(variables, factors, nu, slant, seed);
            foreach (double[] row in new[] { model.Draw(seed), model.Against(2) })
            {
                Assert.Equal(SlowDensity.Dense(model, row), model.LogDensity(row), Tolerance);
            }
        }
    }

    [Theory]
    [InlineData(2, 1000)]
    [InlineData(2, 1e5)]
    [InlineData(3, 1000)]
    public void StaysCloseBeyondTheLimitOnNodes(int factors, double slant)
    {
        DiagonalCase model = DiagonalCase.Random(3, factors, 5, slant);
        foreach (double[] row in new[] { model.Draw(1), model.Against(2) })
        {
            Assert.Equal(SlowDensity.Dense(model, row), model.LogDensity(row), 2e-3);
        }
    }

    [Theory]
    [InlineData(4, 2, 3, -14)]
    [InlineData(10, 1, 5, -9)]
    [InlineData(32, 4, 2, -5)]
    public void DensityAndMeansMatchAPlainGrid(int variables, double nu, double slant, double logTauFrom)
    {
        DiagonalCase model = DiagonalCase.Random(variables, 1, nu, slant);
        double[] row = model.Draw(2);
        (double logDensity, double factor, double rootScale) = SlowDensity.Grid(model, row, logTauFrom, 0.04);
        RowResult result = model.Evaluate(row);
        Assert.Equal(logDensity, result.LogDensity, Tolerance);
        Assert.Equal(factor, result.Means[0], Tolerance * Math.Max(1, rootScale));
        Assert.Equal(1, result.RootScale / rootScale, Tolerance);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 1)]
    [InlineData(10, 2)]
    [InlineData(32, 2)]
    [InlineData(12, 3)]
    public void IntegratesToTheDensityWithoutTheCell(int variables, int factors)
    {
        const double Step = 0.1;
        DiagonalCase model = DiagonalCase.Random(variables, factors, 4, 2);
        double[] row = model.Draw(3);
        double middle = row[0], sum = 0;
        row[0] = double.NaN;
        double without = variables == 1 ? 0 : model.LogDensity(row);
        for (double s = -6; s < 6; s += Step)
        {
            row[0] = middle + Math.Sinh(s);
            sum += Step * Math.Cosh(s) * Math.Exp(model.LogDensity(row) - without);
        }

        Assert.Equal(1, sum, Tolerance);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(5, 0, 1000)]
    [InlineData(5, 2, 1)]
    [InlineData(11, 3, 1000)]
    [InlineData(3000, 2, 1)]
    [InlineData(3000, 1, 1000)]
    public void FarRowsFallByThePowerLaw(int variables, int factors, double nu)
    {
        DiagonalCase model = DiagonalCase.Random(variables, factors, nu, 10);
        foreach (int side in new[] { 1, -1 })
        {
            RowResult far = model.Evaluate(model.Against(side * 1e100));
            Assert.All(far.All, value => Assert.True(double.IsFinite(value)));
            Assert.Equal(model.LogDensity(model.Against(side * 1e20)) - ((nu + variables) * Math.Log(1e80)), far.LogDensity, Tolerance);
            Assert.True(double.IsFinite(model.LogDensity(model.Against(side * double.MaxValue))));
        }
    }

    [Theory]
    [InlineData(3, 1e9)]
    [InlineData(3, 1e12)]
    [InlineData(11, 1e12)]
    public void ApproachesNormalTails(int variables, double nu)
    {
        DiagonalCase model = DiagonalCase.Random(variables, 2, 1e8, 3);
        double[] row = model.Draw(1);
        RowResult expected = model.Evaluate(row);
        model.Nu = nu;
        RowResult result = model.Evaluate(row);
        Assert.All(result.All, (value, i) => Assert.Equal(expected.All[i], value, Tolerance));
        Assert.Equal(1, result.RootScale, Tolerance);
    }

    [Theory]
    [InlineData(1e-140)]
    [InlineData(1e140)]
    public void UnitsChangeOnlyTheJacobian(double unit)
    {
        DiagonalCase model = DiagonalCase.Random(5, 2, 4, 10);
        double[] row = model.Draw(1);
        double expected = model.LogDensity(row) - Math.Log(unit);
        foreach (double[] values in new[] { row, model.Location, model.Loadings, model.Skewness })
        {
            values[0] *= unit;
        }

        model.Loadings[model.Stride] *= unit;
        model.Uniquenesses[0] *= unit * unit;
        Assert.Equal(expected, model.LogDensity(row), 1e-9);
    }

    [Fact]
    public void AllocatesNothing()
    {
        DiagonalCase model = DiagonalCase.Random(11, 2, 5, 3);
        double[] row = model.Draw(1), means = new double[2];
        DiagonalMoments moments = new() { TauX = new double[2], TauXX = new double[4], PerVariable = new Planes(new double[64], 16) };
        long allocated = 0;
        for (int round = 0; round < 2; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            DiagonalIntegral.LogDensity(model.Component, row);
            DiagonalIntegral.Moments(model.Component, row, ref moments);
            DiagonalIntegral.Means(model.Component, row, means, out _);
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
    }

    [Fact]
    public void QuickProbitHasTenDigits()
    {
        for (double x = 0; x < 14; x += 0.003)
        {
            double bell = Math.Exp(-x * x / 2), tail = MathNet.Numerics.Distributions.Normal.CDF(0, 1, -x);
            Assert.Equal(1, Lanes128.First(QuickProbit.Bell<Lanes128>(x * x)) / bell, 6e-11);
            Assert.Equal(1, Lanes128.First(QuickProbit.ScaledTail<Lanes128>(x)) * bell / tail, 3e-11);
        }

        Assert.Equal(1, Lanes128.First(QuickProbit.ScaledTail<Lanes128>(1e30)) * 1e30 * Math.Sqrt(2 * Math.PI), 3e-11);
    }

    private static DiagonalCase Read(JsonElement component)
    {
        DiagonalCase model = new(3, 1, component.GetProperty("tail").GetProperty("nu").GetDouble());
        for (int j = 0; j < 3; j++)
        {
            model.Location[j] = component.GetProperty("location")[j].GetDouble();
            model.Loadings[j] = component.GetProperty("loadings")[j][0].GetDouble();
            model.Uniquenesses[j] = component.GetProperty("uniquenesses")[j].GetDouble();
            model.Skewness[j] = component.GetProperty("diagonalSkewness")[j].GetDouble();
        }

        return model;
    }
}
