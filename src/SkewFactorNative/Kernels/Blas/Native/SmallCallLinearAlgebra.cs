namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>
/// Cuts work into calls too small for OpenBLAS to share among its threads. A library that the host also uses then gives the same
/// bits whatever its thread count, and stays within a fit's cap on threads, while that count is left as the host set it.
/// </summary>
internal sealed class SmallCallLinearAlgebra(LinearAlgebra inner) : LinearAlgebra
{
    /// <summary>OpenBLAS threads a product of more than 64³ terms, and a factorisation of order 64 or more.</summary>
    private const int Side = 64;

    /// <summary>It threads a triangular solve with more entries than this on the right-hand side.</summary>
    private const int MostSolved = 1023;

    public override string Description => inner.Description;

    internal override bool Factor(in Strided a) => a.Rows < Side ? inner.Factor(a) : Managed.Factor(a);

    internal override void SolveColumns(in Strided factor, in Strided b)
    {
        if (factor.Rows >= Side)
        {
            Managed.SolveColumns(factor, b);
            return;
        }

        int step = MostSolved / factor.Rows;
        for (int column = 0; column < b.Columns; column += step)
        {
            inner.SolveColumns(factor, b.Block(0, column, b.Rows, step));
        }
    }

    internal override void SolveRows(in Strided factor, in Strided b)
    {
        if (factor.Rows >= Side)
        {
            Managed.SolveRows(factor, b);
            return;
        }

        int step = MostSolved / factor.Rows;
        for (int row = 0; row < b.Rows; row += step)
        {
            inner.SolveRows(factor, b.Block(row, 0, step, b.Columns));
        }
    }

    internal override void Multiply(double alpha, in Strided a, in Strided b, double beta, in Strided c)
    {
        const int MostTerms = Side * Side * Side;
        int width = Math.Min(c.Columns, Side);
        int depth = Math.Min(a.Columns, MostTerms / (width * Math.Min(c.Rows, Side)));
        int height = MostTerms / (width * depth);
        for (int column = 0; column < c.Columns; column += width)
        {
            for (int row = 0; row < c.Rows; row += height)
            {
                Strided result = c.Block(row, column, height, width);
                for (int start = 0; start < a.Columns; start += depth)
                {
                    Strided left = a.Block(row, start, height, depth), right = b.Block(start, column, depth, width);
                    inner.Multiply(alpha, left, right, start == 0 ? beta : 1, result);
                }
            }
        }
    }
}
