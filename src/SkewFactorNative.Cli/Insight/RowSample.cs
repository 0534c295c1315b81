namespace SkewFactorNative.Cli.Insight;

/// <summary>Picks rows at random, and the same ones on every run.</summary>
internal static class RowSample
{
    /// <summary>Ascending row numbers: <c>quotas[k]</c> of the <c>sizes[k]</c> rows of cluster k, or all of them if they are fewer.</summary>
    public static int[] ByCluster(ReadOnlySpan<int> clusters, IEnumerable<int> sizes, IEnumerable<int> quotas)
    {
        int[] unseen = [.. sizes];
        int[] wanted = [.. quotas];
        Random random = new(1);
        List<int> picked = [];
        for (int row = 0; row < clusters.Length; row++)
        {
            int cluster = clusters[row];
            if (random.Next(unseen[cluster]--) < wanted[cluster])
            {
                wanted[cluster]--;
                picked.Add(row);
            }
        }

        return [.. picked];
    }
}
