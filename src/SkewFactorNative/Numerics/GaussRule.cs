namespace SkewFactorNative.Numerics;

/// <summary>A Gaussian quadrature rule, with its nodes in ascending order.</summary>
internal sealed class GaussRule
{
    private readonly double[] _nodes;
    private readonly double[] _weights;

    private GaussRule(double[] nodes, double[] weights)
    {
        _nodes = nodes;
        _weights = weights;
    }

    /// <summary>
    /// The 16 nodes v of the rule for the weight e⁻ᵛ on [0, ∞) that is exact for polynomials in log(v + 1.5). For a function whose
    /// singularities lie at −1 or further left it is within 1e-15, which takes Laguerre's rule about 80 nodes.
    /// </summary>
    public static ReadOnlySpan<double> DecayNodes =>
    [
        0.018036831305864365, 0.09664659172930685, 0.24471941188306987, 0.4739565710033216, 0.8017820820768156, 1.2518628514874854,
        1.854643502679592, 2.6479499072898163, 3.6778563952555796, 5.000265158341182, 6.684064363712625, 8.81756575207154,
        11.52202866655753, 14.982626963757395, 19.533401901283824, 25.996044396380604,
    ];

    /// <summary>The weights that go with <see cref="DecayNodes"/>.</summary>
    public static ReadOnlySpan<double> DecayWeights =>
    [
        0.04564083924445013, 0.10153807802584927, 0.14581588376523752, 0.1712744599584091, 0.17244238446487054, 0.14892367231105336,
        0.10816134753344439, 0.06394165748811177, 0.02947061842174407, 0.010038883599768752, 0.0023660620637324893,
        0.0003547115611273102, 3.0161069574525687e-05, 1.2230708310324979e-06, 1.738034855342981e-08, 4.1447231642929634e-11,
    ];

    /// <summary>The 7 nodes of <see cref="EvenLegendre"/>, as constants for the innermost loops.</summary>
    public static ReadOnlySpan<double> EvenNodes =>
    [
        0.10805494870734367, 0.31911236892788974, 0.5152486363581541, 0.6872929048116855,
        0.827201315069765, 0.9284348836635735, 0.9862838086968123,
    ];

    /// <summary>The weights that go with <see cref="EvenNodes"/>.</summary>
    public static ReadOnlySpan<double> EvenWeights =>
    [
        0.2152638534631578, 0.2051984637212956, 0.18553839747793782, 0.15720316715819355,
        0.12151857068790319, 0.08015808715976021, 0.03511946033175186,
    ];

    public ReadOnlySpan<double> Nodes => _nodes;

    public ReadOnlySpan<double> Weights => _weights;

    /// <summary>Legendre's rule on [−1, 1], by Newton's method.</summary>
    public static GaussRule Legendre(int count)
    {
        double[] nodes = new double[count], weights = new double[count], values = new double[count + 1];
        for (int i = 0; i < count; i++)
        {
            double x = -Math.Cos(Math.PI * (i + 0.75) / (count + 0.5));
            for (int step = 0; step < 6; step++)
            {
                LegendrePolynomials(x, values);
                double slope = count * (values[count - 1] - (x * values[count])) / ((1 - x) * (1 + x));
                (nodes[i], weights[i]) = (x, 2 / ((1 - x) * (1 + x) * slope * slope));
                x -= values[count] / slope;
            }
        }

        return new GaussRule(nodes, weights);
    }

    /// <summary>The rule for an even function on [0, 1]: the positive half of Legendre's rule with twice the nodes.</summary>
    public static GaussRule EvenLegendre(int count)
    {
        GaussRule whole = Legendre(2 * count);
        return new GaussRule(whole._nodes[count..], whole._weights[count..]);
    }

    /// <summary>The values at x of Legendre's polynomials, from degree 0 on. There must be room for two.</summary>
    public static void LegendrePolynomials(double x, Span<double> values)
    {
        (values[0], values[1]) = (1, x);
        for (int n = 2; n < values.Length; n++)
        {
            values[n] = ((((2 * n) - 1) * x * values[n - 1]) - ((n - 1) * values[n - 2])) / n;
        }
    }
}
