using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>Products of a few padded planes that run over the variables.</summary>
internal static class PlaneAlgebra
{
    /// <summary>result := Σₐ coefficientsₐ · planeₐ. The result may be one of the planes.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Combine<TV>(Planes planes, scoped ReadOnlySpan<double> coefficients, Span<double> result)
        where TV : unmanaged, ILanes<TV>
    {
        for (int j = 0; j < planes.Stride; j += TV.Count)
        {
            TV sum = TV.Zero;
            for (int a = 0; a < coefficients.Length; a++)
            {
                sum = TV.MultiplyAdd(TV.Load(planes.Values, (a * planes.Stride) + j), coefficients[a], sum);
            }

            sum.Store(result, j);
        }
    }

    [MethodImpl(Simd.Hot)]
    public static double Dot<TV>(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
        where TV : unmanaged, ILanes<TV>
    {
        TV sum = TV.Zero;
        for (int j = 0; j < left.Length; j += TV.Count)
        {
            sum = TV.MultiplyAdd(TV.Load(left, j), TV.Load(right, j), sum);
        }

        return TV.Sum(sum);
    }

    /// <summary>Fills a square matrix with Σⱼ weightsⱼ · planeₐⱼ · plane_bⱼ.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gram<TV>(Planes planes, int order, ReadOnlySpan<double> weights, Span<double> matrix)
        where TV : unmanaged, ILanes<TV>
    {
        for (int a = 0; a < order; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                ReadOnlySpan<double> left = planes[a], right = planes[b];
                TV sum = TV.Zero;
                for (int j = 0; j < left.Length; j += TV.Count)
                {
                    sum = TV.MultiplyAdd(TV.Load(left, j) * TV.Load(weights, j), TV.Load(right, j), sum);
                }

                matrix[(a * order) + b] = matrix[(b * order) + a] = TV.Sum(sum);
            }
        }
    }
}
