using SkewFactorNative.Cli.Insight;
using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Report.Sections;

/// <summary>The candidates of a selection, as a plot and a table.</summary>
internal static class SelectionSection
{
    private const int MaxRows = 200;

    public static Markup? Write(SelectionResult? selection)
    {
        if (selection is null || selection.Candidates.Count < 2)
        {
            return null;
        }

        string criterion = selection.Criterion.Abbreviation();
        Func<FitResult, double> score = fit => selection.Criterion.Of(fit);
        FitResult[] fits = [.. selection.Candidates.Select(candidate => candidate.Fit).OfType<FitResult>()];
        string candidates = Wording.Count(selection.Candidates.Count, "candidate");
        Markup lead = $"<code>{selection.Best.Spec.ToString()}</code> has the lowest {criterion} of {candidates}.";
        lead.Add(AtTheEdge(selection, spec => spec.Components, "clusters"));
        lead.Add(AtTheEdge(selection, spec => spec.Factors, "factors"));
        lead.Add(fits.Length > 1 ? (Markup)$" The next best is {Numbers.Fixed(score(fits[1]) - score(fits[0]))} behind." : null);
        return $"<p>{lead}</p><div class=\"pair\">{Plot(fits, criterion, score)}</div>{Table(selection, criterion, score)}";
    }

    private static Markup? AtTheEdge(SelectionResult selection, Func<ModelSpec, int> size, string what)
    {
        int[] tried = [.. selection.Candidates.Select(candidate => size(candidate.Spec)).Distinct()];
        bool isLargest = tried.Length > 1 && size(selection.Best.Spec) == tried.Max();
        return isLargest ? (Markup)$" It has the most {what} tried, so more might do better." : null;
    }

    private static Markup Plot(FitResult[] fits, string criterion, Func<FitResult, double> score)
    {
        // Candidates that differ only along the horizontal axis are joined, and named by the rest of their description.
        bool Varies(Func<ModelSpec, int> size) => fits.DistinctBy(fit => size(fit.Spec)).Count() > 1;
        (string Title, string? Prefix, Func<FitResult, double> Of) across =
            Varies(spec => spec.Components) ? ("Clusters", "g=", fit => fit.Spec.Components)
            : Varies(spec => spec.Factors) ? ("Factors", "q=", fit => fit.Spec.Factors)
            : ("Parameters", null, fit => fit.ParameterCount);
        bool IsPlotted(string word) => across.Prefix is not null && word.StartsWith(across.Prefix, StringComparison.Ordinal);
        string Family(FitResult fit) => string.Join(' ', fit.Spec.ToString().Split(' ').Where(word => !IsPlotted(word)));
        IGrouping<string, FitResult>[] all = [.. fits.GroupBy(Family)];
        IGrouping<string, FitResult>[] series = [.. all.Take(Palette.Colours.Count).OrderBy(group => group.Key, StringComparer.Ordinal)];
        Point Place(FitResult fit) => new(across.Of(fit), score(fit));
        Point[] points = [.. series.SelectMany(group => group).Select(Place)];

        Chart chart = new(
            544,
            340,
            new Axis(across.Title, points.Min(point => point.X), points.Max(point => point.X), padding: 0.08) { IsWhole = true },
            new Axis($"{criterion} (lower is better)", points.Min(point => point.Y), points.Max(point => point.Y), padding: 0.1));
        foreach ((int index, IGrouping<string, FitResult> group) in series.Index())
        {
            chart.Line(group.Select(Place).OrderBy(point => point.X), Palette.Colour(index), "thin");
            foreach (FitResult fit in group)
            {
                chart.Mark(Place(fit), index, 4, isHollow: !fit.Converged);
            }
        }

        chart.Ring(Place(fits[0]), 9, "chosen");
        Markup legend = Html.Legend(series.Select((group, index) => (Markup)$"{Palette.Symbol(index)}{group.Key}"));
        return Html.Figure(
            $"{criterion} of the candidates",
            $"{chart.ToMarkup($"{criterion} of the candidates")}{legend}{Html.Omission(series.Length, all.Length, "kinds of model, the best")}",
            $"The ring marks the chosen model, and a hollow mark a fit that did not converge.");
    }

    private static Markup Table(SelectionResult selection, string criterion, Func<FitResult, double> score)
    {
        Markup Cells(SelectionCandidate candidate)
        {
            if (candidate.Fit is not { } fit)
            {
                return $"<td class=\"prose\" colspan=\"8\">Failed: {Html.Message(candidate.Error ?? "")}</td>";
            }

            double[] figures = [score(fit) - score(selection.Best), fit.Bic, fit.Icl, fit.Aic, fit.LogLikelihood];
            Markup cells = Markup.Each(figures, figure => $"<td>{Numbers.Fixed(figure)}</td>");
            string converged = fit.Converged ? "yes" : "no";
            return $"{cells}<td>{fit.ParameterCount:N0}</td><td class=\"left\">{converged}</td><td>{fit.Warnings.Count}</td>";
        }

        SelectionCandidate[] shown = [.. selection.Candidates.Take(MaxRows)];
        Markup Row(SelectionCandidate candidate) => $"""
            <tr class="{(candidate == shown[0] ? "chosen" : "")}"><td class="left">{candidate.Spec.ToString()}</td>{Cells(candidate)}</tr>

            """;
        Markup table = Html.Table(
            $"""
            <th class="left">Model</th><th>{criterion} behind</th><th>BIC</th><th>ICL</th><th>AIC</th><th>Log-likelihood</th><th>Parameters</th>
            <th class="left">Converged</th><th>Warnings</th>
            """,
            Markup.Each(shown, Row));
        return $"{table}{Html.Omission(shown.Length, selection.Candidates.Count, "candidates, the best")}";
    }
}
