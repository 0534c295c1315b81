using MathNet.Numerics;

namespace SkewFactorNative.Tests.Diagonal;

public sealed class DiagonalMomentTests
{
    [Theory]
    [InlineData(3, 0, 1, 10)]
    [InlineData(3, 1, 1, 10)]
    [InlineData(5, 2, 3, 0)]
    [InlineData(11, 2, 8, 10)]
    [InlineData(11, 2, 1000, 1)]
    [InlineData(12, 3, 5, 3)]
    [InlineData(12, 4, 5, 1)]
    [InlineData(500, 1, 5, 5)]
    public void MomentsGiveTheGradient(int variables, int factors, double nu, double slant)
    {
        DiagonalCase model = DiagonalCase.Random(variables, factors, nu, slant);
        double[] row = model.Draw(5);
        row[1] = double.NaN;
        RowResult result = model.Evaluate(row);
        Assert.Equal(model.LogDensity(row), result.LogDensity);
        Assert.All(result.PerVariable, plane => Assert.All(plane[variables..].Append(plane[1]), value => Assert.Equal(0, value)));
        foreach (int j in new[] { 0, variables - 1 })
        {
            // Variable j regresses on h = (1, X, U), and each score is a moment of the residual.
            double residual = row[j] - model.Location[j], uniqueness = model.Uniquenesses[j], deviation = Math.Sqrt(uniqueness);
            (double[] Values, int Index)[] places =
                [(model.Location, j), .. Enumerable.Range(0, factors).Select(a => (model.Loadings, (a * model.Stride) + j)), (model.Skewness, j)];
            double[] weights = [residual, .. places[1..].Select(place => -place.Values[place.Index])];
            double squares = 0;
            for (int a = 0; a < places.Length; a++)
            {
                double moment = weights.Select((weight, b) => weight * Moment(result, j, Math.Max(a, b), Math.Min(a, b))).Sum();
                squares += weights[a] * moment;
                (double[] values, int index) = places[a];
                double start = values[index];
                AssertSlope(moment / deviation, model, row, step => values[index] = start + (step * deviation));
            }

            AssertSlope(((squares / uniqueness) - 1) / 2, model, row, step => model.Uniquenesses[j] = uniqueness * Math.Exp(step));
        }

        double score = nu / 2 * (Math.Log(nu / 2) + 1 - SpecialFunctions.DiGamma(nu / 2) + result.LogTau - result.Tau);
        AssertSlope(score, model, row, step => model.Nu = nu * Math.Exp(step));
    }

    [Fact]
    public void MeansHaveStandInsWhereTheTailIsTooHeavy()
    {
        DiagonalCase model = DiagonalCase.Random(1, 1, 1e-3, 2);
        Assert.All(model.Evaluate([0.5]).All, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void FactorMeansTurnWithTheLoadings()
    {
        DiagonalCase line = DiagonalCase.Random(6, 1, 3, 4), turned = new(6, 3, 3);
        double[] direction = [2.0 / 7, -3.0 / 7, 6.0 / 7], row = line.Draw(1);
        line.Location.CopyTo(turned.Location, 0);
        line.Uniquenesses.CopyTo(turned.Uniquenesses, 0);
        line.Skewness.CopyTo(turned.Skewness, 0);
        direction.SelectMany(entry => line.Loadings.Select(loading => entry * loading)).ToArray().CopyTo(turned.Loadings, 0);
        double mean = line.Evaluate(row).Means[0];
        Assert.All(turned.Evaluate(row).Means, (value, a) => Assert.Equal(direction[a] * mean, value, 1e-5));
    }

    [Fact]
    public void TheDensityHasNoVisibleSteps()
    {
        DiagonalCase model = DiagonalCase.Random(11, 2, 5, 10);
        double[] row = model.Draw(1), values = new double[500];
        for (int i = 0; i < values.Length; i++)
        {
            model.Loadings[0] += 2e-4;
            model.Location[2] += 2e-4;
            values[i] = model.LogDensity(row);
        }

        for (int i = 3; i < values.Length; i++)
        {
            Assert.Equal(0, values[i] - (3 * values[i - 1]) + (3 * values[i - 2]) - values[i - 3], 2e-7);
        }
    }

    /// <summary>E τ hₐ h_b for b ≤ a.</summary>
    private static double Moment(RowResult result, int variable, int a, int b) => (a, b) switch
    {
        _ when a > result.TauX.Length => result.PerVariable[b][variable],
        (0, _) => result.Tau,
        (_, 0) => result.TauX[a - 1],
        _ => result.TauXX[((a - 1) * result.TauX.Length) + b - 1],
    };

    private static void AssertSlope(double expected, DiagonalCase model, double[] row, Action<double> move)
    {
        const double Step = 3e-3;
        move(Step);
        double above = model.LogDensity(row);
        move(-Step);
        double below = model.LogDensity(row);
        move(0);
        Assert.Equal(expected, (above - below) / (2 * Step), 5e-5 * Math.Max(1, Math.Abs(expected)));
    }
}
