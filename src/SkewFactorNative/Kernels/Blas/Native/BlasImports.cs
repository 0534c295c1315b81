using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>
/// The standard Fortran entry points, with 32-bit integers. The trailing lengths are those that Fortran passes with each
/// character argument; a routine written in C ignores them.
/// </summary>
internal static unsafe partial class BlasImports
{
    /// <summary>Not a file's name: <see cref="Bind"/> says what it stands for.</summary>
    private const string Library = "SkewFactorNative.Blas";

    /// <summary>Directs the imports to a loaded library, once, for the life of the process.</summary>
    public static void Bind(nint handle) =>
        NativeLibrary.SetDllImportResolver(typeof(BlasImports).Assembly, (name, _, _) => name == Library ? handle : 0);

    [LibraryImport(Library, EntryPoint = "dgemm_")]
    public static partial void Gemm(
        in byte transposeA, in byte transposeB, in int m, in int n, in int k, in double alpha, double* a, in int lda, double* b, in int ldb,
        in double beta, double* c, in int ldc, nuint transposeALength = 1, nuint transposeBLength = 1);

    [LibraryImport(Library, EntryPoint = "dtrsm_")]
    public static partial void Trsm(
        in byte side, in byte triangle, in byte transpose, in byte diagonal, in int m, in int n, in double alpha, double* a, in int lda,
        double* b, in int ldb, nuint sideLength = 1, nuint triangleLength = 1, nuint transposeLength = 1, nuint diagonalLength = 1);

    [LibraryImport(Library, EntryPoint = "dpotrf_")]
    public static partial void Potrf(in byte triangle, in int n, double* a, in int lda, out int info, nuint triangleLength = 1);

    [LibraryImport(Library, EntryPoint = "dpotrs_")]
    public static partial void Potrs(
        in byte triangle, in int n, in int columns, double* a, in int lda, double* b, in int ldb, out int info, nuint triangleLength = 1);

    /// <summary>Sets the calling thread's count, and returns the one it had. Only MKL has this.</summary>
    [LibraryImport(Library, EntryPoint = BlasLibrary.MklThreadsSymbol)]
    public static partial int SetMklThreads(int count);
}
