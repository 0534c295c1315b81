using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>
/// The parts of Φ at the nodes, where nearly all the time goes. The rule over the nodes needs only ten digits, and these forms
/// have much shorter chains of dependent operations than those of <see cref="Numerics.Normal"/>.
/// </summary>
internal static class QuickProbit
{
    /// <summary>Φ(−x) exp(x²/2), for x in [0, 1e30], within a relative 3e-11: a minimax rational function.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV ScaledTail<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        TV x2 = x * x, x4 = x2 * x2;
        TV topLow = TV.MultiplyAdd(TV.MultiplyAdd(x, 0.1345703233706457, 0.37145984945145516), x2, TV.MultiplyAdd(x, 0.6186671597001525, 0.5));
        TV topHigh = TV.MultiplyAdd(x2, 0.0002886026865306949, TV.MultiplyAdd(x, 0.00427531497729398, 0.030845121434360082));
        TV low = TV.MultiplyAdd(TV.MultiplyAdd(x, 1.0069754337040502, 1.866789382995947), x2, TV.MultiplyAdd(x, 2.0352188821521047, 1.0));
        TV high = TV.MultiplyAdd(
            TV.MultiplyAdd(x, 0.0007234196541923073, 0.01071662541922567), x2, TV.MultiplyAdd(x, 0.07804067029780182, 0.34803460054289287));
        return TV.MultiplyAdd(topHigh, x4, topLow) / TV.MultiplyAdd(high, x4, low);
    }

    /// <summary>exp(−x²/2) from x², within a relative 6e-11. Beyond x² = 200 it stays at e⁻¹⁰⁰.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Bell<TV>(TV square)
        where TV : unmanaged, ILanes<TV>
    {
        // The result is 2^(k + r), with k an integer that the shifter leaves in the low bits, and |r| ≤ ½.
        const double Shifter = (1.5 * (1L << 52)) + 1023, ToPower = -0.7213475204444817;
        TV clamped = TV.Min(square, 200.0), shifted = TV.MultiplyAdd(clamped, ToPower, Shifter);
        TV r = TV.MultiplyAdd(clamped, ToPower, Shifter - shifted), r2 = r * r;
        TV low = TV.MultiplyAdd(TV.MultiplyAdd(r, 0.05550410906347922, 0.2402265121350589), r2, TV.MultiplyAdd(r, 0.6931471805568259, 0.999999999959561));
        TV high = TV.MultiplyAdd(
            TV.MultiplyAdd(r, 1.530370542874042e-05, 0.00015469729517058613), r2, TV.MultiplyAdd(r, 0.0013333478454408386, 0.00961802561230224));
        return TV.MultiplyAdd(high, r2 * r2, low) * TV.ShiftToExponent(shifted);
    }
}
