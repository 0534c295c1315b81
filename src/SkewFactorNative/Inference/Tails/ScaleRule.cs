using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>The nodes and weights of a quadrature rule, before they are stretched to fit a row.</summary>
internal sealed class ScaleRule(double[] nodes, double[] weights)
{
    public const int PanelNodes = 16;
    public const int MaxPanels = 6;
    public const int MaxNodes = 2048;

    /// <summary>The ratio between the far ends of neighbouring panels.</summary>
    public const double PanelRatio = 3;

    // All are built together on first use, so that no later row allocates.
    private static readonly GaussRule s_half = GaussRule.EvenLegendre(PanelNodes / 2);
    private static readonly ScaleRule[] s_panels = [.. Enumerable.Range(1, MaxPanels).Select(Graded)];
    private static readonly ScaleRule[] s_few = PeakRules.Build(PeakRules.Few), s_many = PeakRules.Build(PeakRules.Many);

    /// <summary>The trapezoidal rule at 0, 1, 2 and so on, for an integrand that vanishes at both ends.</summary>
    public static ScaleRule Trapezoid { get; } =
        new([.. Enumerable.Range(0, MaxNodes).Select(i => (double)i)], [.. Enumerable.Repeat(1.0, MaxNodes)]);

    public double[] Nodes { get; } = nodes;

    public double[] Weights { get; } = weights;

    /// <summary>Gauss–Legendre panels on [0, 1] that lengthen away from 0.</summary>
    public static ScaleRule Panels(int count) => s_panels[count - 1];

    /// <summary>One of the <see cref="PeakRules"/>.</summary>
    public static ScaleRule Peak(int count, int shape) => (count == PeakRules.Few ? s_few : s_many)[shape];

    /// <summary>Gauss–Legendre panels from 0 to each of <paramref name="ends"/> in turn.</summary>
    public static ScaleRule Legendre(double[] ends)
    {
        ScaleRule rule = new(new double[ends.Length * PanelNodes], new double[ends.Length * PanelNodes]);
        for (int i = 0; i < rule.Nodes.Length; i++)
        {
            (int panel, int node) = Math.DivRem(i, PanelNodes);
            double half = 0.5 * (ends[panel] - (panel > 0 ? ends[panel - 1] : 0));
            rule.Nodes[i] = ends[panel] - half + ((node % 2 == 0 ? half : -half) * s_half.Nodes[node / 2]);
            rule.Weights[i] = half * s_half.Weights[node / 2];
        }

        return rule;
    }

    private static ScaleRule Graded(int panels) =>
        Legendre([.. Enumerable.Range(1 - panels, panels).Select(power => Math.Pow(PanelRatio, power))]);
}
