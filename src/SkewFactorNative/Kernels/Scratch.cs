using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Kernels;

/// <summary>
/// A frame of this thread's pool of working memory: <c>using Scratch scratch = Scratch.Open();</c>. What is taken is
/// aligned, uninitialised, and returned when the frame ends. Once the pool has grown it allocates nothing, and it never locks.
/// </summary>
internal readonly ref struct Scratch
{
    [ThreadStatic]
    private static Pool? t_pool;

    private readonly Pool _pool;
    private readonly int _chunk;
    private readonly int _used;

    private Scratch(Pool pool)
    {
        _pool = pool;
        _chunk = pool.Chunk;
        _used = pool.Used;
    }

    [MethodImpl(Simd.Inline)]
    public static Scratch Open() => new(t_pool ??= new Pool());

    [MethodImpl(Simd.Inline)]
    public Span<double> Take(int length) => _pool.Take(length);

    /// <summary>Grows the pool now, so that later takes of this many doubles in all will not.</summary>
    [MethodImpl(Simd.Inline)]
    public void Reserve(int length) => _pool.Reserve(length);

    public Span<double> TakeZeroed(int length)
    {
        Span<double> taken = Take(length);
        taken.Clear();
        return taken;
    }

    public Span<int> TakeIntegers(int length) => MemoryMarshal.Cast<double, int>(Take((length + 1) / 2))[..length];

    /// <summary>Takes planes with room for <paramref name="rows"/> rows and their padding.</summary>
    [MethodImpl(Simd.Inline)]
    public Planes TakePlanes(int planes, int rows) => new(Take(planes * Simd.Pad(rows)), Simd.Pad(rows));

    [MethodImpl(Simd.Inline)]
    public void Dispose() => _pool.Rewind(_chunk, _used);

    private sealed class Pool
    {
        private const int SmallestChunk = 1 << 14;

        private readonly List<AlignedBuffer> _chunks = [new AlignedBuffer(SmallestChunk)];
        private AlignedBuffer _current;

        public Pool() => _current = _chunks[0];

        public int Chunk { get; private set; }

        public int Used { get; private set; }

        [MethodImpl(Simd.Inline)]
        public void Reserve(int length)
        {
            if (length > _current.Length - Used)
            {
                Advance(length);
            }
        }

        [MethodImpl(Simd.Inline)]
        public Span<double> Take(int length)
        {
            int padded = Simd.Pad(length);
            Reserve(padded);
            Span<double> taken = _current.Span.Slice(Used, length);
            Used += padded;
#if DEBUG
            taken.Fill(double.NaN);
#endif
            return taken;
        }

        [MethodImpl(Simd.Inline)]
        public void Rewind(int chunk, int used)
        {
            Used = used;
            if (chunk != Chunk)
            {
                Chunk = chunk;
                _current = _chunks[chunk];
            }
        }

        private void Advance(int length)
        {
            int next = Chunk + 1;
            if (next == _chunks.Count)
            {
                _chunks.Add(new AlignedBuffer(Math.Max(length, SmallestChunk << Math.Min(next, 5))));
            }
            else if (_chunks[next].Length < length)
            {
                _chunks[next] = new AlignedBuffer(length);
            }

            Rewind(next, 0);
        }
    }
}
