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
    private const int FarTerms = 32;
    private const double FarFromSquare = 2;

    /// <summary>From this α on, the polynomial's own normalising constant is exact to rounding.</summary>
    private const double AsymptoticFrom = 6;

    /// <summary>Below this α the backward recurrence for the polynomial is unstable, and the forward one converges.</summary>
    private const double BackwardFrom = 1.5;

    // Each of these is followed by its derivative in α: for a series, all the coefficients and then all their derivatives.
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

    /// <summary>The Taylor coefficients of 1/√(1 − w).</summary>
    private static ReadOnlySpan<double> TaylorOfInverseRoot =>
    [
        1.0, 0.5, 0.375, 0.3125, 0.2734375, 0.24609375, 0.2255859375, 0.20947265625, 0.196380615234375, 0.1854705810546875,
        0.17619705200195312, 0.16818809509277344, 0.1611802577972412, 0.15498101711273193, 0.14944598078727722, 0.14446444809436798,
        0.13994993409141898, 0.13583375955931842, 0.13206059957155958, 0.1285853206354659, 0.12537068761957926, 0.12238567124768451,
        0.11960417871932805, 0.11700408787760352, 0.11456650271348678, 0.11227517265921705, 0.11011603472346287, 0.1080768488952506,
        0.10614690516497827, 0.10431678611040968, 0.10257817300856951, 0.10092368634714097, 0.09934675374796689,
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
        double share = 1 + (near[0] / 2), shareSlope = near[NearTerms] / 2, root = Math.Sqrt(alpha / Math.PI);
        bool asymptotic = alpha >= AsymptoticFrom;
        double peak = Gamma.HalfRatio(alpha, out double logPeakSlope) * (0.5 / Math.Sqrt(Math.PI));
        double half = asymptotic ? 0.5 : peak * share / root;
        double halfSlope = asymptotic ? 0 : (half * (logPeakSlope - (0.5 / alpha))) + (peak * shareSlope / root);
        (plan[0], plan[1], plan[PeakAt], plan[PeakAt + 1]) = (alpha, 1, peak, logPeakSlope);
        (plan[NormalPartAt], plan[NormalPartAt + 1]) = (2 * Normal.PeakDensity * half, 2 * Normal.PeakDensity * halfSlope);
        (plan[ConstantPartAt], plan[ConstantPartAt + 1]) = (0.5 - half, -halfSlope);
        Simd.Run(new FarSeriesKernel(alpha, plan[FarAt..]));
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
            TV rest = Series(_plan.Slice(FarAt, 2 * FarTerms), w, out TV fixedPeakSlope) * w * Peak;
            next = TV.Select(far, rest, next);
            value = TV.Select(far, rest + lead, value);
            slope = TV.Select(far, TV.MultiplyAdd(rest + lead, LogPeakSlope, fixedPeakSlope * Peak), slope);
        }

        return new Mass<TV>(value, next, slope - (depth * value));
    }

    /// <summary>Solves (k + ½) P[k] − α P[k − 1] = −G[k], so that √u P(u) exp(−αu) is an antiderivative up to a normal tail.</summary>
    [MethodImpl(Simd.Inline)]
    private static void IntegratePolynomial(double alpha, Span<double> near)
    {
        Span<double> values = near[..NearTerms], slopes = near.Slice(NearTerms, NearTerms);
        double p = 0, slope = 0, inverse = 1 / alpha;
        if (alpha < BackwardFrom)
        {
            for (int k = 0; k < NearTerms; k++)
            {
                double step = 1 / (k + 0.5);
                slopes[k] = slope = double.MultiplyAddEstimate(alpha * step, slope, p * step);
                values[k] = p = double.MultiplyAddEstimate(alpha * step, p, -TaylorOfG[k] * step);
            }

            return;
        }

        for (int k = NearTerms - 1; k >= 0; k--)
        {
            double step = (k + 1.5) * inverse;
            values[k] = p = double.MultiplyAddEstimate(step, p, TaylorOfG[k + 1] * inverse);
            slopes[k] = slope = double.MultiplyAddEstimate(step, slope, -p * inverse);
        }
    }

    /// <summary>Sums a polynomial and its derivative in α, with even and odd powers apart to shorten the chain of dependencies.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Series<TV>(ReadOnlySpan<double> coefficients, TV x, out TV slope)
        where TV : unmanaged, ILanes<TV>
    {
        TV square = x * x, even = TV.Zero, odd = TV.Zero, evenSlope = TV.Zero, oddSlope = TV.Zero;
        for (int terms = coefficients.Length / 2, k = terms - 2; k >= 0; k -= 2)
        {
            even = TV.MultiplyAdd(even, square, coefficients[k]);
            odd = TV.MultiplyAdd(odd, square, coefficients[k + 1]);
            evenSlope = TV.MultiplyAdd(evenSlope, square, coefficients[terms + k]);
            oddSlope = TV.MultiplyAdd(oddSlope, square, coefficients[terms + k + 1]);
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

    /// <summary>
    /// Far out the tail is C Σ b[k] wᵏ/(α + k), with b the coefficients of 1/√(1 − w). Less C √(1 − w)/α it is the tail for α + 1,
    /// whose series is stored, from its first power on, with that of the whole sum's derivative.
    /// </summary>
    private readonly ref struct FarSeriesKernel(double alpha, Span<double> series) : ILaneKernel
    {
        private readonly Span<double> _series = series;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            TV counting = TV.Load([0.0, 1, 2, 3, 4, 5, 6, 7], 0), inverse = 1 / alpha;
            for (int k = 0; k < FarTerms; k += TV.Count)
            {
                TV b = TV.Load(TaylorOfInverseRoot, k), next = TV.Load(TaylorOfInverseRoot, k + 1), shifted = counting + k + alpha;
                TV.MultiplyAdd(b - next, inverse, next / (shifted + 1.0)).Store(_series, k);
                (-b / (shifted * shifted)).Store(_series, FarTerms + k);
            }
        }
    }
}
