namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Formats figures for table cells. A figure that could not be measured is null or NaN.</summary>
internal static class Show
{
    private const string Absent = "n/a";

    /// <summary>Three significant digits, without an exponent.</summary>
    public static string Number(double? value) =>
        value is double x && double.IsFinite(x) ? x.ToString(Math.Abs(x) >= 99.95 ? "N0" : Math.Abs(x) >= 9.995 ? "F1" : "F2", null) : Absent;

    public static string Time(double? seconds) => seconds switch
    {
        not > 0 => Absent,
        < 1e-6 => $"{Number(seconds * 1e9)} ns",
        < 1e-3 => $"{Number(seconds * 1e6)} µs",
        < 1 => $"{Number(seconds * 1e3)} ms",
        _ => $"{Number(seconds)} s",
    };

    public static string Ratio(double? ratio) => ratio > 0 ? $"{Number(ratio)}×" : Absent;

    public static string Megabytes(double bytes) => $"{bytes / 1e6:N0} MB";

    public static string Goal(string goal, bool? met) => $"{goal}: {met switch { true => "met", false => "**missed**", null => Absent }}";

    public static string AtLeast(double? ratio, double goal) => Goal($"≥ {goal}×", ratio > 0 ? ratio >= goal : null);

    public static string AtMost(double? ratio, double goal) => Goal($"≤ {goal}×", ratio > 0 ? ratio <= goal : null);
}
