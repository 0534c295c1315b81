using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics.Orthants;

namespace SkewFactorNative.Numerics;

/// <summary>Orthant probabilities and moments of normal and t vectors, as <see cref="OrthantRows"/> defines them.</summary>
internal static class Orthant
{
    public const int MaxDimension = 8;

    /// <summary>The doubles in a plan.</summary>
    public static int PlanLength(int dimension) =>
        OrthantPlan.CommonLength(dimension) + (dimension == 1 ? UnivariateKernel.PlanLength : BivariateKernel.PlanLength);

    /// <summary>Works out what rows with the same Λ and α share.</summary>
    /// <param name="dimension">m, from 1 to <see cref="MaxDimension"/>.</param>
    /// <param name="scale">Λ, m × m.</param>
    /// <param name="alpha">α, or +∞ for the normal.</param>
    /// <param name="expectedRows">How many rows will use the plan.</param>
    /// <param name="plan">Receives <see cref="PlanLength"/> values.</param>
    public static void Prepare(int dimension, ReadOnlySpan<double> scale, double alpha, int expectedRows, Span<double> plan)
    {
        OrthantPlan.Prepare(dimension, scale, alpha, plan);
        Span<double> method = plan[OrthantPlan.CommonLength(dimension)..];
        switch (dimension)
        {
            case 1:
                RadialLaw.Prepare(alpha, method);
                break;
            case 2:
                BivariateKernel.Prepare(alpha, method);
                break;
            default:
                throw new NotSupportedException("Orthant integrals are available in one and two dimensions.");
        }
    }

    /// <summary>Evaluates a block of rows. The plan is only read, so threads may share it.</summary>
    public static void Evaluate(ReadOnlySpan<double> plan, in OrthantRows rows, OrthantOutput output)
    {
        OrthantPlan shared = new(plan);
        if (shared.Dimension == 1)
        {
            Simd.Run(new UnivariateKernel(shared, rows, output));
        }
        else
        {
            Simd.Run(new BivariateKernel(shared, rows, output));
        }
    }
}
