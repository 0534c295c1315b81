using SkewFactorNative.Cli.Scoring;
using SkewFactorNative.Cli.Tables;

namespace SkewFactorNative.Cli.Summary;

/// <summary>Each row's most probable cluster, as predict gives it, and how the clusters agree with the recorded classes.</summary>
internal sealed class Assignments
{
    public Assignments(SkewFactorModel model, DataSet data, CancellationToken cancellation)
    {
        Clusters = new int[data.Count];
        int width = data.Variables.Count;
        int block = Blocks.Rows(model);
        for (int first = 0; first < data.Count; first += block)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(block, data.Count - first);
            model.Score(data.Values.Span.Slice(first * width, count * width), [], Clusters.AsSpan(first, count), []);
        }

        // Whole weights repeat a row. Other weights cannot be counted, so there each row counts once.
        bool repeats = data.Weights?.All(weight => double.IsInteger(weight) && weight <= int.MaxValue) ?? false;
        Sizes = new long[model.Components.Count];
        Agreement = data.Truth is null ? null : new Agreement(Sizes.Length);
        for (int row = 0; row < data.Count; row++)
        {
            long copies = repeats ? (long)data.Weights![row] : 1;
            Sizes[Clusters[row]] += copies;
            if (data.Truth?[row] is string recorded)
            {
                Agreement!.Add(recorded, Clusters[row], copies);
            }
        }
    }

    public int[] Clusters { get; }

    public long[] Sizes { get; }

    public Agreement? Agreement { get; }
}
