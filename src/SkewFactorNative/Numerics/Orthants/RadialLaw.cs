using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// The spherical law of Z/√(2t), with Z standard normal and t ~ Gamma(α, 1), and its one-dimensional tail. In the plane it puts
/// exp(−α·depth) beyond radius r, where the depth is log(1 + r²). For the normal t and α are 1 and the depth is r².
/// </summary>
/// <remarks>
/// The tail is C ∫ exp(−αu) G(u) du/√u from the depth on, with G(u) = √(u / (1 − e⁻ᵘ)). Up to r² = 2, G is replaced by its Taylor
/// polynomial, which integrates to a normal tail and a polynomial. Beyond that the hypergeometric series in 1/(1 + r²) is summed.
/// The relative error is within 3e-12 for every α and r, and within 3e-14 for α ≥ 6.
/// </remarks>
internal readonly ref struct RadialLaw
{
    /// <summary>The doubles that <see cref="Prepare"/> fills.</summary>
    public const int Length = FarAt + (2 * FarTerms);

    private const int NearTerms = 20;
    private const int FarTerms = 30;
    private const double FarFromSquare = 2;

    /// <summary>From this α on, the polynomial's own normalising constant is exact to rounding.</summary>
    private const double AsymptoticFrom = 6;

    /// <summary>Below this α the backward recurrence for the polynomial is unstable, and the forward one converges.</summary>
    private const double BackwardFrom = 1.5;

    // Each of these is followed by its derivative in α, as is each coefficient of the two series.
    private const int PeakAt = 2;
    private const int NormalPartAt = 4;
    private const int ConstantPartAt = 6;
    private const int NearAt = 8;
    private const int FarAt = NearAt + (2 * NearTerms);

    private readonly ReadOnlySpan<double> _plan;

    [MethodImpl(Simd.Inline)]
    public RadialLaw(ReadOnlySpan<double> plan) => _plan = plan[..Length];

    public double Alpha => _plan[0];

    /// <summary>1 for the t and 0 for the normal: the ε with which 1 + εr² stands for both.</summary>
    public double Curvature => _plan[1];

    public bool IsNormal => _plan[1] == 0;

    /// <summary>C = Γ(α + ½) / (2√π Γ(α)), half of the one-dimensional density at 0.</summary>
    public double Peak => _plan[PeakAt];

    /// <summary>The derivative of log C in α.</summary>
    public double LogPeakSlope => _plan[PeakAt + 1];

    private static ReadOnlySpan<double> TaylorOfG =>
    [
        1.0, 0.25, 0.010416666666666666, -0.0026041666666666665, -9.765625e-05, 5.154079861111111e-05, 1.2756024718915344e-06,
        -1.110097087880291e-06, -1.9670584004181822e-08, 2.4836319884715677e-08, 3.3966619960386745e-10, -5.690071833942187e-10,
        -6.3372301556671304e-12, 1.3251315155878903e-11, 1.2468358960996804e-13, -3.1229993780631886e-13, -2.546988626356897e-15,
        7.426702350918158e-15, 5.3488858900327365e-17, -1.778579261088922e-16, -1.1473989542270475e-18,
    ];

    /// <summary>Prepares the law for a positive <paramref name="alpha"/>, or the normal for +∞.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Prepare(double alpha, Span<double> plan)
    {
        if (double.IsPositiveInfinity(alpha))
        {
            (plan[0], plan[1], plan[PeakAt], plan[PeakAt + 1]) = (1, 0, 0.5 / Math.Sqrt(Math.PI), 0);
            return;
        }

        Span<double> near = plan.Slice(NearAt, 2 * NearTerms);
        IntegratePolynomial(alpha, near);
        double share = 1 + (near[0] / 2), shareSlope = near[1] / 2, root = Math.Sqrt(alpha / Math.PI);
        bool asymptotic = alpha >= AsymptoticFrom;
        double peak = Gamma.HalfRatio(alpha, out double logPeakSlope) * (0.5 / Math.Sqrt(Math.PI));
        double half = asymptotic ? 0.5 : peak * share / root;
        double halfSlope = asymptotic ? 0 : (half * (logPeakSlope - (0.5 / alpha))) + (peak * shareSlope / root);
        (plan[0], plan[1], plan[PeakAt], plan[PeakAt + 1]) = (alpha, 1, peak, logPeakSlope);
        (plan[NormalPartAt], plan[NormalPartAt + 1]) = (2 * Normal.PeakDensity * half, 2 * Normal.PeakDensity * halfSlope);
        (plan[ConstantPartAt], plan[ConstantPartAt + 1]) = (0.5 - half, -halfSlope);

        double term = 1, termSlope = 0;
        for (int k = 0; k < FarTerms; k++)
        {
            double step = 0.5 / (alpha + k + 1);
            termSlope = (termSlope * (1 - step)) + (term * (2 * step * step));
            term *= 1 - step;
            (plan[FarAt + (2 * k)], plan[FarAt + (2 * k) + 1]) = (term, termSlope);
        }
    }

    /// <summary>The depth at a squared radius.</summary>
    [MethodImpl(Simd.Hot)]
    public TV Depth<TV>(TV square)
        where TV : unmanaged, ILanes<TV> => IsNormal ? square : LaneMath.Log1P(square);

    /// <summary>exp(−α·depth).</summary>
    [MethodImpl(Simd.Hot)]
    public TV Fall<TV>(TV depth)
        where TV : unmanaged, ILanes<TV> => LaneMath.Exp(depth * -Alpha);

    /// <summary>1/(1 + εr²) at a squared radius.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Shrink<TV>(TV square)
        where TV : unmanaged, ILanes<TV> => 1.0 / TV.MultiplyAdd(square, Curvature, 1.0);

    /// <summary>The probability beyond a plane at a squared distance with the given depth, divided by exp(−α·depth).</summary>
    [MethodImpl(Simd.Hot)]
    public Mass<TV> Tail<TV>(TV square, TV depth)
        where TV : unmanaged, ILanes<TV>
    {
        if (IsNormal)
        {
            return Mass<TV>.Constant(Normal.MillsRatio(TV.Sqrt(square + square)) * Normal.PeakDensity);
        }

        TV w = 1.0 / (square + 1.0), lead = TV.Sqrt(square * w) * (Peak / Alpha), far = square > FarFromSquare;
        TV value = TV.Zero, next = TV.Zero, slope = TV.Zero;
        if (TV.Any(~far))
        {
            value = NearTail(TV.Min(depth, 1.1), out slope);
            next = value - lead;
        }

        if (TV.Any(far))
        {
            TV rest = Series(_plan.Slice(FarAt, 2 * FarTerms), w, out TV restSlope) * w * lead;
            next = TV.Select(far, rest, next);
            value = TV.Select(far, rest + lead, value);
            slope = TV.Select(far, TV.MultiplyAdd(rest + lead, LogPeakSlope - (1 / Alpha), restSlope * w * lead), slope);
        }

        return new Mass<TV>(value, next, slope - (depth * value));
    }

    /// <summary>Solves (k + ½) P[k] − α P[k − 1] = −G[k], so that √u P(u) exp(−αu) is an antiderivative up to a normal tail.</summary>
    [MethodImpl(Simd.Inline)]
    private static void IntegratePolynomial(double alpha, Span<double> near)
    {
        double p = 0, slope = 0, inverse = 1 / alpha;
        for (int i = 0; i < NearTerms; i++)
        {
            int k = alpha < BackwardFrom ? i : NearTerms - 1 - i;
            if (alpha < BackwardFrom)
            {
                double step = 1 / (k + 0.5);
                slope = (p + (alpha * slope)) * step;
                p = ((alpha * p) - TaylorOfG[k]) * step;
            }
            else
            {
                double step = (k + 1.5) * inverse;
                p = (TaylorOfG[k + 1] * inverse) + (step * p);
                slope = (step * slope) - (p * inverse);
            }

            (near[2 * k], near[(2 * k) + 1]) = (p, slope);
        }
    }

    /// <summary>Sums a polynomial and its derivative in α, with even and odd powers apart to shorten the chain of dependencies.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Series<TV>(ReadOnlySpan<double> pairs, TV x, out TV slope)
        where TV : unmanaged, ILanes<TV>
    {
        TV square = x * x, even = TV.Zero, odd = TV.Zero, evenSlope = TV.Zero, oddSlope = TV.Zero;
        for (int k = pairs.Length - 4; k >= 0; k -= 4)
        {
            ReadOnlySpan<double> four = pairs.Slice(k, 4);
            even = TV.MultiplyAdd(even, square, four[0]);
            evenSlope = TV.MultiplyAdd(evenSlope, square, four[1]);
            odd = TV.MultiplyAdd(odd, square, four[2]);
            oddSlope = TV.MultiplyAdd(oddSlope, square, four[3]);
        }

        slope = TV.MultiplyAdd(oddSlope, x, evenSlope);
        return TV.MultiplyAdd(odd, x, even);
    }

    [MethodImpl(Simd.Inline)]
    private TV NearTail<TV>(TV depth, out TV slope)
        where TV : unmanaged, ILanes<TV>
    {
        TV root = TV.Sqrt(depth), z = root * Math.Sqrt(2 * Alpha);
        TV polynomial = Series(_plan.Slice(NearAt, 2 * NearTerms), depth, out TV polynomialSlope);
        TV mass = Normal.TailMoments(z, out TV first, out _), inverse = 1.0 / TV.MultiplyAdd(z, mass, first);
        TV value = (mass * inverse * _plan[NormalPartAt]) + (root * Peak * polynomial);
        slope = (((mass * _plan[NormalPartAt + 1]) - (first * z * (_plan[NormalPartAt] / (2 * Alpha)))) * inverse)
            + (root * Peak * TV.MultiplyAdd(polynomial, LogPeakSlope, polynomialSlope));
        if (Alpha < AsymptoticFrom)
        {
            TV growth = LaneMath.Exp(depth * Alpha);
            value = TV.MultiplyAdd(growth, _plan[ConstantPartAt], value);
            slope = TV.MultiplyAdd(growth, TV.MultiplyAdd(depth, _plan[ConstantPartAt], _plan[ConstantPartAt + 1]), slope);
        }

        return value;
    }
}
