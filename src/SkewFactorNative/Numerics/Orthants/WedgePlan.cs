using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The constants of a <see cref="Wedge{TV, TLayout}"/>: its law, the nodes of its far rule, and the law along a line.</summary>
internal static class WedgePlan
{
    public const int FarNodes = 16;

    /// <summary>Where the law along a line starts. It has α + ½.</summary>
    public const int LineAt = RadialPlan.Length + (5 * FarNodes);

    /// <summary>The doubles that <see cref="Prepare"/> fills.</summary>
    public const int Length = LineAt + RadialPlan.Length;

    /// <summary>A singularity within so many lengths of the near stretch is too close for its rule.</summary>
    public const double CloseWithin = 1.5;

    public static void Prepare(double alpha, Span<double> plan)
    {
        RadialPlan.Prepare(alpha, plan);
        RadialPlan.Prepare(alpha + 0.5, plan[LineAt..]);
        Simd.Run(new FarNodeKernel(plan));
    }

    private readonly ref struct FarNodeKernel(Span<double> plan) : ILaneKernel
    {
        private readonly Span<double> _plan = plan;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            RadialLaw<TV, SharedPlan> law = new(new(_plan), withSlopes: false);
            Span<double> nodes = _plan[RadialPlan.Length..];
            TV step = 1.0 / law.DecayRate;
            for (int j = 0; j < FarNodes; j += TV.Count)
            {
                TV u = TV.Load(GaussRule.DecayNodes, j) * step, weight = TV.Load(GaussRule.DecayWeights, j) * (step * (0.25 / Math.PI));
                TV bent = u * law.Curvature, growth = law.IsNormal ? 1.0 : LaneMath.Exp(bent * 0.5), fall = 1.0 / (growth * growth);

                // For small u, 1 − e⁻ᵘ is 2 exp(−u/2) sinh(u/2), by the series of sinh.
                TV z = bent * bent, series = TV.MultiplyAdd(TV.MultiplyAdd(z, 1.0 / 92897280, 1.0 / 322560), z, 1.0 / 1920);
                series = TV.MultiplyAdd(TV.MultiplyAdd(series, z, 1.0 / 24), z, 1.0);
                TV.Select(bent < 0.25, u * series * growth * fall, 1.0 - fall).Store(nodes, j);
                weight.Store(nodes, FarNodes + j);
                (weight * fall).Store(nodes, (2 * FarNodes) + j);
                (weight * u).Store(nodes, (3 * FarNodes) + j);
                growth.Store(nodes, (4 * FarNodes) + j);
            }
        }
    }
}
