namespace SkewFactorNative.Kernels;

/// <summary>
/// The long vectors of one fit, which its starts and its nested models use in turn. Left to the garbage collector, those of a wide
/// model pile up to several times the size of the data. They come in two sizes, so that a simpler model's serve a richer one.
/// </summary>
internal sealed class BufferPool
{
    private readonly Stack<double[]> _short = [];
    private readonly Stack<double[]> _long = [];
    private int _shortLength;
    private int _longLength;

    /// <summary>
    /// Sets the two sizes, which become one if they are close. Anything longer is not pooled. Sizes that are a little too large stay,
    /// but a much smaller model gets its own, since it holds many more vectors.
    /// </summary>
    public void Expect(int shorter, int longer)
    {
        longer = Math.Max(shorter, longer);
        shorter = longer - shorter < shorter / 4 ? longer : shorter;
        if (!Serves(_shortLength, shorter) || !Serves(_longLength, longer))
        {
            (_shortLength, _longLength) = (shorter, longer);
            DropIdle();
        }

        static bool Serves(int size, int length) => length <= size && size - length <= length / 4;
    }

    /// <summary>Leaves the vectors that no one is using to the garbage collector.</summary>
    public void DropIdle()
    {
        lock (_short)
        {
            _short.Clear();
            _long.Clear();
        }
    }

    public Lease Open() => new(this);

    private double[] Rent(int length)
    {
        double[]? buffer = null;
        lock (_short)
        {
            if (length > _longLength || !(length <= _shortLength ? _short : _long).TryPop(out buffer))
            {
                return new double[length <= _shortLength ? _shortLength : Math.Max(length, _longLength)];
            }
        }

        buffer.AsSpan(0, length).Clear();
        return buffer;
    }

    private void Return(double[] buffer)
    {
        lock (_short)
        {
            (buffer.Length == _shortLength ? _short : buffer.Length == _longLength ? _long : null)?.Push(buffer);
        }
    }

    /// <summary>One owner's vectors, which all go back together. Those of a lease that never ends are simply the owner's.</summary>
    internal sealed class Lease(BufferPool pool)
    {
        private readonly List<double[]> _taken = [];

        /// <summary>An array of at least this length, zero that far.</summary>
        public double[] Take(int length)
        {
            double[] buffer = pool.Rent(length);
            lock (_taken)
            {
                _taken.Add(buffer);
            }

            return buffer;
        }

        /// <summary>Gives everything back. Nothing that was taken may be used again.</summary>
        public void End()
        {
            _taken.ForEach(pool.Return);
            _taken.Clear();
        }
    }
}
