namespace SkewFactorNative;

/// <summary>Several models fitted to the same rows, and ranked.</summary>
public sealed class SelectionResult
{
    internal SelectionResult(FitResult best, InformationCriterion criterion, IReadOnlyList<SelectionCandidate> candidates) =>
        (Best, Criterion, Candidates) = (best, criterion, candidates);

    /// <summary>The fit with the lowest criterion.</summary>
    public FitResult Best { get; }

    /// <summary>What ranked the candidates.</summary>
    public InformationCriterion Criterion { get; }

    /// <summary>Every candidate, best first, with those that failed last.</summary>
    public IReadOnlyList<SelectionCandidate> Candidates { get; }
}
