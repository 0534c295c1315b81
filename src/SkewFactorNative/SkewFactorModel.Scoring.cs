using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SkewFactorNative.Fitting;
using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative;

// Every method here takes NaN as a missing cell, takes no lock, and allocates nothing once its thread has made such a call with as many rows.
public sealed partial class SkewFactorModel
{
    private PreparedModel _prepared = null!;

    /// <summary>The log of the mixture's density at one row. Low values mark anomalies.</summary>
    /// <param name="row">A value for each variable. NaN is a missing cell, and the density is then that of the other cells.</param>
    /// <returns>A finite number: 0 if nothing is observed.</returns>
    /// <exception cref="ArgumentException">The row has the wrong length or an infinite value.</exception>
    [OverloadResolutionPriority(1)]
    public double LogDensity(ReadOnlySpan<double> row)
    {
        double logDensity = 0;
        new RowScoring { Model = _prepared, LogDensities = new Span<double>(ref logDensity) }.Run(row, CheckRow(row));
        return logDensity;
    }

    /// <summary>The most probable component of one row, from 0.</summary>
    /// <param name="row">A value for each variable, or NaN for a missing cell.</param>
    /// <exception cref="ArgumentException">The row has the wrong length or an infinite value.</exception>
    [OverloadResolutionPriority(1)]
    public int Predict(ReadOnlySpan<double> row) => Predict(row, default);

    /// <summary>The most probable component of one row, from 0, and the probability of each.</summary>
    /// <param name="row">A value for each variable, or NaN for a missing cell.</param>
    /// <param name="posteriors">Receives a probability for each component, unless it is empty.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or the row has an infinite value.</exception>
    [OverloadResolutionPriority(1)]
    public int Predict(ReadOnlySpan<double> row, Span<double> posteriors)
    {
        int component = 0;
        CheckDestination(posteriors.Length, 1, _prepared.Shape.Components, optional: true, nameof(posteriors));
        new RowScoring { Model = _prepared, Components = new Span<int>(ref component), Posteriors = posteriors }.Run(row, CheckRow(row));
        return component;
    }

    /// <summary>Scores any number of rows on the calling thread. A destination that is empty is skipped.</summary>
    /// <param name="rows">The rows, one after another, with NaN for a missing cell.</param>
    /// <param name="logDensities">Receives each row's log density.</param>
    /// <param name="components">Receives each row's most probable component, from 0.</param>
    /// <param name="posteriors">Receives, row after row, a probability for each component.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or a value is infinite. Nothing has been written.</exception>
    [OverloadResolutionPriority(1)]
    public void Score(ReadOnlySpan<double> rows, Span<double> logDensities, Span<int> components, Span<double> posteriors)
    {
        int count = CountRows(rows);
        CheckDestination(logDensities.Length, count, 1, optional: true, nameof(logDensities));
        CheckDestination(components.Length, count, 1, optional: true, nameof(components));
        CheckDestination(posteriors.Length, count, _prepared.Shape.Components, optional: true, nameof(posteriors));
        new RowScoring { Model = _prepared, LogDensities = logDensities, Components = components, Posteriors = posteriors }
            .Run(rows, CheckCells(rows, nameof(rows)));
    }

    /// <summary>The factor scores E[X | y] of any number of rows, each in its most probable component.</summary>
    /// <param name="rows">The rows, one after another, with NaN for a missing cell.</param>
    /// <param name="scores">Receives, row after row, a score for each factor.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or a value is infinite. Nothing has been written.</exception>
    [OverloadResolutionPriority(1)]
    public void FactorScores(ReadOnlySpan<double> rows, Span<double> scores)
    {
        CheckDestination(scores.Length, CountRows(rows), _prepared.Shape.Factors, optional: false, nameof(scores));
        new RowScoring { Model = _prepared, FactorScores = scores }.Run(rows, CheckCells(rows, nameof(rows)));
    }

