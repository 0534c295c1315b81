using System.IO.Compression;
using System.Text;
using SkewFactorNative.Cli.Tables;

namespace SkewFactorNative.Cli.Tests.Tables;

/// <summary>A table read from memory, with all that the reader said about it.</summary>
internal sealed record Loaded(DataSet Data, List<string> Notices, List<string> Warnings)
{
    public double[] Values => Data.Values.ToArray();

    public static Loaded From(string text, TableOptions? options = null, ColumnRoles? roles = null) =>
        From(Encoding.UTF8.GetBytes(text), options, roles);

    public static Loaded From(byte[] bytes, TableOptions? options = null, ColumnRoles? roles = null) =>
        From(new MemoryStream(bytes), options, roles);

    public static Loaded From(Stream stream, TableOptions? options = null, ColumnRoles? roles = null)
    {
        List<string> notices = [];
        List<string> warnings = [];
        using TableReader table = new(stream, options ?? new TableOptions(), notices.Add);
        return new Loaded(new DataSetLoader(table, roles ?? new ColumnRoles(), notices.Add, warnings.Add).Load(default), notices, warnings);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream gzip = new(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Lines that are enough to fill the sample from which a file's form is detected.</summary>
    public static string Filler(string line) => string.Concat(Enumerable.Repeat(line + "\n", 30_000));
}
