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

    public ReadOnlySpan<double> Nodes => _nodes;

    public ReadOnlySpan<double> Weights => _weights;

    /// <summary>The rule for an even function on [0, 1]: the positive half of Legendre's rule with twice the nodes.</summary>
    public static GaussRule EvenLegendre(int count) => FromRecurrence(2 * count, count, count, 2, LegendreTerm);

    /// <summary>The first <paramref name="kept"/> nodes of the rule for the weight e⁻ˣ on [0, ∞).</summary>
    public static GaussRule Laguerre(int count, int kept) => FromRecurrence(count, 0, kept, 1, k => ((2 * k) + 1, k + 1));

    private static (double Diagonal, double Beside) LegendreTerm(int k) => (0, (k + 1) / Math.Sqrt((4.0 * (k + 1) * (k + 1)) - 1));

    /// <summary>Finds each zero of the last orthonormal polynomial by bisection, counting the sign changes of the sequence.</summary>
    private static GaussRule FromRecurrence(int order, int first, int count, double mass, Func<int, (double Diagonal, double Beside)> term)
    {
        double[] diagonal = new double[order], beside = new double[order + 1], nodes = new double[count], weights = new double[count];
        for (int k = 0; k < order; k++)
        {
            (diagonal[k], beside[k + 1]) = term(k);
        }

        for (int i = 0; i < count; i++)
        {
            double low = -4.0 * order, high = 4.0 * order;
            for (double middle = 0; low < middle && middle < high; middle = (low + high) / 2)
            {
                double previous = 0, current = 1, squares = 0;
                int zerosBelow = 0;
                for (int k = 0; k < order; k++)
                {
                    squares += current * current;
                    (previous, current) = (current, (((middle - diagonal[k]) * current) - (beside[k] * previous)) / beside[k + 1]);
                    zerosBelow += double.IsNegative(previous) == double.IsNegative(current) ? 1 : 0;
                }

                (low, high) = zerosBelow > first + i ? (low, middle) : (middle, high);
                (nodes[i], weights[i]) = (middle, mass / squares);
            }
        }

        return new GaussRule(nodes, weights);
    }
}
