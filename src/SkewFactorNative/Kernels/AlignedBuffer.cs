using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels;

/// <summary>Zeroed doubles that start on a cache line and never move. The garbage collector frees them.</summary>
internal readonly struct AlignedBuffer
{
    private readonly double[] _array;
    private readonly int _offset;

    public unsafe AlignedBuffer(int length)
    {
        _array = GC.AllocateArray<double>(checked(length + Simd.MaxLanes), pinned: true);
        _offset = (int)(-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array)) & 63) / sizeof(double);
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(Simd.Inline)]
        get => new(_array, _offset, Length);
    }
}
