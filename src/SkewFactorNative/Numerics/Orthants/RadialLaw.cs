using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using static SkewFactorNative.Numerics.Orthants.RadialPlan;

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
/// <param name="plan">What <see cref="RadialPlan"/> has prepared.</param>
/// <param name="withSlopes">Whether tails need their derivative in α.</param>
[method: MethodImpl(Simd.Inline)]
internal readonly ref struct RadialLaw<TV, TLayout>(PlanLanes<TV, TLayout> plan, bool withSlopes)
    where TV : unmanaged, ILanes<TV>
    where TLayout : struct, IPlanLayout
{
    private const double FarFromSquare = 2;

    private readonly PlanLanes<TV, TLayout> _plan = plan;

    public TV Alpha
    {
        [MethodImpl(Simd.Inline)]
        get => _plan[AlphaAt];
    }

    /// <summary>1 for the t and 0 for the normal: the ε with which 1 + εr² stands for both.</summary>
    public double Curvature
    {
        [MethodImpl(Simd.Inline)]
        get => _plan.Common(CurvatureAt);
    }

    public bool IsNormal
    {
        [MethodImpl(Simd.Inline)]
        get => Curvature == 0;
    }

    /// <summary>C = Γ(α + ½) / (2√π Γ(α)), half of the one-dimensional density at 0.</summary>
    public TV Peak
    {
        [MethodImpl(Simd.Inline)]
        get => _plan[PeakAt];
    }

    /// <summary>The derivative of log C in α.</summary>
    public TV LogPeakSlope
    {
        [MethodImpl(Simd.Inline)]
        get => _plan[PeakAt + 1];
    }

    /// <summary>The rate at which the density along a line falls with depth.</summary>
    public TV DecayRate
    {
        [MethodImpl(Simd.Inline)]
        get => Alpha + (Curvature / 2);
    }

    /// <summary>The depth at a squared radius.</summary>
    [MethodImpl(Simd.Hot)]
    public TV Depth(TV square) => IsNormal ? square : LaneMath.Log1P(square);

    /// <summary>exp(−α·depth).</summary>
    [MethodImpl(Simd.Hot)]
    public TV Fall(TV depth) => LaneMath.Exp(depth * -Alpha);

    /// <summary>1/(1 + εr²) at a squared radius.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Shrink(TV square) => IsNormal ? 1.0 : 1.0 / (square + 1.0);

    /// <summary>The probability beyond a plane at a squared distance with the given depth, divided by exp(−α·depth).</summary>
    [MethodImpl(Simd.Inline)]
    public Mass<TV> Tail(TV square, TV depth) => IsNormal ? Mass<TV>.Constant(NormalTail(square)) : StudentTail(square, depth);

    [MethodImpl(Simd.Hot)]
    private static TV NormalTail(TV square) => Normal.MillsRatio(TV.Sqrt(square + square)) * Normal.PeakDensity;

    [MethodImpl(Simd.Hot)]
    private Mass<TV> StudentTail(TV square, TV depth)
    {
        TV value = TV.Zero, slope = TV.Zero;
        if (TV.Any(square <= FarFromSquare))
        {
            value = NearTail(TV.Min(depth, 1.1), out TV nearSlope);
            slope = nearSlope;
        }

        TV w = 1.0 / (square + 1.0), lead = TV.Sqrt(square * w) * (Peak * _plan[InverseAt]), far = square > FarFromSquare, next = value - lead;
        if (TV.Any(far))
        {
            TV rest = Series(FarAt, FarTerms, w) * w * Peak;
            next = TV.Select(far, rest, next);
            value = TV.Select(far, rest + lead, value);
            if (withSlopes)
            {
                slope = TV.Select(far, TV.MultiplyAdd(rest + lead, LogPeakSlope, Series(FarAt + FarTerms, FarTerms, w) * Peak), slope);
            }
        }

        return new Mass<TV>(value, next, slope - (depth * value));
    }

    /// <summary>Sums a polynomial in four interleaved parts, to shorten the chain of dependencies.</summary>
    [MethodImpl(Simd.Inline)]
    private TV Series(int slot, int terms, TV x)
    {
        PlanLanes<TV, TLayout> coefficients = _plan.Slice(slot, terms);
        TV square = x * x, fourth = square * square;
        TV a = coefficients[terms - 4], b = coefficients[terms - 3], c = coefficients[terms - 2], d = coefficients[terms - 1];
        for (int k = terms - 8; k >= 0; k -= 4)
        {
            a = TV.MultiplyAdd(a, fourth, coefficients[k]);
            b = TV.MultiplyAdd(b, fourth, coefficients[k + 1]);
            c = TV.MultiplyAdd(c, fourth, coefficients[k + 2]);
            d = TV.MultiplyAdd(d, fourth, coefficients[k + 3]);
        }

        return TV.MultiplyAdd(TV.MultiplyAdd(d, x, c), square, TV.MultiplyAdd(b, x, a));
    }

    [MethodImpl(Simd.Hot)]
    private TV NearTail(TV depth, out TV slope)
    {
        TV root = TV.Sqrt(depth), z = root * _plan[RootAt], polynomial = Series(NearAt, NearTerms, depth);
        TV mass = Normal.TailMoments(z, out TV first, out _), inverse = 1.0 / TV.MultiplyAdd(z, mass, first);
        TV value = (mass * _plan[NormalPartAt] * inverse) + (root * Peak * polynomial), growth = TV.Zero;
        if (TV.Any(Alpha < AsymptoticFrom))
        {
            growth = LaneMath.Exp(depth * Alpha);
            value = TV.MultiplyAdd(growth, _plan[ConstantPartAt], value);
        }

        slope = TV.Zero;
        if (withSlopes)
        {
            slope = (((mass * _plan[NormalPartAt + 1]) - (first * z * (_plan[NormalPartAt] * _plan[InverseAt] * 0.5))) * inverse)
                + (root * Peak * TV.MultiplyAdd(polynomial, LogPeakSlope, Series(NearAt + NearTerms, NearTerms, depth)));
            slope = TV.MultiplyAdd(growth, TV.MultiplyAdd(depth, _plan[ConstantPartAt], _plan[ConstantPartAt + 1]), slope);
        }

        return value;
    }
}
