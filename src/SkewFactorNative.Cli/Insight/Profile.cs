namespace SkewFactorNative.Cli.Insight;

/// <summary>Robust statistics of one variable within one cluster. All are 0 where no cell was observed.</summary>
/// <param name="Count">The observed cells that the statistics rest on.</param>
/// <param name="Median">Their median.</param>
/// <param name="Spread">Their interquartile range over 1.349, which is a normal's standard deviation.</param>
/// <param name="Skew">Kelly's skewness (q90 + q10 − 2 q50) / (q90 − q10), from −1 to 1.</param>
/// <param name="Contrast">See <see cref="Insight.Contrast.Size"/>.</param>
internal readonly record struct Profile(int Count, double Median, double Spread, double Skew, double Contrast = 0)
{
    private const double NormalInterquartileRange = 1.349;

    public static Profile Of(ReadOnlySpan<double> sorted)
    {
        if (sorted.IsEmpty)
        {
            return default;
        }

        double median = Quantile(sorted, 0.5);
        double below = median - Quantile(sorted, 0.1);
        double above = Quantile(sorted, 0.9) - median;
        double skew = (above - below) / (above + below);
        double spread = (Quantile(sorted, 0.75) - Quantile(sorted, 0.25)) / NormalInterquartileRange;
        return new Profile(sorted.Length, median, spread, double.IsFinite(skew) ? skew : 0);
    }

    /// <summary>The quantile of ascending values, interpolated between neighbours.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        double position = share * (sorted.Length - 1);
        int below = (int)position;
        return position == below || sorted[below] == sorted[below + 1]
            ? sorted[below]
            : double.Lerp(sorted[below], sorted[below + 1], position - below);
    }
}
