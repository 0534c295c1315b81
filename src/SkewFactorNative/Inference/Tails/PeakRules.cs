using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// Gaussian rules for a narrow peak exp(−αx − γx²/2) on x ≥ 0, for a family of shapes. The first <see cref="DecaySteps"/> lead from an
/// exponential to half a normal: α = t and γ = (1 − t)², as t falls from 1. The rest move the normal's centre in to <see cref="FurthestCentre"/>,
/// where the cut no longer matters. The weights are divided by the shape, so a rule applies to the whole integrand, which need only be near it.
/// </summary>
internal static class PeakRules
{
    public const int Few = 8;
    public const int Many = 16;
    public const int DecaySteps = 16;
    public const int FurthestCentre = 8;
    public const int StepsPerDeviation = 2;

    private const int Shapes = DecaySteps + (FurthestCentre * StepsPerDeviation) + 1;

    public static ScaleRule[] Build(int count) => [.. Enumerable.Range(0, Shapes).Select(shape => Build(count, shape))];

    /// <summary>Finds the recurrence of the orthonormal polynomials on a fine grid. The rule comes from its matrix's eigenvectors.</summary>
    private static ScaleRule Build(int count, int shape)
    {
        double t = 1 - ((double)shape / DecaySteps), centre = (double)(shape - DecaySteps) / StepsPerDeviation;
        (double alpha, double gamma) = t > 0 ? (t, (1 - t) * (1 - t)) : (-centre, 1);
        double Depth(double x) => x * (alpha + (0.5 * gamma * x));

        const int Panels = 12;
        double width = (t > 0 ? Math.Min(120 / t, 13 / (1 - t)) : centre + 13) / Panels;
        ScaleRule grid = ScaleRule.Legendre([.. Enumerable.Range(1, Panels).Select(panel => panel * width)]);
        double[] current = [.. grid.Nodes.Select((x, i) => Math.Sqrt(grid.Weights[i] * Math.Exp(-Depth(x))))];
        double[] previous = new double[current.Length], matrix = new double[count * count];
        double root = Normalize(current), beside = 0;
        for (int k = 0; k < count; k++)
        {
            double diagonal = 0;
            for (int i = 0; i < current.Length; i++)
            {
                diagonal += grid.Nodes[i] * current[i] * current[i];
            }

            for (int i = 0; i < current.Length; i++)
            {
                (previous[i], current[i]) = (current[i], ((grid.Nodes[i] - diagonal) * current[i]) - (beside * previous[i]));
            }

            matrix[k * (count + 1)] = diagonal;
            beside = Normalize(current);
            if (k + 1 < count)
            {
                matrix[(k * (count + 1)) + 1] = matrix[(k * (count + 1)) + count] = beside;
            }
        }

        double[] nodes = new double[count];
        SymmetricEigen.Decompose(count, matrix, nodes);
        return new ScaleRule(nodes, [.. nodes.Select((x, i) => Math.Pow(root * matrix[i * count], 2) * Math.Exp(Depth(x)))]);
    }

    private static double Normalize(double[] values)
    {
        double length = Math.Sqrt(values.Sum(value => value * value));
        foreach (ref double value in values.AsSpan())
        {
            value /= length;
        }

        return length;
    }
}
