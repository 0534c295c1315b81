namespace SkewFactorNative.Cli.Tables;

/// <summary>A forward-only stream whose next bytes can be inspected before they are read, even from a pipe.</summary>
internal sealed class PeekableStream(Stream inner) : Stream
{
    private byte[] _ahead = [];
    private int _start;
    private int _end;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    /// <summary>The size of the whole stream, where it is known.</summary>
    public long? KnownLength => inner.CanSeek ? inner.Length : null;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The next <paramref name="count"/> bytes, or fewer if the stream ends first.</summary>
    public ArraySegment<byte> Peek(int count)
    {
        int lacking = count - (_end - _start);
        if (lacking > 0)
        {
            Array.Resize(ref _ahead, _end + lacking);
            _end += inner.ReadAtLeast(_ahead.AsSpan(_end), lacking, throwOnEndOfStream: false);
        }

        return new ArraySegment<byte>(_ahead, _start, Math.Min(count, _end - _start));
    }

    /// <summary>Passes over <paramref name="prefix"/> if the stream goes on with it.</summary>
    public bool TrySkip(ReadOnlySpan<byte> prefix)
    {
        bool found = prefix.SequenceEqual(Peek(prefix.Length));
        _start += found ? prefix.Length : 0;
        return found;
    }

    public override int Read(Span<byte> buffer)
    {
        if (_start == _end)
        {
            return inner.Read(buffer);
        }

        int count = Math.Min(buffer.Length, _end - _start);
        _ahead.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
