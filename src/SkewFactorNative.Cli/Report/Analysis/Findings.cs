using SkewFactorNative.Cli.Insight;
using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Report.Analysis;

/// <summary>What the sections of a report have in common, worked out once.</summary>
internal sealed class Findings
{
    private const int LeastLikelyRows = 20;
    private const int DrawnRows = 3000;
    private const int DrawnPerCluster = 30;
    private const int MaxShownClusters = 42;

    private readonly int _variables;

    public Findings(ReportInput input)
    {
        Input = input;
        _variables = Model.Variables.Count;
        int g = Model.Components.Count;
        ParallelOptions threads = new() { MaxDegreeOfParallelism = input.Options?.MaxThreads ?? -1, CancellationToken = input.Cancellation };
        Scores = new RowScores(Model, input.Rows, threads);
        Typicality = new Typicality(Model, input.Rows.Span, Scores, threads);
        Profiles = new ClusterProfiles(input.Rows.Span, _variables, Scores.Clusters, g);
        Contrasts = Insight.Contrasts.Find(Profiles);
        LeastLikely = Typicality.LeastLikely(LeastLikelyRows);
        BySize = [.. Enumerable.Range(0, g).OrderByDescending(cluster => Profiles.Sizes[cluster])];

        int floor = Math.Clamp(DrawnRows / g, 1, DrawnPerCluster);
        IEnumerable<int> quotas = Profiles.Sizes.Select(size => Math.Max(floor, (int)((long)size * DrawnRows / Scores.Count)));
        Drawn = [.. RowSample.ByCluster(Scores.Clusters, Profiles.Sizes, quotas).Union(LeastLikely)];
        Telling = RankVariables();
        Comparison = SkewnessComparison.Of(input, Scores);
    }

    public ReportInput Input { get; }

    public SkewFactorModel Model => Input.Model;

    public RowScores Scores { get; }

    public Typicality Typicality { get; }

    public ClusterProfiles Profiles { get; }

    public IReadOnlyList<IReadOnlyList<Contrast>> Contrasts { get; }

    public SkewnessComparison Comparison { get; }

    /// <summary>The rows that are listed as the least likely.</summary>
    public IReadOnlyList<int> LeastLikely { get; }

    /// <summary>The rows that the maps show: all, or a sample that leaves out no cluster and none of the least likely.</summary>
    public IReadOnlyList<int> Drawn { get; }

    /// <summary>The clusters, largest first.</summary>
    public IReadOnlyList<int> BySize { get; }

    /// <summary>The clusters that tables and legends have room for.</summary>
    public IReadOnlyList<int> Shown => Largest(MaxShownClusters);

    /// <summary>
    /// The variables that vary: each cluster's most telling in turn, then the others by how much the factors explain of them.
    /// </summary>
    public IReadOnlyList<int> Telling { get; }

    public IEnumerable<int> Rows => Enumerable.Range(0, Scores.Count);

    /// <summary>The largest clusters, in the model's order.</summary>
    public IReadOnlyList<int> Largest(int count) => [.. BySize.Take(count).Order()];

    public double Cell(int row, int variable) => Input.Rows.Span[(row * _variables) + variable];

    public double Weight(int row) => Input.Options?.Weights?[row] ?? 1;

    /// <summary>The cluster's median, or the model's location where it has no observed cell.</summary>
    public double Centre(int cluster, int variable) =>
        Profiles[cluster, variable] is { Count: > 0 } profile ? profile.Median : Model.Components[cluster].Location[variable];

    public Axis AxisOf(int variable, double padding) => AxisOf(Model.Variables[variable], row => Cell(row, variable), padding);

    public Axis AxisOf(string title, Func<int, double> valueOfRow, double padding) =>
        Axis.Robust(title, Drawn.GroupBy(row => Scores.Clusters[row], valueOfRow), padding);

    /// <summary>A cluster's symbol and number, with its class name if the model has one.</summary>
    public Markup Name(int cluster, double width = 160)
    {
        Markup? className = Model.ClassNames.Count > 0 ? (Markup)$" {TextFit.Name(Model.ClassNames[cluster], width)}" : null;
        return $"<span class=\"name\">{Palette.Symbol(cluster)}{cluster + 1}{className}</span>";
    }

    private int[] RankVariables()
    {
        IEnumerable<int> contrasting = BySize
            .SelectMany(cluster => Contrasts[cluster].Select((contrast, rank) => (contrast.Variable, Rank: rank)))
            .OrderBy(entry => entry.Rank)
            .Select(entry => entry.Variable);
        double Interest(int variable) =>
            BySize.Max(cluster => Math.Abs(Profiles[cluster, variable].Contrast)) + Standardized.Of(Model, BySize[0], variable).Explained;
        IEnumerable<int> varying = Enumerable.Range(0, _variables).Where(variable => Profiles.Scale(variable) > 0);
        return [.. contrasting.Union(varying.OrderByDescending(Interest))];
    }
}
