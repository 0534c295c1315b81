using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels;

/// <summary>Sees a caller's span or rectangular array as memory that several threads can read, without copying it.</summary>
/// <typeparam name="T">The element.</typeparam>
internal sealed unsafe class BorrowedMemory<T> : MemoryManager<T>
    where T : unmanaged
{
    private readonly T[,]? _matrix;
    private readonly T* _start;
    private readonly int _length;

    private BorrowedMemory(T[,]? matrix, T* start, int length)
    {
        _matrix = matrix;
        _start = start;
        _length = length;
    }

    /// <summary>The array's values in their row-major order.</summary>
    public static ReadOnlyMemory<T> Of(T[,] matrix) => new BorrowedMemory<T>(matrix, null, matrix.Length).Memory;

    /// <summary>Pins a span for the length of some work, which must not keep the memory that it is given.</summary>
    public static TResult During<TResult>(ReadOnlySpan<T> values, Func<ReadOnlyMemory<T>, TResult> work)
    {
        fixed (T* start = values)
        {
            return work(new BorrowedMemory<T>(null, start, values.Length).Memory);
        }
    }

    public override Span<T> GetSpan() => _matrix is null
        ? new Span<T>(_start, _length)
        : MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(_matrix)), _length);

    public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException("Borrowed memory is read through its span.");

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
