using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics;

/// <summary>The standard normal distribution in lanes, with relative accuracy in both tails.</summary>
internal static class Normal
{
    /// <summary>log √(2π).</summary>
    public const double LogRootTwoPi = 0.9189385332046728;

    /// <summary>φ(0) = 1/√(2π).</summary>
    public const double PeakDensity = 0.3989422804014327;

    /// <summary>log Φ(x) for x above −1e154, within 1e-15 relatively below 0 and 1e-15 + 1e-16 x² above.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV LogCdf<TV>(TV x)
        where TV : unmanaged, ILanes<TV> => LogCdf(x, out _);

    /// <summary>log Φ(x), and its derivative φ(x)/Φ(x).</summary>
    [MethodImpl(Simd.Inline)]
    public static TV LogCdf<TV>(TV x, out TV hazard)
        where TV : unmanaged, ILanes<TV>
    {
        TV upper = x > 0.0, density = LaneMath.Exp(x * x * -0.5) * PeakDensity, mills = MillsRatio(TV.Abs(x));
        TV tail = density * mills, body = 1.0 - tail;
        TV argument = TV.Select(upper, body, mills), inverse = 1.0 / argument;
        hazard = TV.Select(upper, density * inverse, inverse);
        return LaneMath.Log(argument) + TV.Select(upper, (1.0 - body - tail) * inverse, TV.MultiplyAdd(x * -0.5, x, -LogRootTwoPi));
    }

    /// <summary>Φ(−x)/φ(x) for x from 0 to 1e154, within 1e-15 relatively.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV MillsRatio<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        TV mass = TailMoments(TV.Min(x, 1e12), out TV first, out _);
        return mass / TV.MultiplyAdd(x, mass, first);
    }

    /// <summary>
    /// The moments of order 0 (returned), 1 and 2 of Z − x over Z &gt; x ≥ 0, all times one unknown factor. Their ratios are within
    /// 3e-15 relatively up to x = 1e20, and keep that point's values beyond it.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static TV TailMoments<TV>(TV x, out TV first, out TV second)
        where TV : unmanaged, ILanes<TV>
    {
        // Mills' ratio is 1/(x + 1/(x + p/q)), where p/q is a least-squares rational fit to the rest of Laplace's continued fraction.
        x = TV.Min(x, 1e20);
        TV p = TV.MultiplyAdd(x, 1.9999999999999958, 56.5615106410882);
        TV q = TV.MultiplyAdd(x + 28.28075532053777, x, 409.05171307456845);
        p = TV.MultiplyAdd(p, x, 812.1034261429958);
        q = TV.MultiplyAdd(q, x, 3881.709037708483);
        p = TV.MultiplyAdd(p, x, 7593.733544643278);
        q = TV.MultiplyAdd(q, x, 26431.920233394045);
        p = TV.MultiplyAdd(p, x, 50451.5300769481);
        q = TV.MultiplyAdd(q, x, 134067.2202148849);
        p = TV.MultiplyAdd(p, x, 246031.98443257526);
        q = TV.MultiplyAdd(q, x, 511624.6230043125);
        p = TV.MultiplyAdd(p, x, 881423.6451378309);
        q = TV.MultiplyAdd(q, x, 1451413.2479149955);
        p = TV.MultiplyAdd(p, x, 2249753.5676850355);
        q = TV.MultiplyAdd(q, x, 2941172.5218665213);
        p = TV.MultiplyAdd(p, x, 3758311.318721076);
        q = TV.MultiplyAdd(q, x, 3877027.430612743);
        p = TV.MultiplyAdd(p, x, 3214501.237610093);
        q = TV.MultiplyAdd(q, x, 2564800.9081708007);
        first = q;
        second = p;
        return TV.MultiplyAdd(x, q, p);
    }
}
