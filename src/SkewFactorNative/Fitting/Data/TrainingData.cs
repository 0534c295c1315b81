using SkewFactorNative.Kernels;

namespace SkewFactorNative.Fitting.Data;

/// <summary>
/// The caller's rows, checked and indexed. Equal rows become one row with their summed weight, so a weight of 2 and a
/// row given twice lead to the same bits, and a component cannot pass off one repeated row as many.
/// </summary>
internal sealed class TrainingData
{
    private const double LargestCell = 1e100;

    public TrainingData(DataRows source, FitOptions options, WorkerTeam team, CancellationToken cancellation)
    {
        int n = source.Count, p = source.VariableCount;
        Require.That(n > 0, $"There are no rows to fit. Pass at least a few rows for each component.");
        Require.That(p is >= 1 and <= Limits.MaxVariables, $"A row must have from 1 to {Limits.MaxVariables} variables, but has {p}.");
        Require.That((options.Weights?.Count ?? n) == n, $"There are {n} rows but {options.Weights?.Count} weights. Give each row one.");
        Require.That((options.Labels?.Count ?? n) == n, $"There are {n} rows but {options.Labels?.Count} labels. Give each row one, or null.");
        Require.That(
            (options.Start?.Variables.Count ?? p) == p,
            $"The starting model has {options.Start?.Variables.Count} variables, but the rows have {p}. Start from a model of the same columns.");
        Names = [.. options.Variables ?? options.Start?.Variables ?? Enumerable.Range(1, p).Select(j => $"x{j}")];
        SkewFactorModel.CheckVariables(Names, p);
        MemoryBudget.CheckTable(n, p, copied: !source.IsFlat);

        ReadOnlyMemory<double> table = source.Flatten(cancellation);
        double[] weights = new double[n];
        Dictionary<string, int> classOf = new(StringComparer.Ordinal);
        int[] labels = new int[options.Labels is null ? 0 : n], patterns = new int[n];
        HashSet<int> distinct = new(n, RowIndex.ByCells(table, p, labels));
        Dictionary<int, int> patternOf = new(RowIndex.ByMissingCells(table, p));
        for (int i = 0; i < n; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double weight = options.Weights?[i] ?? 1;
            Require.That(weight is >= 0 and <= LargestCell, $"The weight of the row at index {i} is {weight}. Use a weight from 0 to 1e100.");
            if (weight == 0)
            {
                continue;
            }

            ReadOnlySpan<double> row = table.Span.Slice(i * p, p);
            int missing = FiniteCheck.All(row) ? 0 : CountMissing(row, i);
            GivenRows++;
            EmptyRows += missing == p ? 1 : 0;
            if (missing == p)
            {
                continue;
            }

            if (labels.Length > 0)
            {
                string? label = options.Labels![i];
                labels[i] = string.IsNullOrWhiteSpace(label) ? -1 : Number(classOf, label);
            }

            TotalWeight += weight;
            if (distinct.Add(i))
            {
                patterns[i] = missing == 0 ? 0 : 1 + Number(patternOf, i);
                weights[i] = weight;
            }
            else
            {
                distinct.TryGetValue(i, out int twin);
                weights[twin] += weight;
            }
        }

        Require.That(distinct.Count > 0, $"No row has both a positive weight and an observed cell, so there is nothing to fit.");
        WeightUnit = TotalWeight / distinct.Count;
        Classes = [.. classOf.Keys.Order(StringComparer.Ordinal)];
        Require.That(Classes.All(name => SkewFactorModel.IsWellFormed(name)), $"A label is not valid Unicode, so it could not be saved. Remove its lone surrogate.");
        int[] places = [.. Classes.Index().OrderBy(entry => classOf[entry.Item]).Select(entry => entry.Index)];
        IEnumerable<int> kept = Enumerable.Range(0, n).Where(i => weights[i] > 0);
        int[] order = [.. patternOf.Count == 0 ? kept : kept.OrderBy(i => patterns[i])];
        Rows = new TrainingRows(
            table,
            p,
            order,
            Array.ConvertAll(order, i => patterns[i]),
            Array.ConvertAll(order, i => weights[i] / WeightUnit),
            places.Length == 0 ? [] : Array.ConvertAll(order, i => labels[i] < 0 ? -1 : places[labels[i]]),
            rows => new ColumnScales(rows, Names, options.UniquenessFloor, team, cancellation));
    }

    /// <summary>The distinct rows, with weights that average 1.</summary>
    public TrainingRows Rows { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The known classes, in the order of their components.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>The rows of positive weight.</summary>
    public int GivenRows { get; }

    /// <summary>Those of them in which nothing is observed.</summary>
    public int EmptyRows { get; }

    /// <summary>The caller's weight on the rows in which something is observed.</summary>
    public double TotalWeight { get; }

    /// <summary>What a weight of 1 in <see cref="Rows"/> is in the caller's terms.</summary>
    public double WeightUnit { get; }

    /// <summary>A log-likelihood of <see cref="Rows"/> under the caller's weights.</summary>
    public double ToUserLogLikelihood(double logLikelihood) => logLikelihood * WeightUnit;

    /// <summary>Numbers keys in the order in which they first appear.</summary>
    private static int Number<TKey>(Dictionary<TKey, int> numbers, TKey key)
        where TKey : notnull => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];

    private int CountMissing(ReadOnlySpan<double> row, int index)
    {
        int missing = 0;
        for (int j = 0; j < row.Length; j++)
        {
            Require.That(
                !double.IsInfinity(row[j]),
                $"Variable '{Require.Excerpt(Names[j])}' is infinite in the row at index {index}. Use a finite value, or NaN for a missing one.");
            missing += double.IsNaN(row[j]) ? 1 : 0;
        }

        return missing;
    }
}
