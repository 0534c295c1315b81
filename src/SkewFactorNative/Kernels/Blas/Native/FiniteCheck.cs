using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>Finds whether a column-major matrix, or its lower triangle, is free of NaN and infinity.</summary>
internal unsafe struct FiniteCheck(Strided matrix, bool lowerOnly) : ILaneKernel
{
    public bool IsFinite { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        // x − x has no bit set if x is finite, and is NaN otherwise.
        TV lanes = TV.Zero;
        long rest = 0;
        for (int j = 0; j < matrix.Columns; j++)
        {
            double* entry = matrix.At(lowerOnly ? j : 0, j), end = matrix.At(matrix.Rows, j);
            for (; entry + TV.Count <= end; entry += TV.Count)
            {
                TV x = TV.Load(entry);
                lanes |= x - x;
            }

            for (; entry < end; entry++)
            {
                rest |= BitConverter.DoubleToInt64Bits(*entry - *entry);
            }
        }

        IsFinite = rest == 0 && TV.Sum(lanes) == 0;
    }
}
