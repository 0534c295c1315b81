using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The orthant integral of one row in any dimension, with panels of t in the lanes.</summary>
/// <remarks>
/// Given t, let g(t) be the normal probability of a face within its own plane. It tends to 1 or 0 as t grows, and its derivative is a sum
/// over the subfaces: g′ = Σ h exp(−th²) g_sub / √(4πt), with h their limits. These 2ᵐ − 1 equations are solved from large t downwards for
/// y = g exp(td), where d is the distance to the face. y varies only like a power of t, so it keeps its relative accuracy however far out
/// the row is. The mean over the gamma law of t is taken on the same nodes.
/// </remarks>
internal ref struct FaceRecursion<TV>
    where TV : unmanaged, ILanes<TV>
{
    private const int Order = PanelSolver.Order;

    /// <summary>A term that has decayed by this exponent is left out.</summary>
    private const double Negligible = 36;

    /// <summary>The method damps a wrong start at least 80-fold a panel, so a start at this multiple of t₀ leaves no trace.</summary>
    private const double RunUp = 128;

    private static readonly double NormalPeak = 0.5 / Math.Sqrt(Math.PI);

    private readonly int _m;
    private readonly double _alpha;
    private readonly ScaleGrid _grid;
    private readonly FaceLattice _lattice;

    /// <summary>For each face, y at the nodes of the current panels.</summary>
    private readonly Span<TV> _values;

    /// <summary>For each face, y where the current panels end, and the t above which it is taken to be at its limit.</summary>
    private readonly Span<double> _carried, _settled;

    private readonly Span<TV> _nodes, _sourceFactors, _work;
    private double _typical;

    public FaceRecursion(OrthantPlan plan, Scratch scratch)
    {
        _m = plan.Dimension;
        _alpha = plan.Alpha;
        _grid = new ScaleGrid(plan.Method);
        _lattice = new FaceLattice(_m, plan.Method[ScaleGrid.Length..], scratch);
        _values = Registers(scratch, Order << _m);
        _nodes = Registers(scratch, Order);
        _sourceFactors = Registers(scratch, Order);
        _work = Registers(scratch, 3 * Order);
        _carried = scratch.Take(1 << _m);
        _settled = scratch.Take(1 << _m);
    }

    /// <summary>Integrates a row.</summary>
    /// <param name="x">Its limits.</param>
    /// <param name="faces">Receives the faces' densities as <see cref="FaceMoments"/> takes them, unless it is empty.</param>
    /// <param name="distance">The squared distance of the orthant, at whose depth the results' unit is.</param>
    /// <returns>The three parts of a <see cref="Mass{TV}"/>.</returns>
    [MethodImpl(Simd.Hot)]
    public (double Value, double Next, double Slope) Integrate(scoped ReadOnlySpan<double> x, scoped Span<double> faces, out double distance)
    {
        bool normal = double.IsPositiveInfinity(_alpha);
        double lowest = 0;
        foreach (double limit in x)
        {
            lowest = Math.Min(lowest, limit);
        }

        _lattice.Locate(x, normal ? 1 : (1 - lowest) / Math.Sqrt(ScaleGrid.Peak(_alpha)));
        distance = _lattice.Distance(0);
        _typical = normal ? 1 : ScaleGrid.Peak(_alpha) / (1 + distance);
        faces.Clear();
        TV value = TV.Zero, next = TV.Zero, slope = TV.Zero;
        for (int first = (Start() - 1) / TV.Count * TV.Count; first >= 0; first -= TV.Count)
        {
            Descend(first);
            if (first >= _grid.Weighted)
            {
                continue;
            }

            for (int j = 0; j < Order; j++)
            {
                TV term = _grid.Weights<TV>(first, j) * _values[j];
                value += term;
                next = TV.MultiplyAdd(term, _nodes[j], next);
                slope = TV.MultiplyAdd(_grid.SlopeWeights<TV>(first, j), _values[j], slope);
            }

            AddFaces(first, faces);
        }

        FinishFaces(faces);
        double atStart = _carried[0];
        return (TV.Sum(value) + (_grid.StartWeight * atStart), TV.Sum(next) / _alpha, TV.Sum(slope) + (_grid.StartSlopeWeight * atStart));
    }

    private static Span<TV> Registers(Scratch scratch, int count) => MemoryMarshal.Cast<double, TV>(scratch.Take(count * TV.Count));

    /// <summary>Puts every face at its limit, and returns how many panels reach the largest t at which one leaves it.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly int Start()
    {
        const double Finest = 1e-60;
        double lastWeighted = _grid.Edges[_grid.Weighted] * _typical, highest = 0;
        for (int face = 0; face <= _lattice.Apex; face++)
        {
            _carried[face] = _lattice.Distance(face) == 0 ? 1 : 0;
            _settled[face] = face == _lattice.Apex ? 0
                : Math.Max(RunUp * _typical, lastWeighted + (Negligible / Math.Max(_lattice.Clearance(face), Finest / _typical)));
            highest = Math.Max(highest, _settled[face]);
        }

        return _grid.Weighted + Math.Clamp(Math.ILogB(highest / lastWeighted) + 2, 1, 250);
    }

    /// <summary>Solves for every face on the register of panels from <paramref name="first"/> on, subfaces before their faces.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Descend(int first)
    {
        TV starts = _grid.Starts(first, out TV ends) * _typical, half = ((ends * _typical) - starts) * 0.5;
        for (int j = 0; j < Order; j++)
        {
            _nodes[j] = PanelSolver.Node(j, starts, half);
            _sourceFactors[j] = half * -NormalPeak / TV.Sqrt(_nodes[j]);
        }

        double lowest = TV.First(starts);
        for (int face = _lattice.Apex; face >= 0; face--)
        {
            Span<TV> values = _values.Slice(face * Order, Order);
            bool active = lowest < _settled[face];
            for (int j = 0; j < values.Length; j++)
            {
                values[j] = active ? 0 : _carried[face];
            }

            if (active)
            {
                AddSubfaces(face, lowest, values);
                _carried[face] = PanelSolver.Solve(values, half * _lattice.Distance(face), _carried[face], _work);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddSubfaces(int face, double lowest, Span<TV> sum)
    {
        ReadOnlySpan<TV> nodes = _nodes[..sum.Length], factors = _sourceFactors[..sum.Length];
        for (int free = _lattice.Apex & ~face; free != 0; free &= free - 1)
        {
            int k = BitOperations.TrailingZeroCount(free), subface = face | (1 << k);
            double rate = _lattice.Rate(face, k), limit = _lattice.Limit(face, k);
            if (rate * lowest > 2 * Negligible || _carried[subface] == 0)
            {
                continue;
            }

            ReadOnlySpan<TV> values = _values.Slice(subface * Order, sum.Length);
            for (int j = 0; j < sum.Length; j++)
            {
                TV term = values[j] * factors[j];
                sum[j] = TV.MultiplyAdd(rate == 0 ? term : term * LaneMath.Exp(nodes[j] * -rate), limit, sum[j]);
            }
        }
    }

    /// <summary>How much further from the centre, in squared distance, the face of coordinates k and l ≤ k is than the orthant.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly double Excess(int k, int l) => _lattice.Rate(0, k) + (k == l ? 0 : _lattice.Rate(1 << k, l));

    [MethodImpl(Simd.Hot)]
    private readonly void AddFaces(int first, scoped Span<double> faces)
    {
        Span<TV> plain = _work[..Order], rooted = _work.Slice(Order, Order);
        for (int j = 0; j < Order && !faces.IsEmpty; j++)
        {
            plain[j] = _grid.Weights<TV>(first, j);
            rooted[j] = plain[j] * TV.Sqrt(_nodes[j]);
        }

        for (int k = 0; k < _m && !faces.IsEmpty; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                ReadOnlySpan<TV> values = _values.Slice(((1 << k) | (1 << l)) * Order, Order), weights = k == l ? rooted : plain;
                TV sum = TV.Zero, rate = -Excess(k, l);
                for (int j = 0; j < values.Length; j++)
                {
                    sum = TV.MultiplyAdd(values[j] * weights[j], LaneMath.Exp(_nodes[j] * rate), sum);
                }

                faces[(k * _m) + l] += TV.Sum(sum);
            }
        }
    }

    /// <summary>Adds the weight at the first panel's start, and applies the normal density's constants.</summary>
    private readonly void FinishFaces(scoped Span<double> faces)
    {
        double start = _grid.Edges[0] * _typical;
        for (int k = 0; k < _m && !faces.IsEmpty; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                double term = _grid.StartWeight * Math.Exp(-start * Excess(k, l)) * _carried[(1 << k) | (1 << l)];
                faces[(k * _m) + l] = faces[(l * _m) + k] = k == l
                    ? (faces[(k * _m) + l] + (term * Math.Sqrt(start))) * NormalPeak
                    : (faces[(k * _m) + l] + term) * _lattice.Cosecant(1 << k, l) * (0.5 / Math.PI);
            }
        }
    }
}
