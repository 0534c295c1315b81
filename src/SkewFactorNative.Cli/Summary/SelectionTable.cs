using SkewFactorNative.Cli.Insight;

namespace SkewFactorNative.Cli.Summary;

/// <summary>Every candidate on one line, best first. A candidate that failed or makes no sense gives its reason.</summary>
internal static class SelectionTable
{
    public static void Write(Page page, IReadOnlyList<CandidateRow> candidates, InformationCriterion criterion)
    {
        string name = criterion.Abbreviation();
        double best = criterion.Of(candidates[0].Fit!);
        List<string[]> rows = [["Candidate", "Log-lik.", "Params", name, "Behind", ""]];
        foreach (CandidateRow candidate in candidates)
        {
            rows.Add(candidate.Fit is FitResult fit
                ?
                [
                    candidate.Description,
                    $"{fit.LogLikelihood:F1}",
                    $"{fit.ParameterCount}",
                    $"{criterion.Of(fit):F1}",
                    rows.Count == 1 ? "best" : $"{criterion.Of(fit) - best:F1}",
                    !fit.Converged ? "not converged" : fit.Warnings.Count > 0 ? Wording.Count(fit.Warnings.Count, "warning") : "",
                ]
                : [candidate.Description]);
        }

        string[] lines = Page.Align(rows, "lrrrrl");
        page.WholeLine(lines[0], bold: true);
        for (int i = 0; i < candidates.Count; i++)
        {
            page.WholeLine(candidates[i].Fit is null ? $"{lines[i + 1]}{Page.Gap}failed: {candidates[i].Error}" : lines[i + 1]);
        }
    }
}
