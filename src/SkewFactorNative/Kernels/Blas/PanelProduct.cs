using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels.Blas;

/// <summary>C := alpha·A·B + beta·C with rows of A in lanes, in tiles of two registers by four columns. It takes any strides.</summary>
internal readonly unsafe struct PanelProduct(double alpha, Strided a, Strided b, double beta, Strided c) : ILaneKernel
{
    private const int TileColumns = 4;

    /// <summary>The columns of A taken at a time, so that a panel stays in the first-level cache.</summary>
    private const int Depth = 128;

    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        int height = 2 * TV.Count;
        int whole = a.RowStride == 1 ? a.Rows - (a.Rows % height) : 0;
        using Scratch scratch = Scratch.Open();
        fixed (double* leftPanel = scratch.Take(height * Depth), resultPanel = scratch.Take(height * c.Columns))
        {
            for (int start = 0; start < a.Columns; start += Depth)
            {
                Strided right = b.Block(start, 0, Depth, b.Columns);
                double kept = start == 0 ? beta : 1;
                Tiles<TV>(a.Block(0, start, whole, Depth), right, kept, c);
                for (int row = whole; row < a.Rows; row += height)
                {
                    Strided block = c.Block(row, 0, height, c.Columns);
                    Strided result = kept == 0 ? new Strided(resultPanel, block.Rows, block.Columns, 1, height) : block.Pack(resultPanel, height);
                    Tiles<TV>(a.Block(row, start, height, Depth).Pack(leftPanel, height), right, kept, result);
                    result.CopyTo(block);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Store<TV>(TV upper, TV lower, TV scale, double kept, double* target)
        where TV : unmanaged, ILanes<TV>
    {
        upper *= scale;
        lower *= scale;
        if (kept != 0)
        {
            upper = TV.MultiplyAdd(kept, TV.Load(target), upper);
            lower = TV.MultiplyAdd(kept, TV.Load(target + TV.Count), lower);
        }

        upper.Store(target);
        lower.Store(target + TV.Count);
    }

    /// <summary>Multiplies column-major matrices whose rows fill whole tiles, or are padded to do so.</summary>
    [MethodImpl(Simd.Hot)]
    private void Tiles<TV>(in Strided left, in Strided right, double kept, in Strided result)
        where TV : unmanaged, ILanes<TV>
    {
        nint leftStep = left.ColumnStride, rightStep = right.RowStride, resultStep = result.ColumnStride;
        TV scale = alpha;
        for (int row = 0; row < left.Rows; row += 2 * TV.Count)
        {
            for (int column = 0; column < right.Columns; column += TileColumns)
            {
                // A tile past the last column repeats the first, and drops what it computes there.
                int width = right.Columns - column;
                nint second = width > 1 ? right.ColumnStride : 0, third = width > 2 ? 2 * second : 0, fourth = width > 3 ? 3 * second : 0;
                TV u0 = TV.Zero, u1 = TV.Zero, u2 = TV.Zero, u3 = TV.Zero, l0 = TV.Zero, l1 = TV.Zero, l2 = TV.Zero, l3 = TV.Zero;
                double* x = left.Origin + row, y = right.At(0, column);
                for (int i = left.Columns; i > 0; i--, x += leftStep, y += rightStep)
                {
                    TV upper = TV.Load(x), lower = TV.Load(x + TV.Count);
                    TV y0 = *y, y1 = y[second], y2 = y[third], y3 = y[fourth];
                    u0 = TV.MultiplyAdd(upper, y0, u0);
                    l0 = TV.MultiplyAdd(lower, y0, l0);
                    u1 = TV.MultiplyAdd(upper, y1, u1);
                    l1 = TV.MultiplyAdd(lower, y1, l1);
                    u2 = TV.MultiplyAdd(upper, y2, u2);
                    l2 = TV.MultiplyAdd(lower, y2, l2);
                    u3 = TV.MultiplyAdd(upper, y3, u3);
                    l3 = TV.MultiplyAdd(lower, y3, l3);
                }

                double* target = result.At(row, column);
                Store(u0, l0, scale, kept, target);
                if (width > 1)
                {
                    Store(u1, l1, scale, kept, target + resultStep);
                }

                if (width > 2)
                {
                    Store(u2, l2, scale, kept, target + (2 * resultStep));
                }

                if (width > 3)
                {
                    Store(u3, l3, scale, kept, target + (3 * resultStep));
                }
            }
        }
    }
}
