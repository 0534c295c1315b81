using System.Text;

namespace SkewFactorNative.Cli.Tables;

/// <summary>The words that mark a missing cell, in any letter case.</summary>
internal sealed class MissingWords
{
    private static readonly string[] Usual = ["NA", "NaN", "N/A", "null", "?", "#N/A", "<NA>", "-nan", @"\N"];

    private readonly byte[][] _words;
    private readonly double[] _codes;

    public MissingWords(IReadOnlyList<string> extra)
    {
        _words = Array.ConvertAll([.. Usual, .. extra], Encoding.UTF8.GetBytes);
        List<double> codes = [];
        foreach (byte[] word in _words)
        {
            if (NumberSyntax.TryParse(word, DecimalMark.Point, out double code))
            {
                codes.Add(code);
            }
        }

        _codes = [.. codes];
    }

    /// <summary>Whether the value is a code such as -999, however the cell spelled it.</summary>
    public bool IsCode(double value) => _codes.Length > 0 && _codes.AsSpan().Contains(value);

    /// <summary>Classifies a cell as text: <see cref="CellKind.Word"/> unless it is empty or missing.</summary>
    public CellKind Classify(ReadOnlySpan<byte> cell)
    {
        cell = CellText.Trim(cell);
        if (cell is [] or [0xA0] or [0xC2, 0xA0])
        {
            return CellKind.Empty;
        }

        foreach (byte[] word in _words)
        {
            if (word.Length == cell.Length && (Ascii.EqualsIgnoreCase(cell, word) || cell.SequenceEqual(word)))
            {
                return CellKind.Missing;
            }
        }

        return CellKind.Word;
    }
}
