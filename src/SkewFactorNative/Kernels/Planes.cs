using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>Several quantities for a block of rows: each has a plane, in which consecutive rows are consecutive lanes.</summary>
/// <param name="values">The planes, one after another.</param>
/// <param name="stride">The distance from one plane to the next.</param>
internal readonly ref struct Planes(Span<double> values, int stride)
{
    public Span<double> Values { get; } = values;

    public int Stride { get; } = stride;

    public Span<double> this[int plane]
    {
        [MethodImpl(Simd.Inline)]
        get => Values.Slice(plane * Stride, Stride);
    }

    /// <summary>The plane that holds entry (i, j), j ≤ i, of a symmetric matrix.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Packed(int i, int j) => (i * (i + 1) / 2) + j;

    /// <summary>The planes from <paramref name="plane"/> on.</summary>
    [MethodImpl(Simd.Inline)]
    public Planes From(int plane) => new(Values[(plane * Stride)..], Stride);
}
