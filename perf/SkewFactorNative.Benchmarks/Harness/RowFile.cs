using System.Runtime.InteropServices;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Rows in a temporary file of raw doubles, for a peer to read.</summary>
internal sealed class RowFile : IDisposable
{
    public RowFile(double[] rows, int variables)
    {
        Variables = variables;
        File.WriteAllBytes(Path, MemoryMarshal.AsBytes(rows.AsSpan()));
    }

    public string Path { get; } = System.IO.Path.GetTempFileName();

    public int Variables { get; }

    public void Dispose() => File.Delete(Path);
}
