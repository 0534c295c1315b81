using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics;

/// <summary>
/// Debye's uniform expansion of Bessel K, as S = Σ yᵏ Pₖ(z) with y = 1/s, z = (ν/s)² and s = √(ν² + x²). In this form it holds
/// whether the order or the argument is the large one. From s = <see cref="From"/> on, the terms left out are under 2e-14.
/// </summary>
internal static class DebyeSeries
{
    public const double From = 40;

    private const int Terms = 10;

    /// <summary>The coefficient of yᵏzʲ is at <c>Planes.Packed(k, j)</c>.</summary>
    public static double[] Coefficients { get; } = Recur();

    /// <summary>S, with y ∂S/∂y and ∂S/∂z.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Sum<TV>(double[] coefficients, TV y, TV z, out TV byLogY, out TV byZ)
        where TV : unmanaged, ILanes<TV>
    {
        TV sum = TV.Zero, sumByY = TV.Zero, sumByZ = TV.Zero;
        for (int k = Terms - 1, next = coefficients.Length - 1; k >= 0; k--)
        {
            TV polynomial = coefficients[next--], derivative = TV.Zero;
            for (int j = 0; j < k; j++)
            {
                derivative = TV.MultiplyAdd(derivative, z, polynomial);
                polynomial = TV.MultiplyAdd(polynomial, z, coefficients[next--]);
            }

            sumByY = TV.MultiplyAdd(sumByY, y, sum);
            sumByZ = TV.MultiplyAdd(sumByZ, y, derivative);
            sum = TV.MultiplyAdd(sum, y, polynomial);
        }

        (byLogY, byZ) = (sumByY * y, sumByZ);
        return sum;
    }

    /// <summary>Debye's polynomials uₖ(t) = (−t)ᵏ Pₖ(t²) follow from uₖ₊₁ = t²(1 − t²) uₖ′ / 2 + ∫ (1 − 5t²) uₖ / 8.</summary>
    private static double[] Recur()
    {
        double[] coefficients = new double[Planes.Packed(Terms, 0)];
        coefficients[0] = 1;
        for (int k = 0; k + 1 < Terms; k++)
        {
            for (int j = 0; j <= k; j++)
            {
                double power = k + (2 * j), term = coefficients[Planes.Packed(k, j)];
                coefficients[Planes.Packed(k + 1, j)] -= term * ((power / 2) + (1 / (8 * (power + 1))));
                coefficients[Planes.Packed(k + 1, j + 1)] += term * ((power / 2) + (5 / (8 * (power + 3))));
            }
        }

        return coefficients;
    }
}
