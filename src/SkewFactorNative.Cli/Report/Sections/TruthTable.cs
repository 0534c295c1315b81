using SkewFactorNative.Cli.Report.Analysis;
using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Report.Sections;

/// <summary>The known classes against the clusters.</summary>
internal static class TruthTable
{
    private const int MaxClasses = 30;

    public static Markup? Write(Findings findings)
    {
        IReadOnlyList<string?> truth = findings.Input.Truth ?? [];
        IGrouping<string, int>[] classes =
        [
            .. Enumerable.Range(0, truth.Count)
                .Where(row => !string.IsNullOrWhiteSpace(truth[row]))
                .GroupBy(row => truth[row]!, row => findings.Scores.Clusters[row])
                .OrderByDescending(group => group.Count()),
        ];
        if (classes.Length == 0)
        {
            return null;
        }

        IGrouping<string, int>[] shown = [.. classes.Take(MaxClasses)];
        Dictionary<int, int>[] counts = [.. shown.Select(group => group.CountBy(cluster => cluster).ToDictionary())];
        HeatMap.Cell Count(int cluster, int known) =>
            new(Numbers.Fixed(counts[known].GetValueOrDefault(cluster), 0), -0.7 * counts[known].GetValueOrDefault(cluster) / shown[known].Count());
        HeatMap.Group[] groups =
            [.. findings.Shown.Select(cluster => new HeatMap.Group(findings.Name(cluster, 80), [new("", known => Count(cluster, known))]))];
        Markup table = HeatMap.Draw([.. shown.Select(group => group.Key)], [.. Enumerable.Range(0, shown.Length)], groups, maxColumns: 14);
        return Html.Figure(
            "Known classes against the clusters",
            $"{table}{Html.Omission(shown.Length, classes.Length, "classes, the largest")}",
            $"Rows of each class in each cluster, darker for a larger share of the class.");
    }
}
