namespace SkewFactorNative.Inference.Diagonal;

/// <summary>
/// Cholesky factors of tiny row-major matrices of the form I + GᵀG. No pivot of such a matrix is below 1, so pivots are
/// held there, and the factorisation cannot fail however badly G is scaled.
/// </summary>
internal static class ShiftedCholesky
{
    /// <summary>Replaces the lower triangle of GᵀG by L, where LLᵀ = I + GᵀG.</summary>
    public static void Factor(int order, Span<double> matrix)
    {
        for (int i = 0; i < order; i++)
        {
            Span<double> row = matrix.Slice(i * order, i + 1);
            SolveLower(order, matrix, row[..i]);
            double pivot = row[i];
            foreach (double entry in row[..i])
            {
                pivot -= entry * entry;
            }

            row[i] = Math.Sqrt(1 + Math.Max(pivot, 0));
        }
    }

    /// <summary>x := L⁻¹x, with as many leading rows of L as x has entries.</summary>
    public static void SolveLower(int order, ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            double rest = x[i];
            for (int k = 0; k < i; k++)
            {
                rest -= factor[(i * order) + k] * x[k];
            }

            x[i] = rest / factor[(i * order) + i];
        }
    }

    /// <summary>x := L⁻ᵀx.</summary>
    public static void SolveUpper(int order, ReadOnlySpan<double> factor, Span<double> x)
    {
        for (int i = order - 1; i >= 0; i--)
        {
            double rest = x[i];
            for (int k = i + 1; k < order; k++)
            {
                rest -= factor[(k * order) + i] * x[k];
            }

            x[i] = rest / factor[(i * order) + i];
        }
    }
}
