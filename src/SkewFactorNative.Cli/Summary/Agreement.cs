namespace SkewFactorNative.Cli.Summary;

/// <summary>Counts rows by recorded class and by cluster.</summary>
internal sealed class Agreement(int clusters)
{
    private readonly Dictionary<string, long[]> _counts = [];

    public long Rows { get; private set; }

    /// <summary>For each class, its rows in each cluster.</summary>
    public IReadOnlyDictionary<string, long[]> Counts => _counts;

    /// <summary>Hubert and Arabie's index: 1 for the same partition, and 0 on average for unrelated ones.</summary>
    public double AdjustedRand
    {
        get
        {
            double together = 0;
            double sameClass = 0;
            long[] clusterSizes = new long[clusters];
            foreach (long[] counts in _counts.Values)
            {
                sameClass += Pairs(counts.Sum());
                for (int cluster = 0; cluster < clusters; cluster++)
                {
                    together += Pairs(counts[cluster]);
                    clusterSizes[cluster] += counts[cluster];
                }
            }

            double sameCluster = clusterSizes.Sum(Pairs);
            if (together == sameClass && together == sameCluster)
            {
                return 1;
            }

            double expected = sameClass * sameCluster / Pairs(Rows);
            return (together - expected) / (((sameClass + sameCluster) / 2) - expected);
        }
    }

    public void Add(string recorded, int cluster, long copies)
    {
        if (!_counts.TryGetValue(recorded, out long[]? counts))
        {
            _counts[recorded] = counts = new long[clusters];
        }

        counts[cluster] += copies;
        Rows += copies;
    }

    private static double Pairs(long count) => count * (count - 1.0) / 2;
}
