using SkewFactorNative.Kernels.Blas;
using SkewFactorNative.Kernels.Blas.Native;

namespace SkewFactorNative.Tests.Blas;

/// <summary>Checks a back end against naive loops. Padding between columns holds NaN, which must be neither read nor replaced.</summary>
public abstract class LinearAlgebraTests
{
    private const int Padding = 3;

    private readonly Random _random = new(11);

    private protected abstract LinearAlgebra Algebra { get; }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void MultiplyMatchesNaiveLoopsAroundEveryTileSize(bool transposeA, bool transposeB)
    {
        for (int m = 0; m <= 35; m++)
        {
            foreach (int n in (int[])[0, 1, 2, 3, 4, 5, 7, 9])
            {
                foreach (int k in (int[])[0, 1, 6, 32, 39])
                {
                    CheckProduct(transposeA, transposeB, m, n, k, -1.5, (m + n + k) % 2 == 0 ? 0 : 0.75);
                }
            }
        }

        CheckProduct(transposeA, transposeB, 2003, 7, 7, 1, 1);
        CheckProduct(transposeA, transposeB, 7, 8, 5003, 2, 0);
        CheckProduct(transposeA, transposeB, 103, 101, 131, 1, -1);
        CheckProduct(transposeA, transposeB, 5, 4, 3, 0, 2);
    }

