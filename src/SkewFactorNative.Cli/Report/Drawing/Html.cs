namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>The page's recurring pieces.</summary>
internal static class Html
{
    public static Markup Figure(string heading, Markup content, Markup caption) =>
        $"<figure><h3>{heading}</h3>{content}<figcaption>{caption}</figcaption></figure>\n";

    /// <summary>A table that scrolls sideways in a narrow window. <paramref name="head"/> is its header cells.</summary>
    public static Markup Table(Markup head, Markup rows) =>
        $"<div class=\"scroll\"><table><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table></div>\n";

    public static Markup Legend(IEnumerable<Markup> entries) =>
        $"<ul class=\"legend\">{Markup.Each(entries, entry => $"<li>{entry}</li>")}</ul>\n";

    public static Markup LineKey(string colour, string style, string text) =>
        $"{Palette.Swatch($"<path class=\"{style}\" stroke=\"{colour}\" d=\"M0 8H16\"/>")}{text}";

    /// <summary>A warning or error of the library, in the tool's words.</summary>
    public static string Message(string text) => TextFit.Shorten(Commands.LibraryMessages.Translate(text), width: 6000);

    /// <summary>A note that only some of the items are shown, or nothing if all are.</summary>
    public static Markup? Omission(int shown, int total, string items) =>
        shown < total ? (Markup)$"<p class=\"note\">Shown: {shown:N0} of {total:N0} {items}.</p>\n" : null;
}
