namespace SkewFactorNative.Sampling;

/// <summary>The upper quantiles of a positive variable R, from the density of its logarithm.</summary>
/// <remarks>
/// The log density is tabulated as a broken line, whose pieces integrate and invert exactly. Tail probabilities from 1e-16 up
/// are right to 1 part in 1,000, for R from 1e-243 to 1e243. Quantiles beyond that range stop at its ends.
/// </remarks>
internal sealed class QuantileTable
{
    private const double LargestLog = 560;
    private const double CoarseStep = 16;
    private const double SmallestStep = 1e-9;
    private const double Tolerance = 2e-3;
    private const double NegligibleLogDensity = -50;

    private readonly Func<double, double> _logDensity;

    /// <summary>From the largest log R to the smallest.</summary>
    private readonly List<Node> _nodes = [];

    /// <summary>The mass above each node.</summary>
    private readonly double[] _above;
    private readonly double _total;

    /// <param name="logDensity">The log density of log R, up to a constant that leaves its peak between about −10 and 20.</param>
    public QuantileTable(Func<double, double> logDensity)
    {
        _logDensity = logDensity;
        _nodes.Add(NodeAt(LargestLog));
        for (double x = LargestLog - CoarseStep; x >= -LargestLog; x -= CoarseStep)
        {
            ExtendTo(NodeAt(x));
        }

        _above = new double[_nodes.Count];
        _above[0] = MassBeyond(_nodes[0], _nodes[1]);
        for (int i = 1; i < _above.Length; i++)
        {
            _above[i] = _above[i - 1] + MassBetween(_nodes[i - 1], _nodes[i]);
        }

        _total = _above[^1] + MassBeyond(_nodes[^1], _nodes[^2]);
    }

    /// <summary>The value that R exceeds with the given probability.</summary>
    public double UpperQuantile(double probability)
    {
        double mass = probability * _total;
        int found = Array.BinarySearch(_above, mass);
        int next = found >= 0 ? found : ~found;
        if (found >= 0 || next == 0 || next == _above.Length)
        {
            return Math.Exp(_nodes[Math.Min(next, _above.Length - 1)].LogValue);
        }

        // Measured from the denser end of the piece, so that no exponential overflows.
        (Node from, Node to) = (_nodes[next - 1], _nodes[next]);
        double share = (mass - _above[next - 1]) / (_above[next] - _above[next - 1]);
        if (to.LogDensity > from.LogDensity)
        {
            (from, to, share) = (to, from, 1 - share);
        }

        double fall = from.LogDensity - to.LogDensity;
        double along = fall < 1e-6 ? share : Math.Min(-Math.Log(1 - (share * (1 - Math.Exp(-fall)))) / fall, 1);
        return Math.Exp(double.Lerp(from.LogValue, to.LogValue, along));
    }

    private static double MassBetween(Node a, Node b)
    {
        double fall = Math.Abs(a.LogDensity - b.LogDensity);
        return Math.Exp(Math.Max(a.LogDensity, b.LogDensity)) * (a.LogValue - b.LogValue) * (fall < 1e-6 ? 1 : (1 - Math.Exp(-fall)) / fall);
    }

    private static double MassBeyond(Node end, Node inner) => inner.LogDensity > end.LogDensity
        ? Math.Exp(end.LogDensity) * Math.Abs(end.LogValue - inner.LogValue) / (inner.LogDensity - end.LogDensity)
        : 0;

    /// <summary>Adds nodes up to <paramref name="end"/>, halving wherever the line bends and a peak could hide.</summary>
    private void ExtendTo(Node end)
    {
        Node start = _nodes[^1];
        Node middle = NodeAt((start.LogValue + end.LogValue) / 2);
        double bend = Math.Abs(middle.LogDensity - ((start.LogDensity + end.LogDensity) / 2));
        double highest = Math.Max(middle.LogDensity, Math.Max(start.LogDensity, end.LogDensity)) + (2 * bend);
        if (bend > Tolerance && highest > NegligibleLogDensity && start.LogValue - end.LogValue > SmallestStep)
        {
            ExtendTo(middle);
            ExtendTo(end);
        }
        else
        {
            _nodes.Add(middle);
            _nodes.Add(end);
        }
    }

    private Node NodeAt(double logValue) => new(logValue, _logDensity(logValue));

    private readonly record struct Node(double LogValue, double LogDensity);
}
