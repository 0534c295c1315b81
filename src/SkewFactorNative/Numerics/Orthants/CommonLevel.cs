using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Brings terms that are each in the units of their own depth to one level. Where the apex counts, depths are measured back from it,
/// so that terms which cancel do not carry different roundings of a large depth.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct CommonLevel<TV>(TV level, TV apexDepth, TV alpha)
    where TV : unmanaged, ILanes<TV>
{
    private const double Negligible = 40;

    /// <summary>The logarithm of the common unit.</summary>
    public TV LogUnit
    {
        [MethodImpl(Simd.Inline)]
        get => level * -alpha;
    }

    /// <summary>Turns exponents into factors, in one loop so that the processor overlaps them.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Exponentiate(Span<TV> exponents)
    {
        foreach (ref TV exponent in exponents)
        {
            exponent = LaneMath.Exp(TV.Min(exponent, Negligible));
        }
    }

    /// <summary>The exponent of a term at <paramref name="depth"/>, which is <paramref name="gap"/> less deep than the apex.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Exponent(TV depth, TV gap)
    {
        TV top = apexDepth - level;
        return TV.Select(top * alpha < Negligible, gap - top, level - depth) * alpha;
    }
}
