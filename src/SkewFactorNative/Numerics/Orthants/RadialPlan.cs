using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The constants of a <see cref="RadialLaw{TV, TLayout}"/>, which depend on α alone.</summary>
internal static class RadialPlan
{
    /// <summary>The doubles that <see cref="Prepare"/> fills.</summary>
    public const int Length = FarAt + (2 * FarTerms);

    public const int NearTerms = 20;
    public const int FarTerms = 32;

    /// <summary>From this α on, the polynomial's own normalising constant is exact to rounding.</summary>
    public const double AsymptoticFrom = 6;

    // α, ε, 1/α and √(2α).
    public const int AlphaAt = 0;
    public const int CurvatureAt = 1;
    public const int InverseAt = 2;
    public const int RootAt = 3;

    // Each of these is followed by its derivative in α: for a series, all the coefficients and then all their derivatives.
    public const int PeakAt = 4;
    public const int NormalPartAt = 6;
    public const int ConstantPartAt = 8;
    public const int NearAt = 10;
    public const int FarAt = NearAt + (2 * NearTerms);

    /// <summary>Below this α the backward recurrence for the polynomial is unstable, and the forward one converges.</summary>
    private const double BackwardFrom = 1.5;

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
            (plan[AlphaAt], plan[CurvatureAt], plan[InverseAt], plan[RootAt]) = (1, 0, 1, Math.Sqrt(2));
            (plan[PeakAt], plan[PeakAt + 1]) = (0.5 / Math.Sqrt(Math.PI), 0);
            return;
        }

        Span<double> near = plan.Slice(NearAt, 2 * NearTerms);
        IntegratePolynomial(alpha, near);
        double share = 1 + (near[0] / 2), shareSlope = near[NearTerms] / 2, root = Math.Sqrt(alpha / Math.PI);
        bool asymptotic = alpha >= AsymptoticFrom;
        double peak = Gamma.HalfRatio(alpha, out double logPeakSlope) * (0.5 / Math.Sqrt(Math.PI));
        double half = asymptotic ? 0.5 : peak * share / root;
        double halfSlope = asymptotic ? 0 : (half * (logPeakSlope - (0.5 / alpha))) + (peak * shareSlope / root);
        (plan[AlphaAt], plan[CurvatureAt], plan[InverseAt], plan[RootAt]) = (alpha, 1, 1 / alpha, Math.Sqrt(2 * alpha));
        (plan[PeakAt], plan[PeakAt + 1]) = (peak, logPeakSlope);
        (plan[NormalPartAt], plan[NormalPartAt + 1]) = (2 * Normal.PeakDensity * half, 2 * Normal.PeakDensity * halfSlope);
        (plan[ConstantPartAt], plan[ConstantPartAt + 1]) = (0.5 - half, -halfSlope);
        Simd.Run(new FarSeriesKernel(alpha, plan[FarAt..]));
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
            TV counting = Simd.LaneNumbers<TV>(), inverse = 1 / alpha;
            for (int k = 0; k < FarTerms; k += TV.Count)
            {
                TV b = TV.Load(TaylorOfInverseRoot, k), next = TV.Load(TaylorOfInverseRoot, k + 1), shifted = counting + k + alpha;
                TV.MultiplyAdd(b - next, inverse, next / (shifted + 1.0)).Store(_series, k);
                (-b / (shifted * shifted)).Store(_series, FarTerms + k);
            }
        }
    }
}
