using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels.Blas;

/// <summary>C := alpha·A·B + beta·C as three-by-three tiles of dot products, for long contiguous rows of A and columns of B.</summary>
internal readonly unsafe struct DotProduct(double alpha, Strided a, Strided b, double beta, Strided c) : ILaneKernel
{
    private const int Side = 3;

    /// <summary>The terms summed at a time, so that a tile's rows of A stay in the first-level cache.</summary>
    private const int Depth = 512;

    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        for (int start = 0; start < a.Columns; start += Depth)
        {
            for (int row = 0; row < c.Rows; row += Side)
            {
                Strided left = a.Block(row, start, Side, Depth);
                for (int column = 0; column < c.Columns; column += Side)
                {
                    Tile<TV>(left, b.Block(start, column, Depth, Side), start == 0 ? beta : 1, c.Block(row, column, Side, Side));
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Tile<TV>(in Strided left, in Strided right, double kept, in Strided result)
        where TV : unmanaged, ILanes<TV>
    {
        // A tile at the edge repeats a row or column, and drops what it computes there.
        double* a0 = left.Origin, a1 = left.At(left.Rows / 2, 0), a2 = left.At(left.Rows - 1, 0);
        double* b0 = right.Origin, b1 = right.At(0, right.Columns / 2), b2 = right.At(0, right.Columns - 1);
        TV s00 = TV.Zero, s10 = TV.Zero, s20 = TV.Zero, s01 = TV.Zero, s11 = TV.Zero, s21 = TV.Zero, s02 = TV.Zero, s12 = TV.Zero, s22 = TV.Zero;
        nint length = left.Columns, whole = length & -TV.Count;
        for (nint i = 0; i < whole; i += TV.Count)
        {
            TV x0 = TV.Load(a0 + i), x1 = TV.Load(a1 + i), x2 = TV.Load(a2 + i);
            TV y0 = TV.Load(b0 + i), y1 = TV.Load(b1 + i), y2 = TV.Load(b2 + i);
            s00 = TV.MultiplyAdd(x0, y0, s00);
            s10 = TV.MultiplyAdd(x1, y0, s10);
            s20 = TV.MultiplyAdd(x2, y0, s20);
            s01 = TV.MultiplyAdd(x0, y1, s01);
            s11 = TV.MultiplyAdd(x1, y1, s11);
            s21 = TV.MultiplyAdd(x2, y1, s21);
            s02 = TV.MultiplyAdd(x0, y2, s02);
            s12 = TV.MultiplyAdd(x1, y2, s12);
            s22 = TV.MultiplyAdd(x2, y2, s22);
        }

        ReadOnlySpan<double> sums =
            [TV.Sum(s00), TV.Sum(s10), TV.Sum(s20), TV.Sum(s01), TV.Sum(s11), TV.Sum(s21), TV.Sum(s02), TV.Sum(s12), TV.Sum(s22)];
        for (int column = 0; column < result.Columns; column++)
        {
            for (int row = 0; row < result.Rows; row++)
            {
                double sum = sums[(column * Side) + row];
                double* x = left.At(row, 0), y = right.At(0, column), target = result.At(row, column);
                for (nint i = whole; i < length; i++)
                {
                    sum += x[i] * y[i];
                }

                *target = kept == 0 ? alpha * sum : (alpha * sum) + (kept * *target);
            }
        }
    }
}
