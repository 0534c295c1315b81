using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// One register of rows in the units of a <see cref="RadialLaw{TV, TLayout}"/>: V = U/(σ√(2β)) has a correlation matrix for its scale, and
/// t = βτ has rate 1. Reads the limits in those units, and writes the results back in the caller's.
/// </summary>
internal readonly ref struct StandardRows<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>Limits are kept within these sizes, so that none is 0 and their squares and products stay in range.</summary>
    private const double SmallestLimit = 1e-60, LargestLimit = 1e60;

    private readonly ReadOnlySpan<double> _deviations;
    private readonly int _row;
    private readonly TV _rate;
    private readonly TV _inverseRoot;

    [MethodImpl(Simd.Inline)]
    public StandardRows(scoped in OrthantRows rows, int row, bool normal, ReadOnlySpan<double> deviations)
    {
        _deviations = deviations;
        _row = row;
        _rate = normal ? 1.0 : TV.Load(rows.Rate, row);
        _inverseRoot = normal ? 1.0 : 1.0 / TV.Sqrt(_rate);
    }

    [MethodImpl(Simd.Inline)]
    public static TV WithinRange(TV limit) => TV.Min(TV.Max(TV.Abs(limit), SmallestLimit), LargestLimit) | (limit & -0.0);

    /// <summary>The location of V in coordinate <paramref name="i"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Limit(in OrthantRows rows, int i) => WithinRange(TV.Load(rows.Location[i], _row) * _inverseRoot * (Math.Sqrt(0.5) / _deviations[i]));

    [MethodImpl(Simd.Inline)]
    public void StoreLogProbability(in OrthantRows rows, TV value) => value.Store(rows.LogProbability, _row);

    /// <summary>Writes E τ from E t.</summary>
    [MethodImpl(Simd.Inline)]
    public void StoreTau(in OrthantRows rows, TV t) => (t * _inverseRoot * _inverseRoot).Store(rows.Tau, _row);

    /// <summary>Writes E log τ from E log t.</summary>
    [MethodImpl(Simd.Inline)]
    public void StoreLogTau(in OrthantRows rows, TV logT) => (logT - LaneMath.Log(_rate)).Store(rows.LogTau, _row);

    /// <summary>Writes E τU from E tV.</summary>
    [MethodImpl(Simd.Inline)]
    public void StoreFirst(in OrthantRows rows, int i, TV moment) =>
        (moment * _inverseRoot * (Math.Sqrt(2) * _deviations[i])).Store(rows.TauU[i], _row);

    /// <summary>Writes entry (i, j), j ≤ i, of E τUUᵀ from that of E tVVᵀ.</summary>
    [MethodImpl(Simd.Inline)]
    public void StoreSecond(in OrthantRows rows, int i, int j, TV moment) =>
        (moment * (2 * _deviations[i] * _deviations[j])).Store(rows.TauUU[Planes.Packed(i, j)], _row);
}
