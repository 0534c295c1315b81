using System.Text;

namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>Keeps text within its room without knowing the reader's font, by widths that err on the wide side.</summary>
internal static class TextFit
{
    /// <summary>The size of all text in charts, in pixels. The style sheet says the same.</summary>
    public const double FontSize = 12;

    private const double LongestName = 1500;

    public static double Width(string text) => text.EnumerateRunes().Sum(Width);

    /// <summary>The text, or its two ends around an ellipsis: names often differ only at the end.</summary>
    public static string Shorten(string text, double width)
    {
        if (Width(text) <= width)
        {
            return text;
        }

        Rune[] runes = [.. text.EnumerateRunes()];
        double room = width - FontSize;
        return $"{string.Concat(Take(runes, 0.6 * room))}…{string.Concat(Take(Enumerable.Reverse(runes), 0.4 * room).Reverse())}";
    }

    /// <summary>A user's name for a variable or class in running text or a cell, with the longer form as its tooltip.</summary>
    public static Markup Name(string name, double width = 220)
    {
        string shown = Shorten(name, width);
        if (shown == name)
        {
            return $"<bdi>{name}</bdi>";
        }

        return $"<bdi title=\"{Shorten(name, LongestName)}\">{shown}</bdi>";
    }

    private static IEnumerable<Rune> Take(IEnumerable<Rune> runes, double room) => runes.TakeWhile(rune => (room -= Width(rune)) >= 0);

    private static double Width(Rune rune) => FontSize * rune.Value switch
    {
        ' ' or '.' or ',' or 'i' or 'l' or 'j' or 't' or 'f' or 'r' or '(' or ')' => 0.42,
        'm' or 'w' or 'M' or 'W' or '@' or '%' => 1,
        (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_' => 0.64,
        < 0x80 or '−' => 0.84,
        < 0x2000 => 1.1,
        _ => 1.3,
    };
}
