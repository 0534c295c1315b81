using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics;

/// <summary>
/// The Bessel function K, its ratios and its derivative in the order, as the area and the means of a <see cref="GigCurve{TV}"/>.
/// With r = asinh(ν/x) and s = √(ν² + x²):
/// log K_ν(x) = LogArea − log 2 + νr − s, K_(ν±1) / K_ν = e^(±r) E e^(±u), and ∂ log K_ν / ∂ν = r + E u.
/// </summary>
/// <remarks>
/// A narrow curve takes the <see cref="DebyeSeries"/>. A wide one takes the trapezoidal rule, with about 30 nodes, or 8 log(1/x) where both
/// the order and x are small. All four values are within 1e-12 for any order and for x from 1e-100 to 1e150.
/// </remarks>
internal readonly struct BesselK<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>log ∫ exp(−depth) du.</summary>
    public readonly TV LogArea;

    /// <summary>E u.</summary>
    public readonly TV Mean;

    /// <summary>E eᵘ.</summary>
    public readonly TV MeanGrowth;

    /// <summary>E e⁻ᵘ.</summary>
    public readonly TV MeanDecay;

    private const double Depth = 33;

    [MethodImpl(Simd.Hot)]
    public BesselK(in GigCurve<TV> curve)
    {
        // Read on every call, so that the first call builds the table and no later one allocates.
        double[] coefficients = DebyeSeries.Coefficients;
        TV narrow = curve.Rise + curve.Fall >= DebyeSeries.From;
        BesselK<TV> series = TV.Any(narrow) ? Expand(curve, coefficients) : default, sum = TV.Any(~narrow) ? Integrate(curve) : default;
        LogArea = TV.Select(narrow, series.LogArea, sum.LogArea);
        Mean = TV.Select(narrow, series.Mean, sum.Mean);
        MeanGrowth = TV.Select(narrow, series.MeanGrowth, sum.MeanGrowth);
        MeanDecay = TV.Select(narrow, series.MeanDecay, sum.MeanDecay);
    }

    [MethodImpl(Simd.Inline)]
    private BesselK(TV area, TV mean, TV meanGrowth, TV meanDecay) =>
        (LogArea, Mean, MeanGrowth, MeanDecay) = (LaneMath.Log(area), mean, meanGrowth, meanDecay);

    /// <summary>
    /// The area is √(2π/s) times the series. E u is the derivative of its logarithm in ν, and the ratios follow from that in x.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static BesselK<TV> Expand(in GigCurve<TV> curve, double[] coefficients)
    {
        TV y = 1.0 / (curve.Rise + curve.Fall), skew = (curve.Rise - curve.Fall) * y, z = skew * skew;
        TV series = DebyeSeries.Sum(coefficients, y, z, out TV byLogY, out TV byZ), inverse = 1.0 / series;
        TV decline = TV.MultiplyAdd(TV.MultiplyAdd(z + z, byZ, byLogY), inverse, 0.5);
        TV mean = skew * y * (((byZ + byZ) * inverse) - decline), excess = (decline + decline) * y;
        return new BesselK<TV>(
            series * TV.Sqrt(y * Math.Tau), mean, TV.MultiplyAdd(curve.Fall * y, excess, 1.0), TV.MultiplyAdd(curve.Rise * y, excess, 1.0));
    }

    [MethodImpl(Simd.Hot)]
    private static BesselK<TV> Integrate(in GigCurve<TV> curve)
    {
        TV step = TV.Min(curve.Step(Depth, 1), 0.3);
        Side right = new(curve, step), left = new(curve.Mirrored, step);
        TV total = right.Total + left.Total + 1.0, inverse = 1.0 / total;
        return new BesselK<TV>(
            total * step,
            (right.Distance - left.Distance) * inverse,
            (right.Outward + left.Inward + 1.0) * inverse,
            (right.Inward + left.Outward + 1.0) * inverse);
    }

    /// <summary>The sums over the nodes with u &gt; 0 of exp(−depth) times 1, u, eᵘ and e⁻ᵘ.</summary>
    private readonly struct Side
    {
        public readonly TV Total, Distance, Outward, Inward;

        [MethodImpl(Simd.Hot)]
        public Side(in GigCurve<TV> curve, TV step)
        {
            // With g(u) = eᵘ − 1, f(u + h) = f(u) + f(h) + g(u) g(h): the depth grows by positive terms, with no exponential of its own.
            GigCurve<TV>.Series(step, out TV even, out TV odd);
            TV up = step + (even + odd), down = (even - odd) - step;
            TV firstDepth = TV.MultiplyAdd(curve.Rise, even + odd, curve.Fall * (even - odd));
            TV riseRate = curve.Rise * up, fallRate = curve.Fall * down;
            TV u = step, growth = up, decay = down, depth = firstDepth;
            TV total = TV.Zero, distance = TV.Zero, outward = TV.Zero, inward = TV.Zero;
            for (TV active = depth - u < Depth; TV.Any(active); active &= depth - u < Depth)
            {
                TV term = LaneMath.Exp(-depth) & active;
                total += term;
                distance = TV.MultiplyAdd(term, u, distance);
                outward = TV.MultiplyAdd(term, growth & active, outward);
                inward = TV.MultiplyAdd(term, decay, inward);
                depth += TV.MultiplyAdd(riseRate, growth, TV.MultiplyAdd(fallRate, decay, firstDepth));
                growth = TV.MultiplyAdd(growth, up, growth + up);
                decay = TV.MultiplyAdd(decay, down, decay + down);
                u += step;
            }

            (Total, Distance, Outward, Inward) = (total, distance, outward + total, inward + total);
        }
    }
}
