namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>Single calls of <see cref="TruncatedT"/> by dimension, beside R's packages on the same cases.</summary>
internal sealed class TruncatedSuite : ISuite
{
    public string Name => "truncated";

    public string Title => "Truncated-t probability and moments";

    public void Run(BenchContext context)
    {
        Console.WriteLine(
            "Mean time of one call, with limits within ±2 and random correlations. Ours gives the probability and all moments. R gives the "
            + "probability alone, with the least effort that meets the tolerance in each case. It needs whole degrees of freedom.\n");
        using MarkdownTable table = new("dimension", "degrees", "tolerance", "ours", "mnormt", "mvtnorm", "speed over the faster", "goal");
        foreach (int m in context.Pick<int[]>([2], [2, 3, 4, 6, 8], [2, 3, 4, 5, 6, 7, 8]))
        {
            foreach (int degrees in context.Pick<int[]>([9], [9, 0], [5, 9, 34, 0]))
            {
                Compare(context, table, m, degrees);
            }
        }
    }

    /// <summary>One row of the table. R's 0 degrees of freedom stand for the normal.</summary>
    private static void Compare(BenchContext context, MarkdownTable table, int m, int degrees)
    {
        Random random = new(m);
        double nu = degrees == 0 ? double.PositiveInfinity : degrees, tolerance = m switch { 2 => 1e-10, 3 => 1e-8, _ => 1e-4 };
        int count = context.Pick(1, m <= 3 ? 12 : 3, 12);
        (double[] Location, double[] Scale)[] cases = [.. Enumerable.Range(0, count).Select(_ => Draw(random, m))];
        double[] mean = new double[m], second = new double[m * m];
        double ours = Microbenchmarks.Seconds(context, () =>
        {
            foreach ((double[] location, double[] scale) in cases)
            {
                TruncatedT.Moments(location, scale, nu, mean, second);
            }
        }) / cases.Length;

        double[] values = [.. cases.SelectMany(c => (double[])[.. c.Location, .. c.Scale, TruncatedT.LogProbability(c.Location, c.Scale, nu)])];
        using RowFile file = new(values, values.Length / cases.Length);
        double[]? peers = Peers.OrthantProbability(file, m, degrees, tolerance, seconds: context.Pick(0.001, 0.03, 0.1));
        string Peer(int at) => Show.Time(peers?[at]) + (peers?[at + 1] > 0 ? $" ({peers[at + 1]} of {cases.Length} short of it)" : "");
        double? ratio = peers is null ? null : Math.Min(peers[0], peers[2]) / ours;
        table.Row(
            $"{m}", degrees == 0 ? "normal" : $"{degrees}", $"{tolerance:0e0}", Show.Time(ours), Peer(0), Peer(2), Show.Ratio(ratio),
            Show.AtLeast(ratio, m <= 3 ? 20 : 1));
    }

    /// <summary>Limits, and the correlations of two random factors with noise.</summary>
    private static (double[] Location, double[] Scale) Draw(Random random, int m)
    {
        double[] Uniform(double size) => [.. Enumerable.Range(0, m).Select(_ => size * ((2 * random.NextDouble()) - 1))];
        double[] a = Uniform(0.7), b = Uniform(0.7);
        return (Uniform(2), [.. Enumerable.Range(0, m * m).Select(i => i / m == i % m ? 1 : (a[i / m] * a[i % m]) + (b[i / m] * b[i % m]))]);
    }
}
