using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>
/// The trapezoid rule over w at a fixed t. It walks outwards from the summit, axis within axis, and log-concavity tells it
/// where to stop, so the nodes follow the mass whatever its shape. Every other layer along the last axis is shifted by half a
/// step, which gives the hexagonal, body-centred cubic and D4 lattices: they need the fewest nodes for a given error.
/// </summary>
/// <typeparam name="TV">The register.</typeparam>
internal ref struct LatticeWalk<TV>
    where TV : unmanaged, ILanes<TV>
{
    private readonly int _dimension;
    private readonly LatticeShape<TV> _shape;
    private readonly Span<double> _steps;
    private readonly Span<double> _corners;
    private readonly Span<double> _summit;
    private readonly Span<double> _saved;
    private double _logFactor;
    private double _volume;
    private int _parity;

    public LatticeWalk(int dimension, LatticeShape<TV> shape, Scratch scratch)
    {
        _dimension = dimension;
        _shape = shape;
        _steps = scratch.Take(dimension * dimension);
        _corners = scratch.Take(dimension * dimension);
        _summit = scratch.Take(dimension);
        _saved = scratch.Take(2 * dimension * dimension);
    }

    /// <summary>Adds the nodes at one t, and returns their greatest log height.</summary>
    /// <param name="sums">The sums to add to.</param>
    /// <param name="centre">A point (w, t) near the highest at this t.</param>
    /// <param name="logFactor">The logarithm of the factor in t alone, less the log height of the peak.</param>
    /// <param name="weight">The length of log t that this slice stands for.</param>
    /// <param name="spacing">The h for which the relative error is a small multiple of exp(−2π²/h²).</param>
    /// <param name="index">The slice's number. Neighbours swap their shifted layers, so that part of their errors cancels.</param>
    [MethodImpl(Simd.Hot)]
    public double AddSlice(ref NodeSums<TV> sums, scoped ReadOnlySpan<double> centre, double logFactor, double weight, double spacing, int index)
    {
        int last = _dimension - 1;
        (double inner, double outer) = _dimension switch
        {
            1 => (1, 1),
            2 => (2 / Math.Sqrt(3), 1),
            _ => (Math.Sqrt(2), Math.Sqrt(0.5)),
        };
        (_logFactor, _volume, _parity) = (logFactor, weight, index);
        for (int level = 0; level <= last; level++)
        {
            double length = spacing * (level == last ? outer : inner) / _shape.Resolutions[level];
            ReadOnlySpan<double> axis = _shape.Axis(level);
            _volume *= length;
            for (int a = 0; a <= last; a++)
            {
                _steps[(level * _dimension) + a] = length * axis[a];
            }
        }

        _steps[.._dimension].CopyTo(sums.Step);
        sums.Turn();
        centre.CopyTo(sums.Origin);
        centre[.._dimension].CopyTo(Corner(last));
        _summit.Clear();
        return last == 0 ? sums.AddLine(Shift(0), _logFactor, _volume, ref _summit[0]) : Sweep(ref sums, last, 0);
    }

    /// <summary>
    /// Whether the layer after these two could matter. Their highest nodes follow a concave curve only to within the lattice's
    /// coarseness, so the walk also goes on until it is clearly past the top.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static bool Continues(double current, double previous, double top) =>
        current > top - 1 || (2 * current) - previous > -Accuracy.Depth;

    private readonly double Shift(int layer) => 0.5 * ((layer + _parity) & 1);

    /// <summary>The point at which this level's coordinate and those below it are zero.</summary>
    private readonly Span<double> Corner(int level) => _corners.Slice(level * _dimension, _dimension);

    /// <summary>Adds the layers along one axis. Starts at the summit found last, and leaves its own there.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly double Sweep(ref NodeSums<TV> sums, int level, double shift)
    {
        Span<double> summit = _summit[..level], atStart = _saved.Slice(2 * level * _dimension, level);
        Span<double> atTop = _saved.Slice(((2 * level) + 1) * _dimension, level);
        double start = Math.Round(_summit[level] - shift) + shift;
        double first = AddLayer(ref sums, level, start, shift), second = double.NegativeInfinity, top = first;
        _summit[level] = start;
        summit.CopyTo(atStart);
        summit.CopyTo(atTop);
        for (int direction = 1; direction >= -1; direction -= 2)
        {
            atStart.CopyTo(summit);
            double current = first, previous = second;
            for (double x = start + direction; Continues(current, previous, top); x += direction)
            {
                (previous, current) = (current, AddLayer(ref sums, level, x, shift));
                second = x == start + 1 ? current : second;
                if (current > top)
                {
                    (top, _summit[level]) = (current, x);
                    summit.CopyTo(atTop);
                }
            }
        }

        atTop.CopyTo(summit);
        return top;
    }

    [MethodImpl(Simd.Hot)]
    private readonly double AddLayer(ref NodeSums<TV> sums, int level, double x, double shift)
    {
        ReadOnlySpan<double> corner = Corner(level), step = _steps.Slice(level * _dimension, _dimension);
        Span<double> moved = level == 1 ? sums.Origin : Corner(level - 1);
        for (int a = 0; a < corner.Length; a++)
        {
            moved[a] = corner[a] + (x * step[a]);
        }

        shift = level == _dimension - 1 ? Shift((int)x) : shift;
        return level == 1 ? sums.AddLine(shift, _logFactor, _volume, ref _summit[0]) : Sweep(ref sums, level - 1, shift);
    }
}
