using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Report.Sections;

/// <summary>A finding in a few words, and the figures or remedy behind it.</summary>
internal sealed record Verdict(Verdict.Kind Tone, string Headline, Markup Detail)
{
    internal enum Kind
    {
        Plain,
        Good,
        Caution,
    }

    private string Style => Tone.ToString().ToLowerInvariant();

    public static Verdict Plain(string headline, Markup detail) => new(Kind.Plain, headline, detail);

    public static Verdict Good(string headline, Markup detail) => new(Kind.Good, headline, detail);

    public static Verdict Caution(string headline, Markup detail) => new(Kind.Caution, headline, detail);

    /// <summary>The answer to a question at the top of the page, linked to its section.</summary>
    public Markup Card(string section, string question) =>
        $"<div class=\"card {Style}\"><a href=\"#{section}\">{question}</a><strong>{Headline}</strong><p>{Detail}</p></div>";

    public Markup Paragraph() => $"<p class=\"{Style}\"><strong>{Headline}.</strong> {Detail}</p>\n";

    public Markup ListItem() =>
        $"<li class=\"{Style}\"><strong><span class=\"sign\">{(Tone == Kind.Caution ? "!" : "✓")}</span>{Headline}.</strong> {Detail}</li>\n";
}
