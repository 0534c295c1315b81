using SkewFactorNative.Fitting;
using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Fitting.Steps;
using SkewFactorNative.Inference;
using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Fitting;

/// <summary>Fisher's identity: the gradient from the statistics is that of the log-likelihood, in every coordinate.</summary>
public class GradientTests
{
    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    public void WithCompleteRows(string family) => Check(family, missing: 0);

    [Theory]
    [MemberData(nameof(Simulation.Families), MemberType = typeof(Simulation))]
    public void WithMissingCellsWeightsAndLabels(string family) => Check(family, missing: 0.2);

    private static void Check(string family, double missing)
    {
        var spec = Simulation.Spec(family, 2, 2);
        var model = Simulation.Model(spec, 4);
        var (rows, clusters) = Simulation.Draw(Simulation.Model(spec, 4, seed: 5), 12);
        var options = missing == 0 ? new FitOptions() : new FitOptions
        {
            Weights = [.. rows.Select((_, i) => 0.5 + (i % 3))],
            Labels = [.. clusters.Select((k, i) => i % 4 == 0 ? $"{k}" : null)],
        };
        using var team = new WorkerTeam(1);
        var settings = new FitSettings(options, default);
        var data = new TrainingData(new DataRows(Simulation.RemoveCells(rows, missing)), options, team, default);
        var shape = new ModelShape(spec, 4);
        var parameters = ParameterConversion.FromComponents(shape, model.Components);
        var (pass, sums) = (new Pass(parameters, data.Rows, settings), new Statistics(shape, data.Rows));
        var coordinates = new FreeCoordinates(shape.Limits(1), data.Rows.Scales.LogFloors, settings);
        Parameters free = new(shape), gradient = new(shape), moved = new(shape);
        Assert.True(pass.Run(parameters, sums, null));
        coordinates.Gradient(parameters, sums, gradient, 0);
        coordinates.Gradient(parameters, sums, gradient, 1);
        FreeCoordinates.AverageShared(gradient);
        FreeCoordinates.ToFree(parameters, free);

        double LogLikelihood(int coordinate, double step)
        {
            var point = free.Clone();
            point.Values[coordinate] += step;
            FreeCoordinates.ScaleWeights(moved, coordinates.FromFree(point, moved, 0) + coordinates.FromFree(point, moved, 1));
            Assert.True(pass.Run(moved, sums, null));
            return sums.LogLikelihood;
        }

        // The diagonal integral is good to 1e-5, so it takes longer steps.
        var (step, tolerance) = shape.IsDiagonal ? (2e-3, 5e-3) : (1e-5, 2e-6);
        int[] used = [.. Enumerable.Range(0, free.Values.Length).Where(i => free.Values[i] != 0)];
        Assert.True(used.Length >= spec.CountParameters(4));
        foreach (int i in used)
        {
            double expected = (LogLikelihood(i, step) - LogLikelihood(i, -step)) / (2 * step);
            Assert.Equal(expected, gradient.Values[i], tolerance * Math.Max(1, Math.Abs(expected)));
        }
    }
}
