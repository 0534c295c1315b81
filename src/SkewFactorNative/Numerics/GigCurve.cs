using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics;

/// <summary>
/// The shape of a generalised inverse Gaussian law on a logarithmic axis. If G has density ∝ g^(ν−1) exp(−(χg + ψ/g)/2), and u is
/// log G less its mode, then u has density ∝ exp(−depth), with depth = Rise · f(u) + Fall · f(−u) and f(u) = eᵘ − 1 − u.
/// Rise − Fall = ν and 4 · Rise · Fall = χψ, and at the mode G = 2 Rise / χ = ψ / (2 Fall). A gamma law has Fall = 0.
/// </summary>
/// <remarks>The depth is convex and is a sum of positive terms, so nothing cancels or overflows at any order.</remarks>
[method: MethodImpl(Simd.Inline)]
internal readonly struct GigCurve<TV>(TV rise, TV fall)
    where TV : unmanaged, ILanes<TV>
{
    public readonly TV Rise = rise;
    public readonly TV Fall = fall;

    /// <summary>The curve of −u.</summary>
    public GigCurve<TV> Mirrored
    {
        [MethodImpl(Simd.Inline)]
        get => new(Fall, Rise);
    }

    /// <summary>The curve of order ν with argument x = √(χψ), which is at least 1e-100.</summary>
    [MethodImpl(Simd.Inline)]
    public static GigCurve<TV> Of(TV order, TV argument)
    {
        TV size = TV.Abs(order);
        TV larger = (TV.Sqrt(TV.MultiplyAdd(order, order, argument * argument)) + size) * 0.5;
        TV smaller = 0.25 * argument * (argument / larger);
        TV positive = order >= TV.Zero;
        return new GigCurve<TV>(TV.Select(positive, larger, smaller), TV.Select(positive, smaller, larger));
    }

    /// <summary>cosh u − 1 and sinh u − u, within 2e-16 of their size for |u| ≤ 0.3.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Series(TV u, out TV even, out TV odd)
    {
        TV z = u * u;
        even = TV.MultiplyAdd(TV.MultiplyAdd(z, 1.0 / 479001600, 1.0 / 3628800), z, 1.0 / 40320);
        odd = TV.MultiplyAdd(TV.MultiplyAdd(z, 1.0 / 6227020800, 1.0 / 39916800), z, 1.0 / 362880);
        even = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(even, z, 1.0 / 720), z, 1.0 / 24), z, 0.5) * z;
        odd = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(odd, z, 1.0 / 5040), z, 1.0 / 120), z, 1.0 / 6) * z * u;
    }

    /// <summary>The depth at u, given eᵘ and e⁻ᵘ.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Depth(TV u, TV growth, TV decay)
    {
        Series(u, out TV even, out TV odd);
        TV near = TV.Abs(u) < 0.3;
        return TV.MultiplyAdd(Rise, TV.Select(near, even + odd, growth - 1.0 - u), Fall * TV.Select(near, even - odd, decay - 1.0 + u));
    }

    /// <summary>The depth at u and its derivative there.</summary>
    [MethodImpl(Simd.Hot)]
    public TV Depth(TV u, out TV derivative)
    {
        TV growth = LaneMath.Exp(u), decay = 1.0 / growth;
        TV near = TV.Abs(u) < 1e-8;
        derivative = TV.Select(near, u, growth - 1.0) * TV.MultiplyAdd(Fall, decay, Rise);
        return Depth(u, growth, decay);
    }

    /// <summary>A step at which the trapezoidal rule errs by about exp(−depth), also on the curve times e^(±tilt · u).</summary>
    [MethodImpl(Simd.Inline)]
    public TV Step(double depth, double tilt) =>
        Math.Tau / TV.Sqrt(TV.MultiplyAdd(Rise + Fall, 2 * depth, depth * ((2 * tilt) + (0.48 * depth))));

    /// <summary>A u at or just beyond the point where the depth plus slope · u reaches <paramref name="depth"/>, for a slope ≥ 0.</summary>
    [MethodImpl(Simd.Hot)]
    public TV Reach(TV depth, TV slope)
    {
        // Each term alone gives an upper bound, and Newton's method on a convex function stays above the root.
        TV rising = depth / TV.Max(Rise, 1e-280), falling = depth / TV.Max(Fall + slope, 1e-280);
        TV u = TV.Min(LaneMath.Log1P(rising + TV.Sqrt(rising + rising)), falling + TV.Sqrt(falling + falling));
        u = TV.Min(u, depth / TV.Max(slope, 1e-280));
        TV excess = TV.MultiplyAdd(slope, u, Depth(u, out TV derivative)) - depth;
        return u - (excess / (derivative + slope));
    }

    /// <summary>
    /// The curve times e^(tilt · u), about its own mode, which lies at u = <paramref name="shift"/>. Rise and Fall are positive.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public GigCurve<TV> Tilted(double tilt, out TV shift)
    {
        GigCurve<TV> tilted = Of(Rise - Fall + tilt, 2.0 * TV.Sqrt(Rise) * TV.Sqrt(Fall));

        // The mode moves by the ratio of the Rises, or of the Falls. Their difference is written so that it does not cancel.
        TV before = tilt >= 0 ? Rise : Fall, after = tilt >= 0 ? tilted.Rise : tilted.Fall;
        TV change = Math.Abs(tilt) * (before + after) / (Rise + Fall + tilted.Rise + tilted.Fall);
        shift = LaneMath.Log1P(change / before) * (tilt >= 0 ? 1.0 : -1.0);
        return tilted;
    }
}
