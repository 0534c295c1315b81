using SkewFactorNative.Cli.Report.Analysis;
using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Report.Sections;

/// <summary>The least likely rows by line number, with the cells that stand out in each.</summary>
internal static class UnlikelyRowsSection
{
    private const double StandsOut = 2.5;

    public static Markup Write(Findings findings)
    {
        Markup head = $"""
            <th>Line</th><th class="left">Cluster</th>{(findings.Input.Truth is null ? null : (Markup)$"<th class=\"left\">Class</th>")}
            <th>Log density</th><th>Rarity</th><th class="left">Cells that stand out (standard deviations from the cluster's median)</th>
            """;
        string gaps = findings.Typicality.MissingCells > 0
            ? " A log density is that of the row's observed cells, and the order allows for the missing ones."
            : "";
        return $"""
            {Html.Table(head, Markup.Each(findings.LeastLikely, row => Row(findings, row)))}
            <p class="note">Rarity is how often the model gives a row as unlikely. Among {findings.Scores.Count:N0} rows, about one is rarer than
            1 in {findings.Scores.Count:N0} by chance.{gaps}</p>
            """;
    }

    private static Markup Row(Findings findings, int row)
    {
        double share = findings.Typicality.Share(row);
        double step = Math.Pow(10, Math.Floor(-Math.Log10(share)) - 1);
        string rarity = share > 0
            ? $"1 in {Numbers.ToStep(Math.Round(1 / share / step) * step, step)}"
            : $"under 1 in {Numbers.Fixed(findings.Typicality.Draws, 0)}";
        Markup? known = findings.Input.Truth is { } truth ? (Markup)$"<td class=\"left\">{TextFit.Name(truth[row] ?? "", 120)}</td>" : null;
        return $"""
            <tr><td>{findings.Input.LineNumbers[row]}</td><td class="left">{findings.Name(findings.Scores.Clusters[row], 100)}</td>{known}
            <td>{Numbers.Fixed(findings.Scores.LogDensities[row])}</td><td>{rarity}</td><td class="prose">{Cells(findings, row)}</td></tr>

            """;
    }

    private static Markup Cells(Findings findings, int row)
    {
        int cluster = findings.Scores.Clusters[row];
        double Scale(int variable) =>
            findings.Profiles[cluster, variable] is { Count: >= 10, Spread: > 0 } profile ? profile.Spread : findings.Profiles.Scale(variable);
        double Distance(int variable) => (findings.Cell(row, variable) - findings.Centre(cluster, variable)) / Scale(variable);
        double Size(int variable) => Math.Abs(Distance(variable));
        int[] variables = [.. findings.Telling.Where(variable => Size(variable) >= StandsOut).OrderByDescending(Size).Take(2)];
        if (variables.Length == 0)
        {
            return $"{(findings.Typicality.IsOutlying(row) ? "none alone: the combination is unusual" : "none")}";
        }

        return Markup.Each(variables, variable => $"""
            <span class="item">{TextFit.Name(findings.Model.Variables[variable])} =
            {Numbers.Measured(findings.Cell(row, variable), Scale(variable))} <small>({Numbers.Signed(Distance(variable))})</small></span>
            """);
    }
}
