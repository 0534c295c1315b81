using System.Buffers;
using System.Globalization;
using System.Text;

namespace SkewFactorNative.Cli.Tables;

/// <summary>Writes comma-separated UTF-8 in which doubles round-trip and no text can become a spreadsheet formula.</summary>
internal sealed class CsvWriter(Stream stream)
{
    private const int LongestNumber = 32;
    private const int FlushBytes = 1 << 16;

    // Semicolons and tabs are quoted too, as a spreadsheet in another locale splits at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly ArrayBufferWriter<byte> _buffer = new(2 * FlushBytes);
    private bool _inRow;

    /// <summary>Writes a number in its shortest exact form, or an empty cell for NaN.</summary>
    public void Write(double value)
    {
        StartCell();
        if (!double.IsNaN(value))
        {
            value.TryFormat(_buffer.GetSpan(LongestNumber), out int length, default, CultureInfo.InvariantCulture);
            _buffer.Advance(length);
        }
    }

    public void Write(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(value);
        }
    }

    public void Write(string text)
    {
        StartCell();
        string cell = CouldBeFormula(text) ? "'" + text : text;
        if (cell.AsSpan().ContainsAny(NeedQuotes) || cell.StartsWith('#'))
        {
            cell = $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        Encoding.UTF8.GetBytes(cell, _buffer);
    }

    public void WriteRow(IEnumerable<string> cells)
    {
        foreach (string cell in cells)
        {
            Write(cell);
        }

        EndRow();
    }

    public void EndRow()
    {
        _buffer.Write("\n"u8);
        _inRow = false;
        if (_buffer.WrittenCount >= FlushBytes)
        {
            Flush();
        }
    }

    public void Flush()
    {
        stream.Write(_buffer.WrittenSpan);
        _buffer.ResetWrittenCount();
    }

    /// <summary>A signed number is harmless, and stays a number.</summary>
    private static bool CouldBeFormula(string text)
    {
        ReadOnlySpan<char> start = text;
        while (start is [char first, ..] && (char.IsWhiteSpace(first) || char.IsControl(first)))
        {
            start = start[1..];
        }

        return start is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
            && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value));
    }

    private void StartCell()
    {
        if (_inRow)
        {
            _buffer.Write(","u8);
        }

        _inRow = true;
    }
}
