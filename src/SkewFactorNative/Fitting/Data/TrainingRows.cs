using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Fitting.Data;

/// <summary>
/// The distinct rows of a fit, ordered so that rows with the same missing cells are neighbours. A row is
/// named by its position in that order. A subsample shares the table of the whole.
/// </summary>
internal sealed class TrainingRows
{
    private readonly ReadOnlyMemory<double> _table;
    private readonly int[] _rows;
    private readonly int[] _patterns;

    /// <param name="table">The values, which are only read.</param>
    /// <param name="variables">The length of a row.</param>
    /// <param name="rows">Where each row lies in the table.</param>
    /// <param name="patterns">Each row's pattern of missing cells, ascending, with 0 for none.</param>
    /// <param name="weights">Each row's weight.</param>
    /// <param name="labels">Each row's known class or −1, or empty if none is known.</param>
    /// <param name="measure">Gives the scales of these rows' columns.</param>
    public TrainingRows(
        ReadOnlyMemory<double> table, int variables, int[] rows, int[] patterns, double[] weights, int[] labels, Func<TrainingRows, ColumnScales> measure)
    {
        (_table, _rows, _patterns) = (table, rows, patterns);
        (Variables, Weights, Labels) = (variables, weights, labels);
        ClassSizes = new int[labels.Length == 0 ? 0 : labels.Max() + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            if (labels.Length > 0 && labels[i] >= 0)
            {
                ClassSizes[labels[i]]++;
            }

            TotalWeight += weights[i];
            LargestWeight = Math.Max(LargestWeight, weights[i]);
            IncompletePatterns += patterns[i] != (i == 0 ? 0 : patterns[i - 1]) ? 1 : 0;
        }

        double[] some = [.. weights.Where((_, i) => i % (1 + (rows.Length / 1000)) == 0)];
        Array.Sort(some);
        TypicalWeight = some[some.Length / 2];
        Scales = measure(this);
    }

    public int Count => _rows.Length;

    public int Variables { get; }

    public ColumnScales Scales { get; }

    public double[] Weights { get; }

    /// <summary>Each row's known class or −1, or empty if none is known.</summary>
    public int[] Labels { get; }

    public double TotalWeight { get; }

    public double LargestWeight { get; }

    /// <summary>About the median weight.</summary>
    public double TypicalWeight { get; }

    /// <summary>The rows known to be in each class.</summary>
    public int[] ClassSizes { get; }

    /// <summary>How many patterns of missing cells there are.</summary>
    public int IncompletePatterns { get; }

    public ReadOnlySpan<double> this[int position] => _table.Span.Slice(_rows[position] * Variables, Variables);

    /// <summary>The rows from <paramref name="first"/> on that share its pattern, up to <paramref name="most"/> of them.</summary>
    public RowBlock Block(int first, int most)
    {
        int other = _patterns.AsSpan(first, most).IndexOfAnyExcept(_patterns[first]);
        return new RowBlock(_table.Span, Variables, _rows.AsSpan(first, other < 0 ? most : other), _patterns[first] == 0);
    }

    /// <summary>
    /// Draws about <paramref name="count"/> rows. Heavy rows and rows of a rare known class are the more likely to be drawn,
    /// and the weights make up for it.
    /// </summary>
    public TrainingRows Subsample(int count, long seed)
    {
        RandomSource random = new(seed, -1);
        List<int> chosen = [];
        List<double> weights = [];
        for (int i = 0; i < Count; i++)
        {
            double rarity = Labels.Length == 0 || Labels[i] < 0 ? 0 : count / (4.0 * ClassSizes.Length * ClassSizes[Labels[i]]);
            double chance = Math.Min(1, Math.Max(count * Math.Max(Weights[i] / TotalWeight, 0.5 / Count), rarity));
            if (random.NextDouble() < chance)
            {
                chosen.Add(i);
                weights.Add(Weights[i] / chance * count / TotalWeight);
            }
        }

        return new TrainingRows(_table, Variables, Pick(_rows), Pick(_patterns), [.. weights], Labels.Length == 0 ? [] : Pick(Labels), _ => Scales);

        int[] Pick(int[] values) => [.. chosen.Select(i => values[i])];
    }
}
