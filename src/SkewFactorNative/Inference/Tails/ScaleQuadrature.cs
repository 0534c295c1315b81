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

    // One value for each node of a batch: u, e^(u/2), its inverse, the rule's weight, and the integrand's logarithm less the peak's.
    private readonly Span<double> _offset, _root, _inverse, _weight, _logIntegrand;
    private readonly Span<double> _total;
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
        for (int row = 0; row < rows.Count; row++)
        {
            capacity = Math.Max(capacity, nodes.Count(row));
        }

        _offset = scratch.Take(capacity);
        _root = scratch.Take(capacity);
        _inverse = scratch.Take(capacity);
        _weight = scratch.Take(capacity);
        _logIntegrand = scratch.Take(capacity);
        _total = scratch.Take(Simd.Pad(rows.Count));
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
            for (; end < _rows.Count && used + _nodes.Count(end) <= _offset.Length; used += _nodes.Count(end++))
            {
                _nodes.Write<TV>(end, _offset.Slice(used, _nodes.Count(end)), _weight.Slice(used, _nodes.Count(end)));
            }

            for (int j = 0; j < used; j += TV.Count)
            {
                TV root = LaneMath.Exp(TV.Load(_offset, j) * 0.5);
                root.Store(_root, j);
                (1.0 / root).Store(_inverse, j);
            }

            Place<TV>(first, end);
            if (_nodes.Skewing > 0)
            {
                OrthantOutput wanted = _output == LatentOutput.Density ? OrthantOutput.Probability : OrthantOutput.Moments;
                Orthant.Evaluate(_normalPlan, _normal with { Count = used }, wanted);
            }

            Weigh<TV>(first, end, used);
            Sum<TV>(first, end);
        }

        Normalize<TV>();
    }

    [MethodImpl(Simd.Inline)]
    private static void Rescale<TV>(Span<double> values, int i, TV real, TV factor, TV offset)
        where TV : unmanaged, ILanes<TV> => TV.Select(real, TV.MultiplyAdd(TV.Load(values, i), factor, offset), 1.0).Store(values, i);

    /// <summary>Works out the integrand at a row's nodes, but for the orthant probability, and that probability's arguments.</summary>
    [MethodImpl(Simd.Hot)]
    private void Place<TV>(int first, int end)
        where TV : unmanaged, ILanes<TV>
    {
        for (int row = first, j = 0; row < end; row++)
        {
            GigCurve<TV> curve = new(_nodes.Peaks.Rise[row], _nodes.Peaks.Fall[row]);
            double mode = _nodes.Peaks.Mode[row], rootMode = Math.Sqrt(mode);

            // The curve holds the factor exp(−τQ/2), which the orthant probability will bring again.
            TV restored = 0.5 * _shortfall[row] * mode, slope = _nodes.Peaks.Slope[row];
            for (int stop = j + _nodes.Count(row); j < stop; j += TV.Count)
            {
                TV u = TV.Load(_offset, j), root = TV.Load(_root, j), inverse = TV.Load(_inverse, j), growth = root * root;
                (TV.MultiplyAdd(restored, growth, slope * u) - curve.Depth(u, growth, inverse * inverse)).Store(_logIntegrand, j);
                for (int k = 0; k < _nodes.Skewing; k++)
                {
                    (root * (rootMode * _rows.Location[k][row])).Store(_normal.Location[k], j);
                }
            }
        }
    }

    /// <summary>
    /// Multiplies the nodes' weights by the integrand, relative to its greatest value in each row, which goes into the log density.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Weigh<TV>(int first, int end, int used)
        where TV : unmanaged, ILanes<TV>
    {
        Span<double> logs = _logIntegrand;
        RowArithmetic.Affine(used, _normal.LogProbability, 1, logs, logs);
        for (int row = first, j = 0; row < end; row++)
        {
            int stop = j + _nodes.Count(row);
            double top = double.MinValue;
            foreach (double log in logs[j..stop])
            {
                top = double.MaxNative(top, log);
            }

            _rows.LogDensity[row] = _nodes.Peaks.LogHeight[row] + top;
            for (; j < stop; j += TV.Count)
            {
                (TV.Load(logs, j) - top).Store(logs, j);
            }
        }

        for (int j = 0; j < used; j += TV.Count)
        {
            (TV.Load(_weight, j) * LaneMath.Exp(TV.Load(logs, j))).Store(_weight, j);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Sum<TV>(int first, int end)
        where TV : unmanaged, ILanes<TV>
    {
        Sum<TV>(first, end, default, default, _total);
        if (_output == LatentOutput.Density)
        {
            return;
        }

        for (int k = 0; k < _nodes.Skewing; k++)
        {
            Sum<TV>(first, end, _normal.TauU[k], _output == LatentOutput.Means ? _inverse : _root, _rows.TauV[k]);
        }

        if (_output == LatentOutput.Statistics)
        {
            Sum<TV>(first, end, _root, _root, _rows.Tau);
            Sum<TV>(first, end, _offset, default, _rows.TailStatistics[0]);
            if (_statistics > 1)
            {
                Sum<TV>(first, end, _inverse, _inverse, _rows.TailStatistics[1]);
            }

            for (int k = 0; k < Planes.Packed(_nodes.Skewing, 0); k++)
            {
                Sum<TV>(first, end, _normal.TauUU[k], default, _rows.TauVV[k]);
            }
        }
    }

    /// <summary>For each row, sums its nodes' weights times two factors. An empty factor is 1.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sum<TV>(int first, int end, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sums)
        where TV : unmanaged, ILanes<TV>
    {
        ReadOnlySpan<double> weights = _weight;
        for (int row = first, j = 0; row < end; row++)
        {
            TV sum = TV.Zero;
            for (int stop = j + _nodes.Count(row); j < stop; j += TV.Count)
            {
                TV term = a.IsEmpty ? TV.Load(weights, j) : TV.Load(weights, j) * TV.Load(a, j);
                sum += b.IsEmpty ? term : term * TV.Load(b, j);
            }

            sums[row] = TV.Sum(sum);
        }
    }

    /// <summary>Turns the sums into means, in the units of τ. The padding gets finite values, for the caller's lane loops.</summary>
    [MethodImpl(Simd.Hot)]
    private void Normalize<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        _total[_rows.Count..].Clear();
        for (int i = 0; i < _total.Length; i += TV.Count)
        {
            TV real = ~TV.Equal(TV.Load(_total, i), TV.Zero);
            TV total = TV.Select(real, TV.Load(_total, i), 1.0), share = 1.0 / total, mode = TV.Load(_nodes.Peaks.Mode, i);
            Rescale(_rows.LogDensity, i, real, 1.0, LaneMath.Log(total));
            for (int k = 0; k < _nodes.Skewing && _output != LatentOutput.Density; k++)
            {
                Rescale(_rows.TauV[k], i, real, _output == LatentOutput.Means ? share / TV.Sqrt(mode) : share * TV.Sqrt(mode), TV.Zero);
            }

            if (_output == LatentOutput.Statistics)
            {
                Rescale(_rows.Tau, i, real, share * mode, TV.Zero);
                Rescale(_rows.TailStatistics[0], i, real, share, TV.Load(_nodes.Peaks.LogMode, i));
                if (_statistics > 1)
                {
                    Rescale(_rows.TailStatistics[1], i, real, share / mode, TV.Zero);
                }

                for (int k = 0; k < Planes.Packed(_nodes.Skewing, 0); k++)
                {
                    Rescale(_rows.TauVV[k], i, real, share, TV.Zero);
                }
            }
        }
    }
}
