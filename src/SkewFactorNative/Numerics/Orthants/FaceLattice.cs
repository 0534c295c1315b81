using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// One row's view of the 2ᵐ faces of an orthant. A face is the set of coordinates that are 0 on it, as bits, and its foot is the point of
/// its plane nearest to the centre.
/// </summary>
/// <remarks>
/// Faces that share a subface must agree on which side of it their feet lie, also where a foot lies on it to within rounding. So the
/// limits are nudged off any such coincidence by about 1e-14, and conditioned in twice the working precision.
/// </remarks>
internal readonly ref struct FaceLattice
{
    private readonly int _m;
    private readonly ReadOnlySpan<double> _cosecants;
    private readonly ReadOnlySpan<DoubleDouble> _slopes;
    private readonly Span<DoubleDouble> _locations;
    private readonly Span<double> _limits;
    private readonly Span<double> _rates;
    private readonly Span<double> _distances;
    private readonly Span<double> _clearances;

    public FaceLattice(int dimension, ReadOnlySpan<double> plan, Scratch scratch)
    {
        int entries = dimension << dimension;
        _m = dimension;
        _cosecants = plan[..entries];
        _slopes = MemoryMarshal.Cast<double, DoubleDouble>(plan.Slice(entries, 2 * entries));
        _locations = MemoryMarshal.Cast<double, DoubleDouble>(scratch.Take(2 * entries));
        _limits = scratch.Take(entries);
        _rates = scratch.Take(entries);
        _distances = scratch.Take(1 << dimension);
        _clearances = scratch.Take(1 << dimension);
    }

    /// <summary>The face on which every coordinate is 0.</summary>
    public int Apex => (1 << _m) - 1;

    /// <summary>Numbers with no rational relation, for the nudge.</summary>
    private static ReadOnlySpan<double> Unrelated =>
        [0.4142135624, -0.7320508076, 0.2360679775, 0.6457513111, -0.3166247904, 0.6055512755, -0.1231056256, -0.3588989435];

    public static int PlanLength(int dimension) => 3 * (dimension << dimension);

    /// <summary>Works out each face's conditional deviations, and the regression on the last coordinate that it fixes.</summary>
    public static void Prepare(int dimension, ReadOnlySpan<double> correlations, Span<double> plan)
    {
        using Scratch scratch = Scratch.Open();
        Span<DoubleDouble> stack = MemoryMarshal.Cast<double, DoubleDouble>(scratch.Take(2 * (dimension + 1) * correlations.Length));
        for (int i = 0; i < correlations.Length; i++)
        {
            stack[i] = new DoubleDouble(correlations[i], 0);
        }

        Condition(dimension, 0, 0, stack, plan);
    }

    /// <summary>1 over the deviation of coordinate k on a face.</summary>
    [MethodImpl(Simd.Inline)]
    public double Cosecant(int face, int k) => _cosecants[(face * _m) + k];

    /// <summary>The standardised limit of coordinate k on a face: the signed distance from its foot to the subface's plane.</summary>
    [MethodImpl(Simd.Inline)]
    public double Limit(int face, int k) => _limits[(face * _m) + k];

    /// <summary>How much further from the centre, in squared distance, the subface with k fixed is than the face.</summary>
    [MethodImpl(Simd.Inline)]
    public double Rate(int face, int k) => _rates[(face * _m) + k];

    /// <summary>The squared distance from a face's foot to the face: 0 if the foot is on it.</summary>
    [MethodImpl(Simd.Inline)]
    public double Distance(int face) => _distances[face];

    /// <summary>The squared distance from a face's foot to the face's boundary.</summary>
    [MethodImpl(Simd.Inline)]
    public double Clearance(int face) => _clearances[face];

    /// <summary>Takes a row's limits, and the length over which the law's density changes near the orthant.</summary>
    [MethodImpl(Simd.Hot)]
    public void Locate(scoped ReadOnlySpan<double> x, double length)
    {
        int m = _m;
        for (int k = 0; k < m; k++)
        {
            _locations[k] = DoubleDouble.Sum(x[k], Unrelated[k] * ((1e-14 * length) + (1e-18 * Math.Abs(x[k]))));
        }

        for (int face = 1; face < Apex; face++)
        {
            int last = BitOperations.Log2((uint)face), parent = (face ^ (1 << last)) * m;
            for (int free = Apex & ~face; free != 0; free &= free - 1)
            {
                int k = BitOperations.TrailingZeroCount(free);
                _locations[(face * m) + k] = _locations[parent + k].LessProduct(_slopes[(face * m) + k], _locations[parent + last]);
            }
        }

        _distances[Apex] = 0;
        for (int face = Apex - 1; face >= 0; face--)
        {
            Measure(face);
        }
    }

    /// <summary>
    /// Visits a face whose covariance heads the stack, then the subfaces that fix coordinates from <paramref name="first"/> on.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Condition(int m, int face, int first, Span<DoubleDouble> stack, Span<double> plan)
    {
        Span<DoubleDouble> slopes = MemoryMarshal.Cast<double, DoubleDouble>(plan[(m << m)..]), below = stack[(m * m)..];
        int free = ((1 << m) - 1) & ~face;
        for (int each = free; each != 0; each &= each - 1)
        {
            int k = BitOperations.TrailingZeroCount(each), rest = free ^ (1 << k);
            plan[(face * m) + k] = 1 / Math.Sqrt(Math.Max(stack[(k * m) + k].High, 1e-30));
            if (k < first)
            {
                continue;
            }

            for (int rows = rest; rows != 0; rows &= rows - 1)
            {
                int i = BitOperations.TrailingZeroCount(rows);
                DoubleDouble slope = slopes[((face | (1 << k)) * m) + i] = stack[(i * m) + k].Over(stack[(k * m) + k]);
                for (int columns = rows; columns != 0; columns &= columns - 1)
                {
                    int j = BitOperations.TrailingZeroCount(columns);
                    below[(i * m) + j] = below[(j * m) + i] = stack[(i * m) + j].LessProduct(slope, stack[(k * m) + j]);
                }
            }

            Condition(m, face | (1 << k), k + 1, below, plan);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Measure(int face)
    {
        double nearest = double.MaxValue;
        bool inside = true;
        for (int free = Apex & ~face; free != 0; free &= free - 1)
        {
            int k = BitOperations.TrailingZeroCount(free), at = (face * _m) + k;
            double limit = _limits[at] = _locations[at].High * _cosecants[at];
            _rates[at] = (limit * limit) + _distances[face | (1 << k)];
            nearest = double.MinNative(nearest, _rates[at]);
            inside &= limit > 0;
        }

        double distance = _distances[face] = inside ? 0 : nearest;
        _clearances[face] = nearest;
        for (int free = Apex & ~face; free != 0; free &= free - 1)
        {
            // Paths to the same nearest point differ by rounding alone, and must carry the same weight.
            ref double rate = ref _rates[(face * _m) + BitOperations.TrailingZeroCount(free)];
            rate = rate - distance < 4e-15 * distance ? 0 : rate - distance;
        }
    }
}
