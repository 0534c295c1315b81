using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels.Blas;

/// <summary>B := B (LLᵀ)⁻¹ by substitution, with one row of B in each lane and four registers in flight.</summary>
internal readonly unsafe struct PanelSolve(Strided factor, Strided b) : ILaneKernel
{
    private const int Registers = 4;

    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        int height = Registers * TV.Count;
        using Scratch scratch = Scratch.Open();
        fixed (double* panel = scratch.Take(height * b.Columns))
        {
            for (int row = 0; row < b.Rows; row += height)
            {
                Strided block = b.Block(row, 0, height, b.Columns);
                bool inPlace = block.Rows == height && block.RowStride == 1;
                Strided rows = inPlace ? block : block.Pack(panel, height);
                Substitute<TV>(0, 1, factor.ColumnStride, rows.Origin, rows.ColumnStride);
                Substitute<TV>(b.Columns - 1, -1, -1, rows.At(0, b.Columns - 1), -rows.ColumnStride);
                if (!inPlace)
                {
                    rows.CopyTo(block);
                }
            }
        }
    }

    /// <summary>One triangular solve: forwards along the rows of L, or backwards along its columns.</summary>
    [MethodImpl(Simd.Hot)]
    private void Substitute<TV>(int first, int direction, nint factorStep, double* firstColumn, nint columnStep)
        where TV : unmanaged, ILanes<TV>
    {
        int lanes = TV.Count;
        double* target = firstColumn;
        for (int done = 0, j = first; done < factor.Rows; done++, j += direction, target += columnStep)
        {
            TV x0 = TV.Load(target), x1 = TV.Load(target + lanes), x2 = TV.Load(target + (2 * lanes)), x3 = TV.Load(target + (3 * lanes));
            double* entry = factor.At(j, j) - (done * factorStep);
            double* solved = firstColumn;
            for (int i = 0; i < done; i++, entry += factorStep, solved += columnStep)
            {
                TV weight = -*entry;
                x0 = TV.MultiplyAdd(weight, TV.Load(solved), x0);
                x1 = TV.MultiplyAdd(weight, TV.Load(solved + lanes), x1);
                x2 = TV.MultiplyAdd(weight, TV.Load(solved + (2 * lanes)), x2);
                x3 = TV.MultiplyAdd(weight, TV.Load(solved + (3 * lanes)), x3);
            }

            TV inverse = 1 / *entry;
            (x0 * inverse).Store(target);
            (x1 * inverse).Store(target + lanes);
            (x2 * inverse).Store(target + (2 * lanes));
            (x3 * inverse).Store(target + (3 * lanes));
        }
    }
}
