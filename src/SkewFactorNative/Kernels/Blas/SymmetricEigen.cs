using System.Numerics.Tensors;

namespace SkewFactorNative.Kernels.Blas;

/// <summary>
/// Eigenvalues and eigenvectors of a small symmetric matrix, by Householder reduction and implicit QR steps with Wilkinson's shift.
/// Errors are a small multiple of n·2⁻⁵² times the matrix's norm.
/// </summary>
internal static class SymmetricEigen
{
    private const double Epsilon = 1.0 / (1L << 52);

    /// <summary>Beside a largest entry of about 1, anything below this is dropped before its square can underflow.</summary>
    private const double Tiny = 1e-100;

    /// <summary>Decomposes a matrix. If it is not finite, every result is NaN.</summary>
    /// <param name="n">The matrix's order.</param>
    /// <param name="a">The column-major matrix, of which the lower triangle is read; replaced by orthonormal eigenvectors in columns.</param>
    /// <param name="values">Receives the eigenvalues, in descending order.</param>
    public static void Decompose(int n, Span<double> a, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        a = a[..checked(n * n)];
        values = values[..n];
        double largest = 0;
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                largest = Math.Max(largest, Math.Abs(a[(j * n) + i]));
            }
        }

        if (!double.IsFinite(largest))
        {
            a.Fill(double.NaN);
            values.Fill(double.NaN);
            return;
        }

        using Scratch scratch = Scratch.Open();
        Span<double> scaled = scratch.Take(n * n), offDiagonal = scratch.Take(n);
        int exponent = largest > 0 ? Math.ILogB(largest) : 0;
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                scaled[(j * n) + i] = scaled[(i * n) + j] = Math.ScaleB(a[(j * n) + i], -exponent);
            }
        }

        Tridiagonalize(n, scaled, values, offDiagonal);
        AccumulateReflections(n, scaled, a);
        Diagonalize(n, values, offDiagonal, a);
        SortDescending(n, values, a);
        foreach (ref double value in values)
        {
            value = Math.ScaleB(value, exponent);
        }
    }

    /// <summary>Leaves below the diagonal of column j the vector v of its reflection I − vvᵀ.</summary>
    private static void Tridiagonalize(int n, Span<double> matrix, Span<double> diagonal, Span<double> offDiagonal)
    {
        using Scratch scratch = Scratch.Open();
        Span<double> work = scratch.Take(n);
        for (int j = 0; j < n; j++)
        {
            diagonal[j] = matrix[(j * n) + j];
            Span<double> v = Below(n, matrix, j, j), w = work[..v.Length];
            double norm = Math.Sqrt(TensorPrimitives.Dot<double>(v, v));
            if (norm < Tiny)
            {
                offDiagonal[j] = 0;
                v.Clear();
                continue;
            }

            offDiagonal[j] = -Math.CopySign(norm, v[0]);
            v[0] -= offDiagonal[j];
            TensorPrimitives.Multiply(v, 1 / Math.Sqrt(norm * Math.Abs(v[0])), v);
            for (int i = 0; i < v.Length; i++)
            {
                w[i] = TensorPrimitives.Dot<double>(Below(n, matrix, j, j + 1 + i), v);
            }

            TensorPrimitives.MultiplyAdd(v, -0.5 * TensorPrimitives.Dot<double>(v, w), w, w);
            for (int i = 0; i < v.Length; i++)
            {
                Span<double> column = Below(n, matrix, j, j + 1 + i);
                TensorPrimitives.MultiplyAdd(v, -w[i], column, column);
                TensorPrimitives.MultiplyAdd(w, -v[i], column, column);
            }
        }
    }

    private static void AccumulateReflections(int n, Span<double> reflections, Span<double> vectors)
    {
        vectors.Clear();
        for (int j = n - 1; j >= 0; j--)
        {
            vectors[(j * n) + j] = 1;
            Span<double> v = Below(n, reflections, j, j);
            for (int k = j + 1; k < n; k++)
            {
                Span<double> column = Below(n, vectors, j, k);
                TensorPrimitives.MultiplyAdd(v, -TensorPrimitives.Dot<double>(v, column), column, column);
            }
        }
    }

    private static Span<double> Below(int n, Span<double> matrix, int row, int column) => matrix.Slice((column * n) + row + 1, n - row - 1);

    private static void Diagonalize(int n, Span<double> diagonal, Span<double> offDiagonal, Span<double> vectors)
    {
        // About two steps settle an eigenvalue. The limit only makes sure that the loop ends.
        for (int last = n - 1, steps = 0; last > 0 && steps < 60 * n;)
        {
            int first = last;
            while (first > 0 && Math.Abs(offDiagonal[first - 1]) > Tiny + (Epsilon * (Math.Abs(diagonal[first - 1]) + Math.Abs(diagonal[first]))))
            {
                first--;
            }

            if (first == last)
            {
                last--;
                continue;
            }

            ShiftedStep(n, diagonal[first..(last + 1)], offDiagonal[first..last], vectors[(first * n)..]);
            steps++;
        }
    }

    /// <summary>Chases the bulge of one shifted QR step down an unreduced tridiagonal block.</summary>
    private static void ShiftedStep(int n, Span<double> d, Span<double> e, Span<double> vectors)
    {
        double half = 0.5 * (d[^2] - d[^1]);
        double shift = d[^1] - (e[^1] * e[^1] / (half + Math.CopySign(double.Hypot(half, e[^1]), half)));
        double x = d[0] - shift, bulge = e[0];
        for (int k = 0; k < e.Length; k++)
        {
            double radius = double.Hypot(x, bulge);
            (double cosine, double sine) = radius > 0 ? (x / radius, bulge / radius) : (1, 0);
            if (k > 0)
            {
                e[k - 1] = radius;
            }

            double mixed = (sine * (d[k + 1] - d[k])) + (2 * cosine * e[k]);
            d[k] += sine * mixed;
            d[k + 1] -= sine * mixed;
            x = e[k] = (cosine * mixed) - e[k];
            if (k + 1 < e.Length)
            {
                bulge = sine * e[k + 1];
                e[k + 1] *= cosine;
            }

            Rotate(vectors.Slice(k * n, n), vectors.Slice((k + 1) * n, n), cosine, sine);
        }
    }

    private static void Rotate(Span<double> left, Span<double> right, double cosine, double sine)
    {
        for (int i = 0; i < left.Length; i++)
        {
            (left[i], right[i]) = ((cosine * left[i]) + (sine * right[i]), (cosine * right[i]) - (sine * left[i]));
        }
    }

    private static void SortDescending(int n, Span<double> values, Span<double> vectors)
    {
        for (int j = 0; j < n; j++)
        {
            int largest = j;
            for (int k = j + 1; k < n; k++)
            {
                largest = values[k] > values[largest] ? k : largest;
            }

            (values[j], values[largest]) = (values[largest], values[j]);
            for (int i = 0; i < n; i++)
            {
                (vectors[(j * n) + i], vectors[(largest * n) + i]) = (vectors[(largest * n) + i], vectors[(j * n) + i]);
            }
        }
    }
}
