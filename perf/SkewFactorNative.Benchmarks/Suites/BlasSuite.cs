using MatFlat;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>The native library and MatFlat beside the managed kernels, on the shapes of a fit's update.</summary>
internal sealed class BlasSuite : ISuite
{
    public string Name => "blas";

    public string Title => "Native BLAS/LAPACK against managed code";

    public Depth? RunsFrom => Depth.Deep;

    public void Run(BenchContext context)
    {
        if (!LinearAlgebra.Resolve(Backend.Auto, null).IsNative)
        {
            Console.WriteLine("No native library was found.\n");
            return;
        }

        LinearAlgebra native = LinearAlgebra.Resolve(Backend.Native, null);
        using MarkdownTable table = new("operation", "p", "k", "managed", "native", "native's speed", "MatFlat's speed");
        foreach ((int p, int k) in context.Pick<(int, int)[]>([(30, 6)], [(30, 6), (2000, 11)], [(30, 6), (2000, 11), (1000, 200)]))
        {
            foreach ((string name, Action<LinearAlgebra> operation, Action matFlat) in Operations(p, k))
            {
                double managedTime = Microbenchmarks.Seconds(context, () => operation(LinearAlgebra.Managed));
                double nativeTime = Microbenchmarks.Seconds(context, () => operation(native));
                table.Row(
                    name, $"{p:N0}", $"{k}", Show.Time(managedTime), Show.Time(nativeTime), Show.Ratio(managedTime / nativeTime),
                    Show.Ratio(managedTime / Microbenchmarks.Seconds(context, matFlat)));
            }
        }
    }

    private static unsafe IEnumerable<(string Name, Action<LinearAlgebra> Operation, Action MatFlat)> Operations(int p, int k)
    {
        Random random = new(1);
        double[] tall = [.. Enumerable.Range(0, p * k).Select(_ => random.NextDouble() - 0.5)], result = new double[p * k];
        double[] gram = new double[k * k], factor = new double[k * k];
        void Gram(LinearAlgebra algebra) => algebra.Multiply(true, false, k, k, p, 1, tall, p, tall, p, 0, gram, k);
        void Product(LinearAlgebra algebra) => algebra.Multiply(false, false, p, k, k, 1, tall, p, gram, k, 0, result, p);
        void Cholesky(LinearAlgebra algebra)
        {
            gram.CopyTo(factor, 0);
            algebra.Cholesky(k, factor, k);
        }

        void Solve(LinearAlgebra algebra)
        {
            tall.CopyTo(result, 0);
            algebra.SolveRight(p, k, factor, k, result, p);
        }

        void FlatProduct(Transpose first, int rows, int inner, double[] right, double[] product)
        {
            fixed (double* a = tall, b = right, c = product)
            {
                Blas.MulMatMat(first, Transpose.NoTrans, rows, k, inner, a, p, b, inner, c, rows);
            }
        }

        void FlatCholesky()
        {
            gram.CopyTo(factor, 0);
            fixed (double* a = factor)
            {
                Factorization.Cholesky(k, a, k);
            }
        }

        void FlatSolve()
        {
            tall.CopyTo(result, 0);
            fixed (double* a = factor, x = result)
            {
                for (int row = 0; row < p; row++)
                {
                    Blas.SolveTriangular(Uplo.Lower, Transpose.NoTrans, k, a, k, x + row, p);
                    Blas.SolveTriangular(Uplo.Lower, Transpose.Trans, k, a, k, x + row, p);
                }
            }
        }

        // Each works on the result of one before it.
        return
        [
            ("k × p by p × k", Gram, () => FlatProduct(Transpose.Trans, k, p, tall, gram)),
            ("p × k by k × k", Product, () => FlatProduct(Transpose.NoTrans, p, k, gram, result)),
            ("Cholesky of k × k", Cholesky, FlatCholesky),
            ("solve for p rows", Solve, FlatSolve),
        ];
    }
}
