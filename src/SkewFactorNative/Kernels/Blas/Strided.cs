using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels.Blas;

/// <summary>A view of a matrix in pinned memory. A transpose is the same memory with the strides exchanged.</summary>
/// <param name="origin">Entry (0, 0).</param>
/// <param name="rows">The number of rows.</param>
/// <param name="columns">The number of columns.</param>
/// <param name="rowStride">The distance from one row to the next.</param>
/// <param name="columnStride">The distance from one column to the next.</param>
internal readonly unsafe struct Strided(double* origin, int rows, int columns, nint rowStride, nint columnStride)
{
    public double* Origin { get; } = origin;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public nint RowStride { get; } = rowStride;

    public nint ColumnStride { get; } = columnStride;

    /// <summary>Whether BLAS can take the matrix as it is. If not, it can take the transpose.</summary>
    public bool IsColumnMajor => RowStride == 1 && ColumnStride >= Rows;

    public Strided Transposed => new(Origin, Columns, Rows, ColumnStride, RowStride);

    [MethodImpl(Simd.Inline)]
    public double* At(int row, int column) => Origin + (row * RowStride) + (column * ColumnStride);

    /// <summary>The block from (row, column), cut short at the matrix's edges.</summary>
    [MethodImpl(Simd.Inline)]
    public Strided Block(int row, int column, int rows, int columns) =>
        new(At(row, column), Math.Min(rows, Rows - row), Math.Min(columns, Columns - column), RowStride, ColumnStride);

    /// <summary>Multiplies every entry by a factor. Zero clears the matrix whatever it held.</summary>
    public void Scale(double factor)
    {
        for (int j = 0; j < Columns; j++)
        {
            for (int i = 0; i < Rows; i++)
            {
                *At(i, j) = factor == 0 ? 0 : factor * *At(i, j);
            }
        }
    }

    /// <summary>Copies this matrix to the top left corner of another.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyTo(in Strided destination)
    {
        nint sourceStride = RowStride, targetStride = destination.RowStride;
        for (int j = 0; j < Columns; j++)
        {
            double* source = At(0, j), target = destination.At(0, j);
            for (int i = Rows; i > 0; i--, source += sourceStride, target += targetStride)
            {
                *target = *source;
            }
        }
    }

    /// <summary>Copies this matrix to a column-major panel of <paramref name="height"/> rows, with zeros below it.</summary>
    public Strided Pack(double* panel, int height)
    {
        if (Rows < height)
        {
            new Span<double>(panel, height * Columns).Clear();
        }

        Strided packed = new(panel, Rows, Columns, 1, height);
        CopyTo(packed);
        return packed;
    }
}
