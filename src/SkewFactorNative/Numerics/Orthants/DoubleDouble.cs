using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>An unevaluated sum of two doubles. Each operation is within 1e-31 of the size of its operands.</summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    [MethodImpl(Simd.Inline)]
    public static DoubleDouble Sum(double a, double b)
    {
        double sum = a + b, part = sum - a;
        return new DoubleDouble(sum, a - (sum - part) + (b - part));
    }

    /// <summary>This number less a·b.</summary>
    [MethodImpl(Simd.Inline)]
    public DoubleDouble LessProduct(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High;
        double error = Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low) + (a.Low * b.High);
        DoubleDouble leading = Sum(High, -product);
        return Sum(leading.High, leading.Low + Low - error);
    }

    [MethodImpl(Simd.Inline)]
    public DoubleDouble Over(DoubleDouble divisor)
    {
        double quotient = High / divisor.High;
        return Sum(quotient, LessProduct(new DoubleDouble(quotient, 0), divisor).High / divisor.High);
    }
}
