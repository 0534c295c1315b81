namespace SkewFactorNative.Inference.Diagonal;

/// <summary>Gauss–Hermite rules for ∫ f(x) dx with f nearly exp(−x²/2), as pairs of a node x and its weight times exp(x²/2).</summary>
internal static class HermiteRules
{
    private static readonly double[] Five =
    [
        -2.8569700138728056, 1.6708772380225376,
        -1.355626179974266, 1.3952362259854356,
        0, 1.336868413136534,
        1.355626179974266, 1.3952362259854356,
        2.8569700138728056, 1.6708772380225376,
    ];

    private static readonly double[] Seven =
    [
        -3.7504397177257425, 1.557516854473173,
        -2.366759410734541, 1.2688106295907386,
        -1.1544053947399682, 1.1719408232701085,
        0, 1.145887211259886,
        1.1544053947399682, 1.1719408232701085,
        2.366759410734541, 1.2688106295907386,
        3.7504397177257425, 1.557516854473173,
    ];

    /// <summary>
    /// The rule over the scale of a row with so many observed cells. Empty where the scale can be too far from normal for any.
    /// </summary>
    public static ReadOnlySpan<double> For(int observed) => observed switch
    {
        < 10 => [],
        < 32 => Seven,
        _ => Five,
    };
}