    [Fact]
    public void CholeskyReproducesTheMatrixAndLeavesTheUpperTriangle()
    {
        foreach (int n in Enumerable.Range(0, 22).Append(130))
        {
            int stride = n + Padding;
            double[] matrix = PositiveDefinite(n), factor = [.. matrix];
            Assert.True(Algebra.Cholesky(n, factor, stride));
            for (int j = 0; j < n; j++)
            {
                for (int i = 0; i < stride; i++)
                {
                    double actual = i < j || i >= n
                        ? factor[(j * stride) + i]
                        : Enumerable.Range(0, j + 1).Sum(k => factor[(k * stride) + i] * factor[(k * stride) + j]);
                    AssertClose(matrix[(j * stride) + i], actual, 1e-14 * n);
                }
            }
        }
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(-1e3)]
    [InlineData(-1e300)]
    public void CholeskyRefusesABadEntryAnywhere(double entry)
    {
        const int N = 13;
        for (int j = 0; j < N; j++)
        {
            for (int i = j; i < N; i++)
            {
                double[] matrix = PositiveDefinite(N);
                matrix[(j * (N + Padding)) + i] = entry;
                Assert.False(Algebra.Cholesky(N, matrix, N + Padding));
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SolvesUndoTheProduct(bool fromTheRight)
    {
        foreach (int n in (int[])[0, 1, 2, 5, 12, 20])
        {
            foreach (int count in Enumerable.Range(0, 36).Append(301))
            {
                CheckSolve(fromTheRight, n, count);
            }
        }

        CheckSolve(fromTheRight, 101, 37);
    }

    [Fact]
    public void NonFiniteInputSpreadsToTheResult()
    {
        double[] product = new double[2], solved = [double.NaN, 1], solvedRight = [double.PositiveInfinity, 1];
        Algebra.Multiply(false, false, 2, 1, 1, 1, [double.NaN, 2], 2, [3], 1, 0, product, 2);
        Algebra.Solve(1, 2, [2], 1, solved, 1);
        Algebra.SolveRight(2, 1, [2], 1, solvedRight, 2);
        Assert.Equal([double.NaN, 6], product);
        Assert.Equal([double.NaN, 0.25], solved);
        Assert.Equal([double.PositiveInfinity, 0.25], solvedRight);
    }

    [Fact]
    public void BadShapesAreRefused()
    {
        double[] four = new double[4];
        Assert.Throws<ArgumentException>("a", () => Algebra.Cholesky(-1, four, 2));
        Assert.Throws<ArgumentException>("a", () => Algebra.Cholesky(2, four, 1));
        Assert.Throws<ArgumentException>("a", () => Algebra.Cholesky(2, four, int.MaxValue));
        Assert.Throws<ArgumentException>("factor", () => Algebra.Solve(3, 1, four, 3, four, 3));
        Assert.Throws<ArgumentException>("b", () => Algebra.SolveRight(3, 2, four, 2, four, 3));
        Assert.Throws<ArgumentException>("b", () => Algebra.Multiply(false, true, 1, 4, 1, 1, four, 1, four, 1, 0, four, 1));
        Assert.Throws<ArgumentException>("c", () => Algebra.Multiply(false, false, 4, 4, 1, 1, four, 4, four, 1, 0, four, 4));
    }

    [Fact]
    public void ConcurrentCallersGetTheBitsOfOneCaller()
    {
        double[] tall = Matrix(700, 12), factor = PositiveDefinite(12);
        double[] expected = new double[tall.Length];
        Update(tall, factor, expected);
        int wrong = 0;
        Thread[] threads = [.. Enumerable.Range(0, 8).Select(_ => new Thread(() =>
        {
            double[] actual = new double[tall.Length];
            for (int repeat = 0; repeat < 50; repeat++)
            {
                Update(tall, factor, actual);
                Interlocked.Add(ref wrong, actual.AsSpan().SequenceEqual(expected) ? 0 : 1);
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, wrong);
    }

    [Fact]
    public void NothingIsAllocatedAfterTheFirstCall()
    {
        double[] tall = Matrix(700, 12), factor = PositiveDefinite(12), result = new double[tall.Length];
        Update(tall, factor, result);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Update(tall, factor, result);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static void AssertClose(double expected, double actual, double tolerance)
    {
        if (!(expected.Equals(actual) || Math.Abs(expected - actual) <= tolerance))
        {
            Assert.Fail($"Expected {expected:R}, but got {actual:R}.");
        }
    }

    /// <summary>Chains every operation on a 700 × 12 and a 12 × 12 matrix.</summary>
    private void Update(double[] tall, double[] square, double[] result)
    {
        const int Rows = 700, N = 12, Stride = N + Padding;
        Span<double> gram = stackalloc double[N * Stride], inverse = stackalloc double[N * Stride];
        square.CopyTo(gram);
        Algebra.Multiply(true, false, N, N, Rows, 1, tall, Rows + Padding, tall, Rows + Padding, 0, inverse, Stride);
        Algebra.Cholesky(N, gram, Stride);
        Algebra.Solve(N, N, gram, Stride, inverse, Stride);
        Algebra.Multiply(false, false, Rows, N, N, 1, tall, Rows + Padding, inverse, Stride, 0, result, Rows);
        Algebra.SolveRight(Rows, N, gram, Stride, result, Rows);
    }

    private void CheckProduct(bool transposeA, bool transposeB, int m, int n, int k, double alpha, double beta)
    {
        double[] a = transposeA ? Matrix(k, m) : Matrix(m, k), b = transposeB ? Matrix(n, k) : Matrix(k, n), c = Matrix(m, n);
        int lda = (transposeA ? k : m) + Padding, ldb = (transposeB ? n : k) + Padding, ldc = m + Padding;
        double[] expected = [.. c];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < m; i++)
            {
                double sum = 0;
                for (int l = 0; l < k; l++)
                {
                    sum += a[transposeA ? (i * lda) + l : (l * lda) + i] * b[transposeB ? (l * ldb) + j : (j * ldb) + l];
                }

                expected[(j * ldc) + i] = (alpha * sum) + (beta * c[(j * ldc) + i]);
            }
        }

        if (beta == 0)
        {
            Array.Fill(c, double.NaN);
        }

        Algebra.Multiply(transposeA, transposeB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
        for (int i = 0; i < c.Length; i++)
        {
            AssertClose(expected[i], c[i], 1e-15 * (k + 1));
        }
    }

    private void CheckSolve(bool fromTheRight, int n, int count)
    {
        int stride = n + Padding;
        double[] matrix = PositiveDefinite(n), factor = [.. matrix];
        Assert.True(Algebra.Cholesky(n, factor, stride));
        double[] expected = fromTheRight ? Matrix(count, n) : Matrix(n, count), b = [.. expected];
        int Index(int side, int i) => fromTheRight ? (i * (count + Padding)) + side : (side * stride) + i;
        for (int side = 0; side < count; side++)
        {
            for (int i = 0; i < n; i++)
            {
                b[Index(side, i)] = Enumerable.Range(0, n)
                    .Sum(j => matrix[(Math.Min(i, j) * stride) + Math.Max(i, j)] * expected[Index(side, j)]);
            }
        }

        if (fromTheRight)
        {
            Algebra.SolveRight(count, n, factor, stride, b, count + Padding);
        }
        else
        {
            Algebra.Solve(n, count, factor, stride, b, stride);
        }

        for (int i = 0; i < b.Length; i++)
        {
            AssertClose(expected[i], b[i], 1e-14);
        }
    }

    private double[] Matrix(int rows, int columns) =>
        [.. Enumerable.Range(0, (rows + Padding) * columns).Select(i => i % (rows + Padding) < rows ? _random.NextDouble() - 0.5 : double.NaN)];

    /// <summary>A diagonally dominant lower triangle, with NaN above it.</summary>
    private double[] PositiveDefinite(int n)
    {
        double[] matrix = Matrix(n, n);
        for (int j = 0; j < n; j++)
        {
            matrix.AsSpan(j * (n + Padding), j).Fill(double.NaN);
            matrix[(j * (n + Padding)) + j] += 1 + (0.5 * n);
        }

        return matrix;
    }
}

public sealed class ManagedLinearAlgebraTests : LinearAlgebraTests
{
    private protected override LinearAlgebra Algebra => LinearAlgebra.Managed;
}

/// <summary>The native library, where there is one. <see cref="ExpectedRuntimeTests"/> lets a run insist on it.</summary>
public sealed class NativeLinearAlgebraTests : LinearAlgebraTests
{
    internal static LinearAlgebra Found { get; } =
        LinearAlgebra.Resolve(LinearAlgebra.Resolve(Backend.Auto, null).IsNative ? Backend.Native : Backend.Managed, null);

    private protected override LinearAlgebra Algebra => Found;
}

public sealed class MixedLinearAlgebraTests : LinearAlgebraTests
{
    private protected override LinearAlgebra Algebra { get; } = new MixedLinearAlgebra(NativeLinearAlgebraTests.Found);
}

public sealed class SmallCallLinearAlgebraTests : LinearAlgebraTests
{
    private protected override LinearAlgebra Algebra { get; } = new SmallCallLinearAlgebra(NativeLinearAlgebraTests.Found);
}
