using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;
using DiagonalIntegral = SkewFactorNative.Inference.Diagonal.DiagonalIntegral;

namespace SkewFactorNative.Fitting.Steps;

/// <summary>The floor, the tail's bounds, and what the model shares or holds fixed.</summary>
internal static class Constraints
{
    /// <summary>Makes parameters meet the model's constraints, so that the first step from them cannot descend.</summary>
    public static Parameters Impose(Parameters parameters, double[] floors, double minimumDegrees)
    {
        ModelShape shape = parameters.Shape;
        PoolUniquenesses(parameters);
        ApplyFloor(parameters, floors);
        Span<double> lower = stackalloc double[shape.Law.ParameterCount], upper = stackalloc double[lower.Length];
        shape.Law.Bounds(shape.Limits(minimumDegrees), lower, upper);
        for (int k = 0; k < shape.Components; k++)
        {
            Span<double> tail = parameters.Tail(k), source = parameters.Tail(shape.SharesTail ? 0 : k);
            for (int i = 0; i < tail.Length; i++)
            {
                tail[i] = shape.Spec.FixedTail?.Values[i] ?? Math.Clamp(source[i], lower[i], upper[i]);
            }
        }

        return parameters;
    }

    /// <summary>Raises the uniquenesses to the floor, and to what the diagonal skewness asks of them.</summary>
    public static void ApplyFloor(Parameters parameters, double[] floors)
    {
        ModelShape shape = parameters.Shape;
        bool shared = shape.SharesUniquenesses;
        for (int k = 0; k < shape.Components; k++)
        {
            Span<double> uniquenesses = parameters.Uniquenesses(shared ? 0 : k)[..shape.Variables];
            ReadOnlySpan<double> skewness = parameters.Coefficients(k)[shape.Coefficients - 1];
            for (int j = 0; j < uniquenesses.Length; j++)
            {
                double floor = floors[j] * shape.FloorScale;
                double least = shape.IsDiagonal ? Math.Max(floor, DiagonalIntegral.SmallestUniquenessRatio * skewness[j] * skewness[j]) : floor;
                uniquenesses[j] = uniquenesses[j] > least ? uniquenesses[j] : least;
            }
        }

        for (int k = 1; k < shape.Components && shared; k++)
        {
            parameters.Uniquenesses(0).CopyTo(parameters.Uniquenesses(k));
        }
    }

    /// <summary>Gives each component the weighted mean of the uniquenesses, where the model shares them.</summary>
    private static void PoolUniquenesses(Parameters parameters)
    {
        ModelShape shape = parameters.Shape;
        if (shape.SharesUniquenesses)
        {
            Span<double> pooled = parameters.Uniquenesses(0)[..shape.Variables];
            PlaneMath.Scale(parameters.Weight(0), pooled);
            for (int k = 1; k < shape.Components; k++)
            {
                PlaneMath.AddScaled(parameters.Weight(k), parameters.Uniquenesses(k)[..shape.Variables], pooled);
            }

            for (int k = 1; k < shape.Components; k++)
            {
                pooled.CopyTo(parameters.Uniquenesses(k));
            }
        }
    }
}
