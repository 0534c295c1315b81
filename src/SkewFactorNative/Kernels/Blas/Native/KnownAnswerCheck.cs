using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>
/// Tries a library before the imports are bound to it for good. It calls through pointers, and passes each integer in 64 bits:
/// on a little-endian processor that is valid whichever width the library reads.
/// </summary>
internal static unsafe class KnownAnswerCheck
{
    /// <summary>Large enough to reach both the main loops and the edges of SIMD kernels.</summary>
    private const int Order = 27;

    private const double Tolerance = 1e-10;

    /// <summary>Returns why the library cannot be used, or null if it can.</summary>
    public static string? FindFault(nint library)
    {
        string? absent = Array.Find(["dgemm_", "dtrsm_", "dpotrf_", "dpotrs_"], name => !NativeLibrary.TryGetExport(library, name, out _));
        if (absent is not null)
        {
            return $"it does not export {absent}";
        }

        if (!BitConverter.IsLittleEndian)
        {
            return "native libraries are supported on little-endian processors only";
        }

        double[] lower = new double[Order * Order], identity = new double[Order * Order];
        for (int j = 0; j < Order; j++)
        {
            identity[(j * Order) + j] = 1;
            for (int i = j; i < Order; i++)
            {
                lower[(j * Order) + i] = i == j ? 8 + (j % 3) : ((i + (2 * j)) % 3) - 1;
            }
        }

        // With A = LLᵀ: the factor of A is L, A L⁻ᵀ is L, and A⁻¹ A is I.
        double[] product = MultiplyByTranspose(library, lower), factor = [.. product], right = [.. product], left = [.. product];
        long status = Factor(library, factor);
        if (status >> 32 != -1)
        {
            return "it uses 64-bit integers (ILP64), and a 32-bit (LP64) build is needed";
        }

        if ((int)status != 0 || !Agree(factor, lower, lowerOnly: true))
        {
            return "it gave a wrong product or Cholesky factor for a test matrix";
        }

        Solve(library, lower, left, right);
        return Agree(left, identity) && Agree(right, lower) ? null : "it gave a wrong solution for a test matrix";
    }

    private static double[] MultiplyByTranspose(nint library, double[] matrix)
    {
        var gemm = (delegate* unmanaged<byte*, byte*, long*, long*, long*, double*, double*, long*, double*, long*, double*, double*, long*,
            nuint, nuint, void>)NativeLibrary.GetExport(library, "dgemm_");
        byte plain = (byte)'N', transposed = (byte)'T';
        long n = Order;
        double one = 1, zero = 0;
        double[] product = new double[matrix.Length];
        fixed (double* a = matrix, c = product)
        {
            gemm(&plain, &transposed, &n, &n, &n, &one, a, &n, a, &n, &zero, c, &n, 1, 1);
        }

        return product;
    }

    /// <summary>Returns LAPACK's status, whose upper half is still −1 unless the library wrote 64 bits.</summary>
    private static long Factor(nint library, double[] matrix)
    {
        var potrf = (delegate* unmanaged<byte*, long*, double*, long*, long*, nuint, void>)NativeLibrary.GetExport(library, "dpotrf_");
        byte triangle = (byte)'L';
        long n = Order, status = -1;
        if (Array.TrueForAll(matrix, double.IsFinite))
        {
            fixed (double* a = matrix)
            {
                potrf(&triangle, &n, a, &n, &status, 1);
            }
        }

        return status;
    }

    private static void Solve(nint library, double[] factor, double[] left, double[] right)
    {
        var potrs = (delegate* unmanaged<byte*, long*, long*, double*, long*, double*, long*, long*, nuint, void>)
            NativeLibrary.GetExport(library, "dpotrs_");
        var trsm = (delegate* unmanaged<byte*, byte*, byte*, byte*, long*, long*, double*, double*, long*, double*, long*,
            nuint, nuint, nuint, nuint, void>)NativeLibrary.GetExport(library, "dtrsm_");
        byte side = (byte)'R', triangle = (byte)'L', transposed = (byte)'T', diagonal = (byte)'N';
        long n = Order, status = 0;
        double one = 1;
        fixed (double* l = factor, x = left, y = right)
        {
            potrs(&triangle, &n, &n, l, &n, x, &n, &status, 1);
            trsm(&side, &triangle, &transposed, &diagonal, &n, &n, &one, l, &n, y, &n, 1, 1, 1, 1);
        }
    }

    private static bool Agree(double[] actual, double[] expected, bool lowerOnly = false)
    {
        for (int i = 0; i < actual.Length; i++)
        {
            if (!(Math.Abs(actual[i] - expected[i]) <= Tolerance) && !(lowerOnly && i % Order < i / Order))
            {
                return false;
            }
        }

        return true;
    }
}
