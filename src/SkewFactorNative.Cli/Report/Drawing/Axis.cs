namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>A titled linear range with round ticks.</summary>
internal sealed class Axis
{
    private const double Largest = 1e305;
    private const int SmallestGroup = 5;

    /// <summary>A range from <paramref name="min"/> to <paramref name="max"/>, opened up if they are too close to tell apart.</summary>
    public Axis(string title, double min, double max, double padding = 0)
    {
        (min, max) = (Math.Clamp(min, -Largest, Largest), Math.Clamp(max, -Largest, Largest));
        double margin = max - min > Math.Max(1e-13 * Math.Abs(max), 1e-300) ? padding * (max - min) : Math.Max(1e-3 * Math.Abs(max), 0.5);
        (Title, Min, Max) = (title, min - margin, max + margin);
    }

    public string Title { get; }

    public double Min { get; }

    public double Max { get; }

    /// <summary>Whether ticks fall on whole numbers only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>
    /// A range that shows the bulk of every group and whatever lies near it, so that a wild value does not squash the rest.
    /// </summary>
    public static Axis Robust(string title, IEnumerable<IEnumerable<double>> groups, double padding)
    {
        double[][] sorted = [.. groups.Select(group => group.Where(double.IsFinite).Order().ToArray())];
        double[] all = [.. sorted.SelectMany(group => group).Order().DefaultIfEmpty()];
        double[][] bulks = [.. sorted.Where(group => group.Length >= SmallestGroup).Append(all)];
        static int Trimmed(double[] group) => group.Length < SmallestGroup ? 0 : 1 + (group.Length / 20);
        double low = bulks.Min(group => group[Trimmed(group)]);
        double high = bulks.Max(group => group[^(1 + Trimmed(group))]);
        double reach = high > low ? 0.8 * (high - low) : double.PositiveInfinity;
        return new Axis(title, all.First(value => value >= low - reach), all.Last(value => value <= high + reach), padding);
    }

    public bool Contains(double value) => value >= Min && value <= Max;

    /// <summary>The value's place from 0 to 1. What is off the scale is pinned to its end.</summary>
    public double Fraction(double value) => double.IsNaN(value) ? 0 : Math.Clamp((value - Min) / (Max - Min), 0, 1);

    public double At(double fraction) => double.Lerp(Min, Max, fraction);

    /// <summary>The finest round ticks whose labels have the room that <paramref name="room"/> asks for on so many pixels.</summary>
    public IReadOnlyList<(double Value, string Label)> Ticks(double pixels, Func<string, double> room)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10((Max - Min) / 20)));
        for (power = IsWhole ? Math.Max(power, 1) : power; ; power *= 10)
        {
            foreach (double step in (double[])[power, 2 * power, 5 * power])
            {
                List<(double Value, string Label)> ticks = [];
                for (double i = Math.Ceiling(Min / step); i <= (Max / step) + 1e-9; i++)
                {
                    ticks.Add((i * step, Numbers.ToStep(i * step, step)));
                }

                if (ticks.Count <= 1 || ticks.All(tick => room(tick.Label) <= step / (Max - Min) * pixels))
                {
                    return ticks;
                }
            }
        }
    }
}