    /// <summary>Copies any number of rows, filling each missing cell with its mean given the row's other cells.</summary>
    /// <param name="rows">The rows, one after another, with NaN for a missing cell.</param>
    /// <param name="completed">Receives the rows. It may be <paramref name="rows"/> itself.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or a value is infinite. Nothing has been written.</exception>
    [OverloadResolutionPriority(1)]
    public void Impute(ReadOnlySpan<double> rows, Span<double> completed)
    {
        CheckDestination(completed.Length, CountRows(rows), _prepared.Shape.Variables, optional: false, nameof(completed));
        bool complete = CheckCells(rows, nameof(rows));
        rows.CopyTo(completed);
        if (!complete)
        {
            new RowScoring { Model = _prepared, Completed = completed }.Run(completed, complete);
        }
    }

    /// <inheritdoc cref="LogDensity(ReadOnlySpan{double})"/>
    public double LogDensity(double[] row) => LogDensity(NotNull(row, nameof(row)));

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public int Predict(double[] row) => Predict(NotNull(row, nameof(row)));

    /// <inheritdoc cref="Predict(ReadOnlySpan{double}, Span{double})"/>
    public int Predict(double[] row, double[]? posteriors) => Predict(NotNull(row, nameof(row)), posteriors.AsSpan());

    /// <inheritdoc cref="Score(ReadOnlySpan{double}, Span{double}, Span{int}, Span{double})"/>
    public void Score(double[] rows, double[]? logDensities, int[]? components, double[]? posteriors) =>
        Score(NotNull(rows, nameof(rows)), logDensities.AsSpan(), components.AsSpan(), posteriors.AsSpan());

    /// <inheritdoc cref="FactorScores(ReadOnlySpan{double}, Span{double})"/>
    public void FactorScores(double[] rows, double[] scores) => FactorScores(NotNull(rows, nameof(rows)), scores.AsSpan());

    /// <inheritdoc cref="Impute(ReadOnlySpan{double}, Span{double})"/>
    public void Impute(double[] rows, double[] completed) => Impute(NotNull(rows, nameof(rows)), completed.AsSpan());

    private static ReadOnlySpan<double> NotNull(double[] values, string name) => values ?? throw new ArgumentNullException(name);

    private static void CheckDestination(int length, int rows, int perRow, bool optional, string name)
    {
        if (length != (long)rows * perRow && !(optional && length == 0))
        {
            Refuse($"The destination has room for {length} values, but {rows} row(s) give {perRow} each. Pass one of length {(long)rows * perRow}.", name);
        }
    }

    [DoesNotReturn]
    private static void Refuse(string message, string name) => throw new ArgumentException(message, name);

    partial void PrepareScoring()
    {
        ModelShape shape = new(Spec, Variables.Count);
        MemoryBudget.CheckScoring(shape);
        Parameters parameters = ParameterConversion.FromComponents(shape, Components);
        _prepared = new PreparedModel(parameters);
        if (!_prepared.Prepare(parameters, LinearAlgebra.Managed))
        {
            Refuse("A component's loadings or skewness are too large beside its uniquenesses to compute with. Raise the uniquenesses.", "components");
        }

        _prepared.Lanes = ComponentLanes.For(_prepared);
    }

    private bool CheckRow(ReadOnlySpan<double> row)
    {
        if (row.Length != _prepared.Shape.Variables)
        {
            Refuse($"The row has {row.Length} values, but the model has {Variables.Count} variables. Pass one value for each, or NaN.", nameof(row));
        }

        return CheckCells(row, nameof(row));
    }

    private int CountRows(ReadOnlySpan<double> rows)
    {
        (int count, int rest) = Math.DivRem(rows.Length, _prepared.Shape.Variables);
        if (rest != 0)
        {
            Refuse($"{rows.Length} values are not whole rows of the model's {Variables.Count} variables. Pass one value for each, or NaN.", nameof(rows));
        }

        return count;
    }

    /// <summary>Refuses infinite cells, and tells whether none is missing.</summary>
    private bool CheckCells(ReadOnlySpan<double> rows, string name)
    {
        if (FiniteCheck.All(rows))
        {
            return true;
        }

        for (int i = 0; i < rows.Length; i++)
        {
            if (double.IsInfinity(rows[i]))
            {
                (int row, int variable) = Math.DivRem(i, Variables.Count);
                Refuse($"Variable '{Variables[variable]}' is infinite in the row at index {row}. Pass a finite value, or NaN for a missing one.", name);
            }
        }

        return false;
    }
}
