namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>Colours and shapes. Seven colours that survive colour blindness and six shapes give 42 series a look of their own.</summary>
internal static class Palette
{
    public const string Ink = "#1c2330";
    public const string Grey = "#7b8494";
    public const string Pale = "#b9bec7";

    /// <summary>Six of Okabe and Ito's colours, and an indigo in place of their yellow, which is faint on white.</summary>
    public static IReadOnlyList<string> Colours { get; } = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288"];

    public static string Colour(int series) => Colours[series % Colours.Count];

    /// <summary>The path data of a series' marker. All shapes have about the area of a circle of radius <paramref name="r"/>.</summary>
    public static Markup Shape(int series, double x, double y, double r) => (series % 6) switch
    {
        0 => $"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0",
        1 => $"M{x} {y - (1.4 * r)}l{1.3 * r} {2.3 * r}h{-2.6 * r}z",
        2 => $"M{x - (0.9 * r)} {y - (0.9 * r)}h{1.8 * r}v{1.8 * r}h{-1.8 * r}z",
        3 => $"M{x} {y - (1.3 * r)}l{1.3 * r} {1.3 * r} {-1.3 * r} {1.3 * r} {-1.3 * r} {-1.3 * r}z",
        4 => $"M{x} {y + (1.4 * r)}l{1.3 * r} {-2.3 * r}h{-2.6 * r}z",
        _ => (Markup)$"M{x + (1.4 * r)} {y}l{-2.3 * r} {1.3 * r}v{-2.6 * r}z",
    };

    /// <summary>A series' marker, for a legend or a cell.</summary>
    public static Markup Symbol(int series) => Swatch($"<path d=\"{Shape(series, 8, 8, 4.5)}\" fill=\"{Colour(series)}\"/>");

    /// <summary>A drawing of 16 by 16 pixels set in a line of text.</summary>
    public static Markup Swatch(Markup drawing) => $"<svg class=\"swatch\" viewBox=\"0 0 16 16\" aria-hidden=\"true\">{drawing}</svg>";

    /// <summary>The style of a heat map's cell: blue at −1, white at 0 and red at 1, with text that can be read on it.</summary>
    public static string Heat(double level)
    {
        double strength = Math.Min(Math.Abs(level), 1);
        (int red, int green, int blue) = level < 0 ? (33, 102, 172) : (178, 54, 24);
        int Mix(int channel) => (int)Math.Round(double.Lerp(255, channel, strength));
        return $"background:#{Mix(red):x2}{Mix(green):x2}{Mix(blue):x2}{(strength > 0.8 ? ";color:#fff" : "")}";
    }
}
