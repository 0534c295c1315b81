namespace SkewFactorNative.Cli.Report.Analysis;

/// <summary>A skew model and a symmetric one on the same rows, to judge whether the skewness pays for its parameters.</summary>
/// <param name="Skew">The skew model, or null if none was fitted.</param>
/// <param name="Symmetric">The symmetric model, or null if none could be fitted.</param>
/// <param name="Basis">A sentence on where the two come from, or on why one is lacking.</param>
internal sealed record SkewnessComparison(SkewnessComparison.Entry? Skew, SkewnessComparison.Entry? Symmetric, string Basis)
{
    /// <summary>The most rows × variables × clusters × (factors + 2) for which a saved model's report fits a symmetric model.</summary>
    private const double MaxWork = 2e8;

    /// <summary>How much lower the skew model's BIC is, if there are both.</summary>
    public double? Gain => Symmetric?.Bic - Skew?.Bic;

    public static SkewnessComparison Of(ReportInput input, RowScores scores)
    {
        FitResult[] fits = [.. (input.Selection?.Candidates ?? []).Select(candidate => candidate.Fit).OfType<FitResult>().OrderBy(fit => fit.Bic)];
        if (fits.FirstOrDefault(fit => !IsSymmetric(fit.Spec)) is { } skew && fits.FirstOrDefault(fit => IsSymmetric(fit.Spec)) is { } symmetric)
        {
            return new(Entry.Of(skew), Entry.Of(symmetric), "These are the best skew and the best symmetric candidate of the selection.");
        }

        ModelSpec spec = input.Model.Spec;
        Entry own = input.Fit is { } result ? Entry.Of(result) : Entry.Of(input.Model, scores);
        if (IsSymmetric(spec))
        {
            return new(null, own, "No skew model was fitted.");
        }

        if (input.Fit is null && (double)input.Rows.Length * spec.Components * (spec.Factors + 2) > MaxWork)
        {
            return new(own, null, "The data are too large to fit a symmetric model in passing. Fit one with --model mtfa, and compare the BIC.");
        }

        try
        {
            string caveat = input.Fit is null ? " If the saved model was fitted to other rows, that favours the symmetric one." : "";
            string basis = $"The symmetric model was fitted to these rows for this report, with as many clusters and factors.{caveat}";
            return new(own, Entry.Of(FitSymmetric(input)), basis);
        }
        catch (Exception error) when (error is FitFailedException or ArgumentException or InsufficientMemoryException)
        {
            return new(own, null, $"A symmetric model could not be fitted for comparison: {error.Message}");
        }
    }

    private static bool IsSymmetric(ModelSpec spec) => spec.Skewness == Skewness.None;

    private static FitResult FitSymmetric(ReportInput input)
    {
        ModelSpec skew = input.Model.Spec;
        ModelSpec spec = ModelSpec.Symmetric(skew.Components, skew.Factors, skew.TailFamily).WithShared(skew.Shared);
        FitOptions options = (input.Options ?? new FitOptions()) with { Start = null, Progress = null, Variables = input.Model.Variables };
        DataRows rows = new(input.Rows, input.Model.Variables.Count);
        return SkewFactorMixture.Fit(rows, skew.FixedTail is { } tail ? spec.WithFixedTail(tail) : spec, options, input.Cancellation);
    }

    /// <summary>One side of the comparison. <paramref name="StoppedEarly"/> says that its fit is known not to have converged.</summary>
    internal sealed record Entry(SkewFactorModel Model, double LogLikelihood, long Parameters, double Bic, bool StoppedEarly)
    {
        public static Entry Of(FitResult fit) => new(fit.Model, fit.LogLikelihood, fit.ParameterCount, fit.Bic, !fit.Converged);

        public static Entry Of(SkewFactorModel model, RowScores scores)
        {
            double logLikelihood = scores.LogDensities.Sum();
            long parameters = model.Spec.CountParameters(model.Variables.Count);
            return new(model, logLikelihood, parameters, (-2 * logLikelihood) + (parameters * Math.Log(scores.Count)), StoppedEarly: false);
        }
    }
}
