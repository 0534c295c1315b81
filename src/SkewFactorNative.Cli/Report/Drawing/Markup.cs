using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>
/// A piece of HTML or SVG, made from an interpolated string. Only the literal parts are markup: every string in a hole is escaped,
/// and no conversion from <see cref="string"/> exists, so a user's text cannot become markup by a slip.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup
{
    private readonly StringBuilder _text;

    public Markup(int literalLength = 0, int formattedCount = 0) => _text = new StringBuilder(literalLength + (8 * formattedCount));

    public static Markup Each<T>(IEnumerable<T> items, Func<T, Markup> render, string separator = "")
    {
        Markup all = new();
        foreach (T item in items)
        {
            all.AppendFormatted(all._text.Length > 0 ? separator : "");
            all.Add(render(item));
        }

        return all;
    }

    public void Add(Markup? markup) => _text.Append(markup?._text);

    public void AppendLiteral(string markup) => _text.Append(markup);

    public void AppendFormatted(Markup? markup) => Add(markup);

    /// <summary>Appends a number, by default to the tenth of a pixel that coordinates need.</summary>
    public void AppendFormatted(double number, string format = "0.#") => _text.Append(number.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>
    /// Appends text, safe in an element or a quoted attribute. What could not be seen, or would reverse the page's text, shows
    /// as U+FFFD.
    /// </summary>
    public void AppendFormatted(string? text)
    {
        foreach (Rune rune in (text ?? "").EnumerateRunes())
        {
            _text.Append(rune.Value switch
            {
                '<' => "&lt;",
                '>' => "&gt;",
                '&' => "&amp;",
                '"' => "&quot;",
                '\'' => "&#39;",
                '\t' or '\n' or '\r' => " ",
                < 0x20 or (>= 0x7F and < 0xA0) or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF => "\uFFFD",
                _ => rune.ToString(),
            });
        }
    }

    public override string ToString() => _text.ToString();
}
