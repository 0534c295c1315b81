namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>One SVG chart with two labelled axes. Later drawing lies on top, and nothing is drawn outside the frame.</summary>
internal sealed class Chart
{
    private const double Top = 10;
    private const double TitleRoom = 22;

    private readonly double _width;
    private readonly double _height;
    private readonly double _left;
    private readonly double _right;
    private readonly double _bottom;
    private readonly Axis _x;
    private readonly Axis _y;
    private readonly Markup _drawing = new();
    private readonly List<Box> _labels = [];
    private readonly List<Box> _rings = [];

    public Chart(double width, double height, Axis x, Axis y)
    {
        (_width, _height, _x, _y) = (width, height, x, y);
        (_right, _bottom) = (width - 10, height - TitleRoom - 22);
        IReadOnlyList<(double Value, string Label)> levels = y.Ticks(_bottom - Top, _ => 34);
        _left = TitleRoom + 8 + levels.Select(tick => TextFit.Width(tick.Label)).Append(24).Max();
        foreach ((double value, string label) in levels)
        {
            _drawing.Add($"<path class=\"grid\" d=\"M{_left} {Y(value)}H{_right}\"/>");
            _drawing.Add($"<text class=\"tick\" x=\"{_left - 6}\" y=\"{Y(value) + 4}\" text-anchor=\"end\">{label}</text>");
        }

        foreach ((double value, string label) in x.Ticks(_right - _left, label => Math.Max(TextFit.Width(label) + 12, 40)))
        {
            double half = TextFit.Width(label) / 2;
            _drawing.Add($"<path class=\"grid\" d=\"M{X(value)} {Top}V{_bottom + 4}\"/>");
            if (X(value) + half <= width + 2 && X(value) >= half)
            {
                _drawing.Add($"<text class=\"tick\" x=\"{Math.Min(X(value), width - half)}\" y=\"{_bottom + 18}\">{label}</text>");
            }
        }
    }

    public void Line(IEnumerable<Point> points, string colour, string style = "line") =>
        _drawing.Add($"<path class=\"{style}\" stroke=\"{colour}\" d=\"M{Pixels(points)}\"/>");

    public void Segments(IEnumerable<(Point From, Point To)> segments, string colour, string style) => _drawing.Add(
        $"<path class=\"{style}\" stroke=\"{colour}\" d=\"{Markup.Each(segments, s => $"M{Pixels([s.From, s.To])}")}\"/>");

    /// <summary>A histogram whose bins, each <paramref name="width"/> wide, begin at <paramref name="start"/>.</summary>
    public void Bars(double start, double width, double[] heights, string colour)
    {
        Markup steps = Markup.Each(heights.Index(), bin => $"V{Y(bin.Item)}H{X(start + ((bin.Index + 1) * width))}");
        _drawing.Add($"<path class=\"bars\" fill=\"{colour}\" d=\"M{X(start)} {_bottom}{steps}V{_bottom}z\"/>");
    }

    public void Mark(Point point, int series, double radius, bool isHollow = false)
    {
        Markup shape = Palette.Shape(series, X(point.X), Y(point.Y), radius);
        (string style, string paint) = isHollow ? ("hollow", "stroke") : ("mark", "fill");
        _drawing.Add($"<path class=\"{style}\" {paint}=\"{Palette.Colour(series)}\" d=\"{shape}\"/>");
    }

    public void Ring(Point point, double radius, string tooltip)
    {
        (double x, double y) = (X(point.X), Y(point.Y));
        _rings.Add(new Box(x, y, radius - 3, radius - 3));
        _drawing.Add($"<circle class=\"ring\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"><title>{tooltip}</title></circle>");
    }

    /// <summary>
    /// Writes text on a point or, with an offset, so many pixels above or else below it and clear of the rings.
    /// Text that would cover an earlier label is left out.
    /// </summary>
    public void Label(Point point, string text, string style, double offset = 0)
    {
        const double HalfHeight = 9;
        double half = (0.6 * TextFit.Width(text)) + 2;
        double x = Math.Min(Math.Max(X(point.X), _left + half), _right - half);
        foreach (double y in (double[])[Y(point.Y) - offset, Y(point.Y) + offset])
        {
            Box box = new(x, y, half, HalfHeight);
            bool isFree = !_labels.Exists(box.Meets) && (offset == 0 || !_rings.Exists(box.Meets));
            if (isFree && y >= Top + HalfHeight && y <= _bottom - HalfHeight)
            {
                _labels.Add(box);
                _drawing.Add($"<text class=\"{style}\" x=\"{x}\" y=\"{y + 4}\">{text}</text>");
                return;
            }
        }
    }

    /// <summary>The finished chart. <paramref name="description"/> is what a screen reader says of it.</summary>
    public Markup ToMarkup(string description) => $"""
        <svg class="chart" viewBox="0 0 {_width} {_height}" role="img" aria-label="{TextFit.Shorten(description, 1500)}">{_drawing}
        <path class="frame" d="M{_left} {Top}V{_bottom}H{_right}"/>
        <text class="title" x="{(_left + _right) / 2}" y="{_height - 6}">{TextFit.Shorten(_x.Title, _right - _left)}</text>
        <text class="title" transform="translate(14 {(Top + _bottom) / 2}) rotate(-90)">{TextFit.Shorten(_y.Title, _bottom - Top)}</text>
        </svg>
        """;

    private double X(double value) => double.Lerp(_left, _right, _x.Fraction(value));

    private double Y(double value) => double.Lerp(_bottom, Top, _y.Fraction(value));

    private Markup Pixels(IEnumerable<Point> points) => Markup.Each(points, point => $"{X(point.X)} {Y(point.Y)}", " ");

    private readonly record struct Box(double X, double Y, double HalfWidth, double HalfHeight)
    {
        public bool Meets(Box other) =>
            Math.Abs(X - other.X) < HalfWidth + other.HalfWidth && Math.Abs(Y - other.Y) < HalfHeight + other.HalfHeight;
    }
}
