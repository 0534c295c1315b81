using System.Globalization;
using System.Xml.Linq;
using SkewFactorNative.Cli.Report.Drawing;

namespace SkewFactorNative.Cli.Tests.Report;

public class DrawingTests
{
    [Fact]
    public void TextStaysTextInElementsAndAttributes()
    {
        const string Text = "\"'><b>&amp;</b>";
        Markup markup = $"<p title=\"{Text}\">{Text}{"\0\uD800\u202E"}</p>";

        XElement element = XElement.Parse(markup.ToString());

        Assert.Equal(Text, (string?)element.Attribute("title"));
        Assert.Equal(Text + "\uFFFD\uFFFD\uFFFD", element.Value);
    }

    [Fact]
    public void ALongNameKeepsBothEndsAndWholeCharacters()
    {
        string shown = TextFit.Shorten($"start {string.Concat(Enumerable.Repeat("😀", 99))} end", 150);

        Assert.Matches("^start (😀)+…(😀)+ end$", shown);
        Assert.InRange(TextFit.Width(shown), 120, 150);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-3e-9, 7e-9)]
    [InlineData(1e9, 1e9 + 0.01)]
    [InlineData(1.7e15, 1.7e15 + 4000)]
    [InlineData(5, 5)]
    [InlineData(1e200, 1e200)]
    [InlineData(double.MinValue, double.MaxValue)]
    public void TickLabelsStateTheirValues(double min, double max)
    {
        Axis axis = new("", min, max);

        IReadOnlyList<(double Value, string Label)> ticks = axis.Ticks(400, _ => 40);

        Assert.InRange(ticks.Count, 3, 11);
        Assert.All(ticks, tick => Assert.Equal(
            tick.Value, double.Parse(tick.Label.Replace('−', '-'), CultureInfo.InvariantCulture), 1e-3 * (axis.Max - axis.Min)));
    }

    [Fact]
    public void ARobustAxisDropsAWildValueButNotASmallCluster()
    {
        Axis axis = Axis.Robust("", [[.. Enumerable.Range(0, 1000).Select(i => i / 1000.0), 1e9], [50, 51, 52, 53, 54]], padding: 0);

        Assert.Equal((0, 54), (axis.Min, axis.Max));
    }

    /// <summary>Viénot, Brettel and Mollon's simulation: a dichromat's red and green are one mix of the two in linear light.</summary>
    [Theory]
    [InlineData(0.11238, 0.00401)]
    [InlineData(0.29275, -0.02234)]
    public void ColoursStayApartWithoutRedOrGreenCones(double redShare, double blueShift)
    {
        double[] Seen(string colour)
        {
            double[] rgb = [.. Convert.FromHexString(colour[1..]).Select(channel => Math.Pow(channel / 255.0, 2.2))];
            double yellow = double.Lerp(rgb[1], rgb[0], redShare);
            double blue = Math.Max(0, rgb[2] + (blueShift * (rgb[0] - rgb[1])));
            double x = Math.Cbrt((0.81 * yellow) + (0.19 * blue));
            double y = Math.Cbrt((0.9278 * yellow) + (0.0722 * blue));
            double z = Math.Cbrt((0.1272 * yellow) + (0.8728 * blue));
            return [116 * y, 500 * (x - y), 200 * (y - z)];
        }

        // Ten CIELAB units are about four times the least difference that can be seen.
        double[][] seen = [.. Palette.Colours.Select(Seen)];
        IEnumerable<double> distances =
            seen.SelectMany((a, i) => seen.Take(i).Select(b => Math.Sqrt(a.Zip(b, (u, v) => (u - v) * (u - v)).Sum())));
        Assert.InRange(distances.Min(), 10, 200);
    }

    [Fact]
    public void FortyTwoClustersLookDifferent() =>
        Assert.Distinct(Enumerable.Range(0, 42).Select(cluster => Palette.Symbol(cluster).ToString()));
}
