using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels;

/// <summary>Sees a rectangular array as the row-major span that it is in memory.</summary>
internal static class MatrixView
{
    public static ReadOnlySpan<T> Flat<T>(T[,] matrix)
        where T : unmanaged =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);
}
