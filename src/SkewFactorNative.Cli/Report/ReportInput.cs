namespace SkewFactorNative.Cli.Report;

/// <summary>What a report is about.</summary>
/// <param name="Title">The page's heading, usually the data file's name.</param>
/// <param name="Model">The model to show.</param>
/// <param name="Rows">The rows, flat, in the model's variable order, with NaN for a missing cell.</param>
/// <param name="LineNumbers">Each row's line in the data file.</param>
/// <param name="Fit">The fit that gave the model, or null for a model read from a file.</param>
/// <param name="Selection">The candidates that the model was chosen from, if any.</param>
/// <param name="Truth">Each row's known class (null or blank where unknown), if any.</param>
internal sealed record ReportInput(
    string Title,
    SkewFactorModel Model,
    ReadOnlyMemory<double> Rows,
    IReadOnlyList<long> LineNumbers,
    FitResult? Fit,
    SelectionResult? Selection,
    IReadOnlyList<string?>? Truth)
{
    /// <summary>
    /// The fit's options. The symmetric model that the skewness is judged against gets the same weights, labels and threads.
    /// </summary>
    public FitOptions? Options { get; init; }

    /// <summary>The doubts that reading the table raised.</summary>
    public IReadOnlyList<string> TableWarnings { get; init; } = [];

    /// <summary>Stops the fit of that symmetric model.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>This input less the rows of weight 0, which took no part in the fit.</summary>
    public ReportInput WithoutIgnoredRows()
    {
        if (Options?.Weights is not { } weights || !weights.Contains(0))
        {
            return this;
        }

        int p = Model.Variables.Count;
        int[] kept = [.. Enumerable.Range(0, weights.Count).Where(row => weights[row] > 0)];
        double[] rows = new double[kept.Length * p];
        for (int i = 0; i < kept.Length; i++)
        {
            Rows.Span.Slice(kept[i] * p, p).CopyTo(rows.AsSpan(i * p));
        }

        T[]? Keep<T>(IReadOnlyList<T>? values) => values is null ? null : Array.ConvertAll(kept, row => values[row]);
        FitOptions options = Options with { Weights = Keep(weights), Labels = Keep(Options.Labels) };
        return this with { Rows = rows, LineNumbers = Keep(LineNumbers)!, Truth = Keep(Truth), Options = options };
    }
}
