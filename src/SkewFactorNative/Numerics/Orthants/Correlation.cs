using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>A correlation ρ, held so that conditioning keeps its digits when ρ is close to ±1.</summary>
internal readonly struct Correlation<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>1/√(1 − ρ²).</summary>
    public readonly TV Cosecant;

    private readonly TV _sign;
    private readonly TV _shortfall;

    [MethodImpl(Simd.Inline)]
    public Correlation(TV rho)
        : this(rho, (1.0 - rho) * (rho + 1.0))
    {
    }

    /// <summary>Takes ρ with 1 − ρ², where that is known more exactly than ρ is.</summary>
    [MethodImpl(Simd.Inline)]
    public Correlation(TV rho, TV sineSquare)
    {
        Cosecant = 1.0 / TV.Sqrt(sineSquare);

        // A weak correlation is applied as it is. A strong one is applied as ±1, which is exact, and a small remainder.
        TV strong = TV.Abs(rho) >= 0.5;
        _sign = ((rho & -0.0) | 1.0) & strong;
        _shortfall = TV.Select(strong, _sign * sineSquare / (TV.Abs(rho) + 1.0), -rho);
    }

    /// <summary>(other − ρx)/√(1 − ρ²), the standardised limit of the other coordinate where the first is 0.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Given(TV x, TV other) => TV.MultiplyAdd(x, _shortfall, other - (x * _sign)) * Cosecant;
}
