namespace SkewFactorNative;

/// <summary>One model tried in a selection: its fit, or why it has none.</summary>
public sealed class SelectionCandidate
{
    internal SelectionCandidate(ModelSpec spec, FitResult? fit, string? error) => (Spec, Fit, Error) = (spec, fit, error);

    /// <summary>What was tried.</summary>
    public ModelSpec Spec { get; }

    /// <summary>The fit, or null if it failed.</summary>
    public FitResult? Fit { get; }

    /// <summary>Why the fit failed, or null.</summary>
    public string? Error { get; }
}
