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
        TV s = f / (f + 2.0), z = s * s;
        TV series = TV.MultiplyAdd(AtanhSeries(z), z, -f);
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

    /// <summary>atanh x within 2 ulp, for |x| up to 0.1716.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV SmallAtanh<TV>(TV x)
        where TV : unmanaged, ILanes<TV> => TV.MultiplyAdd(AtanhSeries(x * x), x * x * (x * 0.5), x);

    /// <summary>e⁻ˣ within 1e-15 relatively for x from 0 to 1, by a Chebyshev fit that needs no reduction.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV UnitDecay<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        TV z = x * x;
        TV even = TV.MultiplyAdd(z, 2.5207019999252556e-07, 2.4770005067509656e-05);
        TV odd = TV.MultiplyAdd(z, -1.5268087384406576e-08, -2.7218300925701064e-06);
        even = TV.MultiplyAdd(even, z, 0.0013888807207828632);
        odd = TV.MultiplyAdd(odd, z, -0.00019839308567025715);
        even = TV.MultiplyAdd(even, z, 0.04166666627397719);
        odd = TV.MultiplyAdd(odd, z, -0.008333331086507799);
        even = TV.MultiplyAdd(even, z, 0.4999999999978327);
        odd = TV.MultiplyAdd(odd, z, -0.1666666666261053);
        return TV.MultiplyAdd(TV.MultiplyAdd(odd, x, even), z, TV.MultiplyAdd(x, -0.9999999999999546, 0.9999999999999999));
    }

    /// <summary>Replaces padded values by their exponentials.</summary>
    public static void Exp(Span<double> values) => Simd.Run(new InPlace(values, logarithm: false));

    /// <summary>Replaces padded values by their logarithms.</summary>
    public static void Log(Span<double> values) => Simd.Run(new InPlace(values, logarithm: true));

    /// <summary>2 (atanh s − s) / s³, from z = s².</summary>
    [MethodImpl(Simd.Inline)]
    private static TV AtanhSeries<TV>(TV z)
        where TV : unmanaged, ILanes<TV>
    {
        TV z2 = z * z;
        TV even = TV.MultiplyAdd(z2, 2.0 / 19, 2.0 / 15);
        TV odd = TV.MultiplyAdd(z2, 2.0 / 17, 2.0 / 13);
        even = TV.MultiplyAdd(even, z2, 2.0 / 11);
        odd = TV.MultiplyAdd(odd, z2, 2.0 / 9);
        even = TV.MultiplyAdd(even, z2, 2.0 / 7);
        odd = TV.MultiplyAdd(odd, z2, 2.0 / 5);
        even = TV.MultiplyAdd(even, z2, 2.0 / 3);
        return TV.MultiplyAdd(odd, z, even);
    }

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
