using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Scoring;

/// <summary>A lone row has its components in lanes, and a batch its rows. Each checks the other.</summary>
public class LoneRowTests
{
    private static readonly double[] Degrees = [0.01, 4.5, 3000, 0.6, 11, 1e9, 2];

    [Theory]
    [InlineData("mfa")]
    [InlineData("mtfa")]
    [InlineData("se")]
    [InlineData("sf")]
    [InlineData("sfe")]
    [InlineData("se s=2")]
    [InlineData("se normal")]
    [InlineData("sfe normal")]
    [InlineData("sf normal r=2")]
    public void AgreesWithABatchWhateverItsNeighboursInTheRegister(string family)
    {
        for (int g = 1; g <= 10; g++)
        {
            int p = 3 + (g * 5 % 17);
            var drawn = Simulation.Model(Simulation.Spec(family, g, 2), p, separation: g % 3, seed: g);
            var model = new SkewFactorModel(drawn.Components.Select((component, k) => WithDegrees(component, Degrees[(g + k) % Degrees.Length])));
            double[][] rows = [.. Simulation.Draw(drawn, 40).Rows.Select((row, i) => row.Select(cell => cell * (i % 4 == 0 ? -i : 1)).ToArray())];
            var (densities, posteriors, own) = (new double[40], new double[40 * g], new double[g]);
            model.Score(rows.Flat(), densities, null, posteriors);
            for (int i = 0; i < rows.Length; i++)
            {
                double tolerance = 1e-11 * Math.Max(Math.Abs(densities[i]), 1);
                model.Predict(rows[i], own);
                Assert.Equal(densities[i], model.LogDensity(rows[i]), tolerance);
                Assert.Equal(posteriors[(i * g)..((i + 1) * g)], own, (a, b) => Math.Abs(a - b) <= tolerance);
            }

            foreach (double far in new[] { 1e9, -1e100, 1e160, -double.MaxValue })
            {
                double[] row = [far, .. rows[1][1..]];
                model.Predict(row, own);
                Assert.InRange(model.LogDensity(row), double.MinValue, model.LogDensity(rows[1]));
                Assert.Equal(1, own.Sum(), 1e-12);
            }
        }
    }

    private static MixtureComponent WithDegrees(MixtureComponent component, double degrees)
    {
        double[,] Matrix(IReadOnlyList<double> values, int rows)
        {
            var matrix = new double[rows, values.Count / rows];
            Buffer.BlockCopy(values.ToArray(), 0, matrix, 0, values.Count * sizeof(double));
            return values.Count == 0 ? null : matrix;
        }

        int p = component.Location.Length;
        return new MixtureComponent(
            component.Weight, [.. component.Location], Matrix(component.Loadings, p), [.. component.Uniquenesses],
            component.Tail.Nu is null ? component.Tail : Tail.StudentT(degrees), Matrix(component.FactorSkewness, 2), Matrix(component.ErrorSkewness, p));
    }
}
