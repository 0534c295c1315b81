using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// The probability of a region under a <see cref="RadialLaw{TV, TLayout}"/>, with the two companions that give E τ and E log τ. All three are
/// divided by one factor, which the code that holds them keeps in logs. For the normal only <see cref="Value"/> has a meaning.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Mass<TV>(TV value, TV next, TV slope)
    where TV : unmanaged, ILanes<TV>
{
    public readonly TV Value = value;

    /// <summary>The probability with α + 1 in place of α.</summary>
    public readonly TV Next = next;

    /// <summary>The probability's derivative in α.</summary>
    public readonly TV Slope = slope;

    /// <summary>The probability, kept above 0 where its terms have cancelled.</summary>
    public TV Positive
    {
        [MethodImpl(Simd.Inline)]
        get => TV.Max(TV.Abs(Value), 1e-280);
    }

    [MethodImpl(Simd.Inline)]
    public static Mass<TV> operator +(in Mass<TV> a, in Mass<TV> b) => new(a.Value + b.Value, a.Next + b.Next, a.Slope + b.Slope);

    [MethodImpl(Simd.Inline)]
    public static Mass<TV> operator *(in Mass<TV> a, TV factor) => new(a.Value * factor, a.Next * factor, a.Slope * factor);

    /// <summary>A probability that does not depend on α.</summary>
    [MethodImpl(Simd.Inline)]
    public static Mass<TV> Constant(TV value) => new(value, value, TV.Zero);

    [MethodImpl(Simd.Inline)]
    public static Mass<TV> Select(TV mask, in Mass<TV> whereSet, in Mass<TV> whereClear) => new(
        TV.Select(mask, whereSet.Value, whereClear.Value),
        TV.Select(mask, whereSet.Next, whereClear.Next),
        TV.Select(mask, whereSet.Slope, whereClear.Slope));

    /// <summary>The logarithm of the probability, given that of its unit.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Log(TV logUnit) => TV.Min(LaneMath.Log(Positive) + logUnit, 0.0);
}
