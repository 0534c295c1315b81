using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// Integrates the normal case over log τ. Given τ, Z = √τ U is N(√τ c, Λ) cut to the positive orthant. The lanes hold one row's nodes,
/// and the nodes of several rows go to the orthant integral together, so each row takes only the nodes that it needs.
/// </summary>
internal readonly ref struct ScaleQuadrature : ILaneKernel
{
    private const int BatchNodes = 256;

    private readonly ScaleNodes _nodes;
    private readonly ReadOnlySpan<double> _shortfall, _normalPlan;
    private readonly LatentRows _rows;
    private readonly LatentOutput _output;
    private readonly int _statistics;

    // One value for each node of a batch: u, e^(u/2), the rule's weight, and the integrand's logarithm less the peak's.
    private readonly Span<double> _offset, _root, _weight, _logIntegrand;
    private readonly Span<double> _lanes;
    private readonly OrthantRows _normal;

    public ScaleQuadrature(
        in Scratch scratch,
        in ScaleNodes nodes,
        ReadOnlySpan<double> shortfall,
        ReadOnlySpan<double> normalPlan,
        in LatentRows rows,
        LatentOutput output,
        int statistics)
    {
        _nodes = nodes;
        _shortfall = shortfall;
        _normalPlan = normalPlan;
        _rows = rows;
        _output = output;
        _statistics = statistics;
        int capacity = BatchNodes, m = nodes.Skewing;
        foreach (double count in nodes.Counts[..rows.Count])
        {
            capacity = Math.Max(capacity, (int)count);
        }

        _offset = scratch.Take(capacity);
        _root = scratch.Take(capacity);
        _weight = scratch.Take(capacity);
        _logIntegrand = scratch.Take(capacity);
        _lanes = scratch.Take(Simd.MaxLanes);
        _normal = new OrthantRows
        {
            Location = scratch.TakePlanes(m, capacity),
            LogProbability = scratch.TakeZeroed(capacity),
            Tau = scratch.Take(capacity),
            TauU = scratch.TakePlanes(m, capacity),
            TauUU = scratch.TakePlanes(Planes.Packed(m, 0), capacity),
        };
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        for (int first = 0, end = 0; first < _rows.Count; first = end)
        {
            int used = 0;
            for (; end < _rows.Count && used + Count(end) <= _offset.Length; used += Count(end++))
            {
                Place<TV>(end, used);
            }

            if (_nodes.Skewing > 0)
            {
                OrthantOutput wanted = _output == LatentOutput.Density ? OrthantOutput.Probability : OrthantOutput.Moments;
                Orthant.Evaluate(_normalPlan, _normal with { Count = used }, wanted);
            }

            for (int row = first, start = 0; row < end; start += Count(row++))
            {
                Sum<TV>(row, start, start + Count(row));
            }
        }

        RepeatLastRow();
    }

    [MethodImpl(Simd.Inline)]
    private static double Dot<TV>(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int start, int end)
        where TV : unmanaged, ILanes<TV>
    {
        TV sum = TV.Zero;
        for (int j = start; j < end; j += TV.Count)
        {
            sum = TV.MultiplyAdd(TV.Load(a, j), TV.Load(b, j), sum);
        }

        return TV.Sum(sum);
    }

    [MethodImpl(Simd.Inline)]
    private int Count(int row) => (int)_nodes.Counts[row];

    [MethodImpl(Simd.Hot)]
    private void Place<TV>(int row, int start)
        where TV : unmanaged, ILanes<TV>
    {
        int count = Count(row);
        double left = _nodes.Left[row], right = _nodes.Right[row];
        if (!_nodes.IsTruncated)
        {
            Place<TV>(row, start, count, ScaleRule.Trapezoid, -left, (left + right) / (count - 1));
            return;
        }

        int above = right > 0 ? ScaleRule.PanelNodes : 0;
        Place<TV>(row, start, above, ScaleRule.Panels(1), 0, right);
        Place<TV>(row, start + above, count - above, ScaleRule.Panels((count - above) / ScaleRule.PanelNodes), 0, -left);
    }

    [MethodImpl(Simd.Hot)]
    private void Place<TV>(int row, int start, int count, ScaleRule rule, double origin, double stretch)
        where TV : unmanaged, ILanes<TV>
    {
        GigCurve<TV> curve = new(_nodes.Peaks.Rise[row], _nodes.Peaks.Fall[row]);
        double mode = _nodes.Peaks.Mode[row], rootMode = Math.Sqrt(mode);

        // The curve holds the factor exp(−τQ/2), which the orthant probability will bring again.
        TV restored = 0.5 * _shortfall[row] * mode, slope = _nodes.Peaks.Slope[row];
        for (int j = 0; j < count; j += TV.Count)
        {
            TV u = TV.MultiplyAdd(TV.Load(rule.Nodes, j), stretch, origin);
            TV root = LaneMath.Exp(u * 0.5), growth = root * root;
            u.Store(_offset, start + j);
            root.Store(_root, start + j);
            (TV.Load(rule.Weights, j) * Math.Abs(stretch)).Store(_weight, start + j);
            (TV.MultiplyAdd(restored, growth, slope * u) - curve.Depth(u, growth, 1.0 / growth)).Store(_logIntegrand, start + j);
            for (int k = 0; k < _nodes.Skewing; k++)
            {
                (root * (rootMode * _rows.Location[k][row])).Store(_normal.Location[k], start + j);
            }
        }
    }

    /// <summary>Writes a row's outputs, and on the way multiplies the weights of its nodes by the integrand.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sum<TV>(int row, int start, int end)
        where TV : unmanaged, ILanes<TV>
    {
        TV highest = double.MinValue;
        for (int j = start; j < end; j += TV.Count)
        {
            highest = TV.Max(highest, TV.Load(_logIntegrand, j) + TV.Load(_normal.LogProbability, j));
        }

        highest.Store(_lanes, 0);
        double top = double.MinValue;
        foreach (double lane in _lanes[..TV.Count])
        {
            top = double.MaxNative(top, lane);
        }

        TV sum = TV.Zero;
        for (int j = start; j < end; j += TV.Count)
        {
            TV term = TV.Load(_weight, j) * LaneMath.Exp(TV.Load(_logIntegrand, j) + TV.Load(_normal.LogProbability, j) - top);
            term.Store(_weight, j);
            sum += term;
        }

        double total = TV.Sum(sum);
        _rows.LogDensity[row] = _nodes.Peaks.LogHeight[row] + top + Math.Log(total);
        if (_output == LatentOutput.Statistics)
        {
            SumStatistics<TV>(row, start, end, 1 / total);
        }
        else if (_output == LatentOutput.Means)
        {
            SumMeans<TV>(row, start, end, 1 / total);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumStatistics<TV>(int row, int start, int end, double share)
        where TV : unmanaged, ILanes<TV>
    {
        TV growth = TV.Zero, decay = TV.Zero;
        for (int j = start; j < end; j += TV.Count)
        {
            TV weight = TV.Load(_weight, j), root = TV.Load(_root, j), square = root * root;
            growth = TV.MultiplyAdd(weight, square, growth);
            decay += weight / square;
            (weight * root).Store(_root, j);
        }

        double mode = _nodes.Peaks.Mode[row];
        _rows.Tau[row] = TV.Sum(growth) * share * mode;
        _rows.TailStatistics[0][row] = _nodes.Peaks.LogMode[row] + (Dot<TV>(_weight, _offset, start, end) * share);
        if (_statistics > 1)
        {
            _rows.TailStatistics[1][row] = TV.Sum(decay) * share / mode;
        }

        for (int k = 0; k < _nodes.Skewing; k++)
        {
            _rows.TauV[k][row] = Dot<TV>(_root, _normal.TauU[k], start, end) * share * Math.Sqrt(mode);
        }

        for (int k = 0; k < Planes.Packed(_nodes.Skewing, 0); k++)
        {
            _rows.TauVV[k][row] = Dot<TV>(_weight, _normal.TauUU[k], start, end) * share;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SumMeans<TV>(int row, int start, int end, double share)
        where TV : unmanaged, ILanes<TV>
    {
        for (int j = start; j < end; j += TV.Count)
        {
            (TV.Load(_weight, j) / TV.Load(_root, j)).Store(_root, j);
        }

        for (int k = 0; k < _nodes.Skewing; k++)
        {
            _rows.TauV[k][row] = Dot<TV>(_root, _normal.TauU[k], start, end) * share / Math.Sqrt(_nodes.Peaks.Mode[row]);
        }
    }

    /// <summary>Fills the outputs' padding, which the caller's lane loops will read.</summary>
    private void RepeatLastRow()
    {
        int m = _nodes.Skewing;
        Repeat(new Planes(_rows.LogDensity, _rows.LogDensity.Length), 1);
        Repeat(_rows.TauV, _output == LatentOutput.Density ? 0 : m);
        if (_output == LatentOutput.Statistics)
        {
            Repeat(new Planes(_rows.Tau, _rows.Tau.Length), 1);
            Repeat(_rows.TauVV, Planes.Packed(m, 0));
            Repeat(_rows.TailStatistics, _statistics);
        }
    }

    private void Repeat(Planes planes, int count)
    {
        for (int k = 0; k < count && _rows.Count > 0; k++)
        {
            planes[k][_rows.Count..Simd.Pad(_rows.Count)].Fill(planes[k][_rows.Count - 1]);
        }
    }
}
