using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>Elementary functions in lanes, without branches or slow paths.</summary>
internal static class LaneMath
{
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const double TwoTo52 = 4503599627370496.0;

    /// <summary>eˣ within 2 ulp. Gives 0 below −708, −∞ included, and e⁷⁰⁹ above 709.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Exp<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        // Adding the shifter rounds x / ln 2 to an integer and leaves it, with the exponent's bias, in the low bits.
        const double Shifter = (1.5 * TwoTo52) + 1023;
        TV clamped = TV.Min(TV.Max(x, -708.0), 709.0);
        TV shifted = TV.MultiplyAdd(clamped, 1.4426950408889634, Shifter);
        TV n = shifted - Shifter;
        TV r = TV.MultiplyAdd(n, -Ln2Low, TV.MultiplyAdd(n, -Ln2High, clamped));
        TV r2 = r * r;
        TV even = TV.MultiplyAdd(r2, 1.0 / 479001600, 1.0 / 3628800);
        TV odd = TV.MultiplyAdd(r2, 1.0 / 6227020800, 1.0 / 39916800);
        even = TV.MultiplyAdd(even, r2, 1.0 / 40320);
        odd = TV.MultiplyAdd(odd, r2, 1.0 / 362880);
        even = TV.MultiplyAdd(even, r2, 1.0 / 720);
        odd = TV.MultiplyAdd(odd, r2, 1.0 / 5040);
        even = TV.MultiplyAdd(even, r2, 1.0 / 24);
        odd = TV.MultiplyAdd(odd, r2, 1.0 / 120);
        even = TV.MultiplyAdd(even, r2, 0.5);
        odd = TV.MultiplyAdd(odd, r2, 1.0 / 6);
        TV power = TV.ShiftToExponent(shifted);
        TV result = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(odd, r, even), r2, r), power, power);
        return result & (x >= -708.0);
    }

    /// <summary>log x within 2 ulp, for positive normal x. Zero and subnormals give about −709, and +∞ about 710.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Log<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        // x = 2^e · m with m in [√½, √2), and log m = 2 atanh((m − 1) / (m + 1)).
        const long RootHalf = 0x3FE6A09E667F3BCD;
        TV moved = TV.AddBits(x, BitConverter.Int64BitsToDouble(0x3FF0000000000000 - RootHalf));
        TV e = (TV.ShiftFromExponent(moved) | TwoTo52) - (TwoTo52 + 1023);
        TV f = TV.AddBits(moved & BitConverter.Int64BitsToDouble(0x000FFFFFFFFFFFFF), BitConverter.Int64BitsToDouble(RootHalf)) - 1.0;
        TV s = f / (f + 2.0);
        TV z = s * s, z2 = z * z;
        TV even = TV.MultiplyAdd(z2, 2.0 / 19, 2.0 / 15);
        TV odd = TV.MultiplyAdd(z2, 2.0 / 17, 2.0 / 13);
        even = TV.MultiplyAdd(even, z2, 2.0 / 11);
        odd = TV.MultiplyAdd(odd, z2, 2.0 / 9);
        even = TV.MultiplyAdd(even, z2, 2.0 / 7);
        odd = TV.MultiplyAdd(odd, z2, 2.0 / 5);
        even = TV.MultiplyAdd(even, z2, 2.0 / 3);
        TV series = TV.MultiplyAdd(TV.MultiplyAdd(odd, z, even), z, -f);
        return TV.MultiplyAdd(e, Ln2High, TV.MultiplyAdd(s, series, e * Ln2Low) + f);
    }

    /// <summary>log(1 + x) within 3 ulp for finite x above −1, however small.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Log1P<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        TV sum = x + 1.0;
        return Log(sum) + ((x - (sum - 1.0)) / sum);
    }

    /// <summary>Replaces padded values by their exponentials.</summary>
    public static void Exp(Span<double> values) => Simd.Run(new InPlace(values, logarithm: false));

    /// <summary>Replaces padded values by their logarithms.</summary>
    public static void Log(Span<double> values) => Simd.Run(new InPlace(values, logarithm: true));

    private readonly ref struct InPlace(Span<double> values, bool logarithm) : ILaneKernel
    {
        private readonly Span<double> _values = values;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < _values.Length; i += TV.Count)
            {
                TV value = TV.Load(_values, i);
                (logarithm ? Log(value) : Exp(value)).Store(_values, i);
            }
        }
    }
}
