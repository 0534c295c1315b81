using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative;

/// <summary>Reports how the library runs on this machine.</summary>
public static class SkewFactorRuntime
{
    /// <summary>The width of the SIMD registers in use: 512, 256 or 128.</summary>
    public static int SimdBits => Simd.Lanes * 64;

    /// <summary>Names the BLAS/LAPACK that a fit with these options uses, loading it if need be.</summary>
    /// <param name="backend">The kind of back end.</param>
    /// <param name="library">A library's path or name, or null for <c>SKEWFACTOR_BLAS</c> and then the usual search.</param>
    /// <returns>One line for a person to read.</returns>
    /// <exception cref="DllNotFoundException">
    /// A named library cannot be used, or <paramref name="backend"/> is <see cref="Backend.Native"/> and none was found.
    /// </exception>
    public static string DescribeBlas(Backend backend = Backend.Auto, string? library = null) =>
        LinearAlgebra.Resolve(backend, library).Description;
}
