namespace SkewFactorNative.Cli.Insight;

/// <summary>
/// Robust statistics of every variable in every cluster. A large cluster is summarised by a random sample of 100 to 5,000 rows,
/// which puts the standard error of a median at 0.13 to 0.02 standard deviations.
/// </summary>
internal sealed class ClusterProfiles
{
    private const int CellBudget = 1_000_000;
    private const int SmallestSample = 100;
    private const int LargestSample = 5000;
    private const double DeviationPerMeanAbsolute = 1.2533;

    private readonly Profile[,] _profiles;
    private readonly double[] _scales;
    private readonly int[] _sizes;

    /// <param name="rows">The rows, flat, with NaN for a missing cell.</param>
    /// <param name="variables">The length of a row.</param>
    /// <param name="clusters">Each row's cluster, from 0.</param>
    /// <param name="clusterCount">The number of clusters, empty ones included.</param>
    public ClusterProfiles(ReadOnlySpan<double> rows, int variables, ReadOnlySpan<int> clusters, int clusterCount)
    {
        _profiles = new Profile[clusterCount, variables];
        _scales = new double[variables];
        _sizes = new int[clusterCount];
        foreach (int cluster in clusters)
        {
            _sizes[cluster]++;
        }

        int quota = Math.Clamp(CellBudget / variables / clusterCount, SmallestSample, LargestSample);
        int[] sample = RowSample.ByCluster(clusters, _sizes, Enumerable.Repeat(quota, clusterCount));
        Column column = new([.. _sizes.Select(size => Math.Min(size, quota))], _sizes);
        for (int variable = 0; variable < variables; variable++)
        {
            column.Load(rows[variable..], variables, clusters, sample);
            Summarize(column, variable);
        }
    }

    /// <summary>The number of rows in each cluster.</summary>
    public IReadOnlyList<int> Sizes => _sizes;

    public int Variables => _scales.Length;

    public Profile this[int cluster, int variable] => _profiles[cluster, variable];

    /// <summary>The variable's robust standard deviation within clusters; 0 only if it is constant or never observed.</summary>
    public double Scale(int variable) => _scales[variable];

    private void Summarize(Column column, int variable)
    {
        double spread = 0;
        for (int cluster = 0; cluster < _sizes.Length; cluster++)
        {
            _profiles[cluster, variable] = Profile.Of(column.Of(cluster));
            spread += column.Share(cluster) * _profiles[cluster, variable].Spread;
        }

        // Where most values are tied the quartiles coincide, and the mean absolute deviation stands in.
        double scale = _scales[variable] = spread > 0 ? spread : DeviationPerMeanAbsolute * column.MeanAbsoluteDeviation();
        for (int cluster = 0; cluster < _sizes.Length; cluster++)
        {
            Profile profile = _profiles[cluster, variable];
            double contrast = (profile.Median - column.MedianWithout(cluster)) / scale;
            if (profile.Count > 0 && double.IsFinite(contrast))
            {
                _profiles[cluster, variable] = profile with { Contrast = contrast };
            }
        }
    }

    /// <summary>One variable's sampled values in ascending order, pooled and by cluster. A value stands for its cluster's unsampled rows too.</summary>
    private sealed class Column(int[] sampled, int[] sizes)
    {
        private readonly double[] _values = new double[sampled.Sum()];
        private readonly int[] _owners = new int[sampled.Sum()];
        private readonly double[][] _byCluster = [.. sampled.Select(count => new double[count])];
        private readonly double[] _weights = [.. sampled.Zip(sizes, (count, size) => (double)size / Math.Max(count, 1))];
        private readonly int[] _counts = new int[sampled.Length];
        private int _count;
        private double _weight;

        public void Load(ReadOnlySpan<double> cells, int stride, ReadOnlySpan<int> clusters, int[] sample)
        {
            (_count, _weight) = (0, 0);
            foreach (int row in sample)
            {
                if (double.IsFinite(cells[row * stride]))
                {
                    _values[_count] = cells[row * stride];
                    _owners[_count++] = clusters[row];
                    _weight += _weights[clusters[row]];
                }
            }

            Array.Sort(_values, _owners, 0, _count);
            Array.Clear(_counts);
            for (int i = 0; i < _count; i++)
            {
                _byCluster[_owners[i]][_counts[_owners[i]]++] = _values[i];
            }
        }

        public ReadOnlySpan<double> Of(int cluster) => _byCluster[cluster].AsSpan(0, _counts[cluster]);

        /// <summary>The cluster's share of the observed cells.</summary>
        public double Share(int cluster) => _count == 0 ? 0 : _counts[cluster] * _weights[cluster] / _weight;

        /// <summary>The median of the other clusters' rows, or NaN if they have no observed cell.</summary>
        public double MedianWithout(int cluster)
        {
            const double Tie = 1e-6;
            double remaining = (_weight - (_counts[cluster] * _weights[cluster])) / 2;
            double previous = double.NaN;
            for (int i = 0; i < _count; i++)
            {
                if (_owners[i] == cluster)
                {
                    continue;
                }

                if (remaining < Tie)
                {
                    return (previous / 2) + (_values[i] / 2);
                }

                previous = _values[i];
                remaining -= _weights[_owners[i]];
                if (remaining < -Tie)
                {
                    break;
                }
            }

            return previous;
        }

        public double MeanAbsoluteDeviation()
        {
            double median = _values.Length == 0 ? 0 : _values[_count / 2];
            double mean = 0;
            for (int i = 0; i < _count; i++)
            {
                mean += Math.Abs(_values[i] - median) * (_weights[_owners[i]] / _weight);
            }

            return mean;
        }
    }
}
