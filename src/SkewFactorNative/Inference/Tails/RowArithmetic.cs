using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Tails;

/// <summary>Arithmetic on one value for each row of a block, padding included.</summary>
internal static class RowArithmetic
{
    /// <summary>result = slope · x + offset.</summary>
    public static void Affine(int count, ReadOnlySpan<double> x, double slope, double offset, Span<double> result)
    {
        result[..Simd.Pad(count)].Fill(offset);
        Affine(count, x, slope, result, result);
    }

    /// <summary>result = slope · x + y, where result may be x or y.</summary>
    public static void Affine(int count, ReadOnlySpan<double> x, double slope, ReadOnlySpan<double> y, Span<double> result) =>
        Simd.Run(new AffineKernel(Simd.Pad(count), x, slope, y, result));

    private readonly ref struct AffineKernel(int count, ReadOnlySpan<double> x, double slope, ReadOnlySpan<double> y, Span<double> result)
        : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _x = x, _y = y;
        private readonly Span<double> _result = result;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < count; i += TV.Count)
            {
                TV.MultiplyAdd(TV.Load(_x, i), slope, TV.Load(_y, i)).Store(_result, i);
            }
        }
    }
}
