namespace SkewFactorNative.Cli.Report.Analysis;

/// <summary>
/// The exact distribution of a few variables within one cluster: the same model with the other variables' parameters
/// dropped.
/// </summary>
internal static class Marginal
{
    public static SkewFactorModel Of(SkewFactorModel model, int cluster, params int[] variables)
    {
        MixtureComponent component = model.Components[cluster];
        ModelSpec spec = model.Spec;

        // A diagonal skewness is an error skewness with a column for each variable, which is quicker to evaluate for one or two.
        double[,]? errorSkewness = spec.Skewness == Skewness.Diagonal
            ? Matrix(variables.Length, variables.Length, (i, j) => i == j ? component.DiagonalSkewness[variables[i]] : 0)
            : component.ErrorSkewness.IsEmpty ? null : RowsOf(component.ErrorSkewness, spec.ErrorSkew);
        double[,]? factorSkewness = component.FactorSkewness.IsEmpty
            ? null
            : Matrix(spec.Factors, spec.FactorSkew, (i, j) => component.FactorSkewness[(i * spec.FactorSkew) + j]);
        return new SkewFactorModel([
            new MixtureComponent(
                weight: 1,
                Pick(component.Location),
                RowsOf(component.Loadings, spec.Factors),
                Pick(component.Uniquenesses),
                component.Tail,
                factorSkewness,
                errorSkewness,
                drift: component.Drift.IsEmpty ? null : Pick(component.Drift)),
        ]);

        double[] Pick(IReadOnlyList<double> values) => Array.ConvertAll(variables, variable => values[variable]);

        double[,] RowsOf(IReadOnlyList<double> values, int columns) =>
            Matrix(variables.Length, columns, (i, j) => values[(variables[i] * columns) + j]);
    }

    public static double[] LogDensities(SkewFactorModel marginal, ReadOnlySpan<double> points)
    {
        double[] logDensities = new double[points.Length / marginal.Variables.Count];
        marginal.Score(points, logDensities, [], []);
        return logDensities;
    }

    /// <summary>For each cluster, its weight times its density of one variable at the points. These sum to the model's density.</summary>
    public static double[][] WeightedDensities(SkewFactorModel model, int variable, double[] points) =>
    [
        .. model.Components.Select((component, cluster) =>
            Array.ConvertAll(LogDensities(Of(model, cluster, variable), points), log => component.Weight * Math.Exp(log))),
    ];

    private static double[,] Matrix(int rows, int columns, Func<int, int, double> value)
    {
        double[,] matrix = new double[rows, columns];
        for (int i = 0; i < matrix.Length; i++)
        {
            matrix[i / columns, i % columns] = value(i / columns, i % columns);
        }

        return matrix;
    }
}
