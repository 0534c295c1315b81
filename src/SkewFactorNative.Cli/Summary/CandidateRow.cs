namespace SkewFactorNative.Cli.Summary;

/// <summary>One line of the selection table. A combination of options that makes no sense has no specification, only a reason.</summary>
internal sealed record CandidateRow(string Model, int Components, int Factors, string Description)
{
    public CandidateRow(ModelSpec spec)
        : this(spec.Name, spec.Components, spec.Factors, spec.ToString()) => Spec = spec;

    public ModelSpec? Spec { get; }

    public FitResult? Fit { get; init; }

    public string? Error { get; init; }
}
