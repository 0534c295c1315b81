namespace SkewFactorNative.Sampling;

/// <summary>How many rows a threshold rests on. Their cost is counted and not timed, so that thresholds can be repeated.</summary>
internal static class ThresholdEffort
{
    private const int MostRows = 1 << 17;
    private const int MostPatternRows = 1 << 14;
    private const int FewestRows = 1 << 12;

    /// <summary>A row of this cost still gets the most rows, in about a second. Costs are in nanoseconds of one fast core.</summary>
    private const double CheapRow = 8000;

    /// <summary>One normal or t orthant integral, by its dimension.</summary>
    private static ReadOnlySpan<double> OrthantCosts => [0, 50, 130, 800, 13_000, 30_000, 60_000, 140_000, 270_000];

    /// <summary>Each variable of a diagonal integral, by the count of factors. The walk itself costs as much as 60 variables.</summary>
    private static ReadOnlySpan<double> DiagonalCosts => [70, 70, 230, 1300, 7000];

    /// <summary>The rows fall as the root of their cost, so a costly model pays partly in time and partly in accuracy.</summary>
    public static int CompleteRows(ModelSpec spec, int variables) =>
        (int)Math.Clamp(MostRows * Math.Sqrt(CheapRow / RowCost(spec, variables)), FewestRows, MostRows);

    /// <summary>There may be many patterns of missing cells, so each gets fewer.</summary>
    public static int PatternRows(ModelSpec spec, int observed) => Math.Clamp(CompleteRows(spec, observed) / 2, FewestRows, MostPatternRows);

    /// <summary>Roughly what it costs to draw and score a row.</summary>
    private static double RowCost(ModelSpec spec, double variables)
    {
        int skewing = spec.FactorSkew + spec.ErrorSkew;
        double scales = spec.TailFamily switch
        {
            TailFamily.Normal or TailFamily.StudentT => 1,
            TailFamily.Contaminated => 2,
            _ => 30,
        };
        double integral = spec.Skewness == Skewness.Diagonal ? (variables + 60) * DiagonalCosts[spec.Factors] : scales * OrthantCosts[skewing];
        double products = variables * (spec.Factors + skewing + 2);
        return products + (spec.Components * ((0.1 * products) + integral));
    }
}
