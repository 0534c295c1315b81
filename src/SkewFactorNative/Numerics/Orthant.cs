using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics.Orthants;

namespace SkewFactorNative.Numerics;

/// <summary>Orthant probabilities and moments of normal and t vectors, as <see cref="OrthantRows"/> defines them.</summary>
internal static class Orthant
{
    public const int MaxDimension = 8;

    /// <summary>The doubles in a plan.</summary>
    public static int PlanLength(int dimension) => OrthantPlan.CommonLength(dimension) + dimension switch
    {
        1 => RadialPlan.Length,
        2 => WedgePlan.Length,
        _ => MultivariateKernel.PlanLength(dimension),
    };

    /// <summary>Works out what rows with the same Λ and α share.</summary>
    /// <param name="dimension">m, from 1 to <see cref="MaxDimension"/>.</param>
    /// <param name="scale">Λ, m × m.</param>
    /// <param name="alpha">α, which is positive and at most 1e18, or +∞ for the normal.</param>
    /// <param name="plan">Receives <see cref="PlanLength"/> values.</param>
    /// <returns>False if Λ was not positive definite to working precision, and its correlations were shrunk until it was.</returns>
    public static bool Prepare(int dimension, ReadOnlySpan<double> scale, double alpha, Span<double> plan)
    {
        OrthantPlan.Forget(plan);
        return PrepareAgain(dimension, scale, alpha, plan);
    }

    /// <summary>Prepares a plan that is in use or all zeros, and keeps what it has for the same dimension and α.</summary>
    public static bool PrepareAgain(int dimension, ReadOnlySpan<double> scale, double alpha, Span<double> plan)
    {
        bool sameLaw = new OrthantPlan(plan) is var before && before.Dimension == dimension && before.Alpha == alpha;
        bool definite = OrthantPlan.Prepare(dimension, scale, alpha, plan);
        Span<double> method = plan[OrthantPlan.CommonLength(dimension)..];
        if (dimension > 1 && !UsesWedges(dimension, alpha))
        {
            MultivariateKernel.Prepare(new OrthantPlan(plan), method, sameLaw);
        }
        else if (dimension > 1 && !sameLaw)
        {
            WedgePlan.Prepare(alpha, method);
        }
        else if (!sameLaw)
        {
            RadialPlan.Prepare(alpha, method);
        }

        return definite;
    }

    /// <summary>Evaluates a block of rows. The plan is only read, so threads may share it.</summary>
    public static void Evaluate(ReadOnlySpan<double> plan, in OrthantRows rows, OrthantOutput output)
    {
        OrthantPlan shared = new(plan);
        if (shared.Dimension == 1)
        {
            UnivariateKernel kernel = new(shared, rows, output);
            Simd.Run(ref kernel);
        }
        else if (shared.Dimension == 2)
        {
            BivariateKernel kernel = new(shared, rows, output);
            Simd.Run(ref kernel);
        }
        else if (UsesWedges(shared.Dimension, shared.Alpha))
        {
            TrivariateKernel kernel = new(shared, rows, output);
            Simd.Run(ref kernel);
        }
        else
        {
            MultivariateKernel kernel = new(shared, rows, output);
            Simd.Run(ref kernel);
        }
    }

    private static bool UsesWedges(int dimension, double alpha) => dimension == 2 || (dimension == 3 && alpha >= TrivariateKernel.SmallestAlpha);
}
