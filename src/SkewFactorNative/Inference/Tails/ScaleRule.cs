using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>The nodes and weights of a quadrature rule, before they are stretched to fit a row.</summary>
internal sealed class ScaleRule
{
    public const int PanelNodes = 16;
    public const int MaxPanels = 6;

    /// <summary>The ratio between the far ends of neighbouring panels.</summary>
    public const double PanelRatio = 3;

    private static readonly GaussRule s_half = GaussRule.EvenLegendre(PanelNodes / 2);
    private static readonly ScaleRule[] s_panels = [.. Enumerable.Range(1, MaxPanels).Select(Graded)];

    private ScaleRule(int count)
    {
        Nodes = new double[count];
        Weights = new double[count];
    }

    /// <summary>The trapezoidal rule at 0, 1, 2 and so on, for an integrand that vanishes at both ends.</summary>
    public static ScaleRule Trapezoid { get; } = Even(2048);

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>Gauss–Legendre panels on [0, 1] that lengthen away from 0.</summary>
    public static ScaleRule Panels(int count) => s_panels[count - 1];

    private static ScaleRule Even(int count)
    {
        ScaleRule rule = new(count);
        for (int i = 0; i < count; i++)
        {
            (rule.Nodes[i], rule.Weights[i]) = (i, 1);
        }

        return rule;
    }

    private static ScaleRule Graded(int panels)
    {
        ScaleRule rule = new(panels * PanelNodes);
        double start = 0;
        for (int panel = 0; panel < panels; panel++)
        {
            double end = Math.Pow(PanelRatio, panel + 1 - panels);
            for (int i = 0; i < PanelNodes; i++)
            {
                double node = i % 2 == 0 ? s_half.Nodes[i / 2] : -s_half.Nodes[i / 2];
                rule.Nodes[(panel * PanelNodes) + i] = start + (0.5 * (end - start) * (1 + node));
                rule.Weights[(panel * PanelNodes) + i] = 0.5 * (end - start) * s_half.Weights[i / 2];
            }

            start = end;
        }

        return rule;
    }
}
