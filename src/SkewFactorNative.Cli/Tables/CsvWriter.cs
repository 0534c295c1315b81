using System.Buffers;
using System.Globalization;
using System.Text;

namespace SkewFactorNative.Cli.Tables;

/// <summary>Writes comma-separated UTF-8 in which doubles round-trip and no text can become a spreadsheet formula.</summary>
internal sealed class CsvWriter(Stream stream)
{
    private const int LongestNumber = 32;
    private const int FlushBytes = 1 << 16;

    // A spreadsheet in another locale splits at semicolons or tabs. It takes no quote after a comma for one, so there a line break ends the row.
    private static readonly SearchValues<char> OtherSeparators = SearchValues.Create(";\t\r\n");
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly ArrayBufferWriter<byte> _buffer = new(2 * FlushBytes);
    private bool _inRow;

    /// <summary>Puts an apostrophe before the text, and before each part that a spreadsheet may split off, where it could be a formula.</summary>
    public static string Disarm(string text)
    {
        if (!text.AsSpan().ContainsAny(OtherSeparators))
        {
            return CouldBeFormula(text) ? "'" + text : text;
        }

        StringBuilder safe = new();
        foreach (Range part in text.AsSpan().SplitAny(OtherSeparators))
        {
            safe.Append(CouldBeFormula(text.AsSpan(part)) ? "'" : "").Append(text.AsSpan(part));
            safe.Append(text.AsSpan(part.End) is [char separator, ..] ? [separator] : ReadOnlySpan<char>.Empty);
        }

        return safe.ToString();
    }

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
        string cell = Disarm(text);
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
    private static bool CouldBeFormula(ReadOnlySpan<char> text)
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
