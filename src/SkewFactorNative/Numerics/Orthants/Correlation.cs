using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>A correlation ρ, held so that conditioning keeps its digits when ρ is close to ±1.</summary>
internal readonly struct Correlation
{
    private readonly double _sign;
    private readonly double _shortfall;
    private readonly double _cosecant;

    [MethodImpl(Simd.Inline)]
    public Correlation(double rho)
        : this(rho, (1 - rho) * (1 + rho))
    {
    }

    /// <summary>Takes ρ with 1 − ρ², where that is known more exactly than ρ is.</summary>
    [MethodImpl(Simd.Inline)]
    public Correlation(double rho, double sineSquare)
    {
        Sine = Math.Sqrt(sineSquare);
        _cosecant = 1 / Sine;

        // A weak correlation is applied as it is. A strong one is applied as ±1, which is exact, and a small remainder.
        _sign = Math.Abs(rho) < 0.5 ? 0 : Math.CopySign(1, rho);
        _shortfall = _sign == 0 ? -rho : _sign * sineSquare / (1 + Math.Abs(rho));
    }

    /// <summary>√(1 − ρ²).</summary>
    public double Sine { get; }

    /// <summary>(other − ρx)/√(1 − ρ²), the standardised limit of the other coordinate where the first is 0.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Given<TV>(TV x, TV other)
        where TV : unmanaged, ILanes<TV> => TV.MultiplyAdd(x, _shortfall, other - (x * _sign)) * _cosecant;
}
