using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Legendre's rule for ∫ g(t) a/(a² + t²) dt / 2π from the foot of a half-line to its end. The variable is q, where
/// t/√(1 + εh²) = 2q/(1 − εq²) and h is the distance of the foot, which keeps the singularities of the law away for small α.
/// </summary>
internal struct NearStretch<TV>
    where TV : unmanaged, ILanes<TV>
{
    public const int Nodes = 7;

    /// <summary>√(1 + εh²).</summary>
    public TV Stretch;

    /// <summary>The length of the stretch in t: 0 in lanes where the end is far.</summary>
    public TV Length;

    /// <summary>Its length in q.</summary>
    public TV End;

    /// <summary>The exact integral for g = 1, less the rule's.</summary>
    public TV PoleError;

    /// <summary>The weight of g at each node.</summary>
    public AtNodes Kernels;

    /// <summary>t²/(1 + εh²).</summary>
    public AtNodes Squares;

    /// <summary>(1 + εh²)/(1 + εh² + εt²).</summary>
    public AtNodes Shrinks;

    /// <summary>How much deeper each node lies than the foot.</summary>
    public AtNodes Depths;

    /// <summary>exp(−α·that depth).</summary>
    public AtNodes Falls;

    /// <summary>Each step has a short loop of its own, so that the processor overlaps the nodes.</summary>
    [MethodImpl(Simd.Hot)]
    public void Set(RadialLaw law, TV a, TV footSquare, in HalfLine<TV> line)
    {
        double curvature = law.Curvature, alpha = law.Alpha;
        TV lifted = TV.MultiplyAdd(footSquare, curvature, 1.0), stretch = TV.Sqrt(lifted), length = TV.Abs(line.Reach) & ~line.Far;
        TV end = length / (stretch + TV.Sqrt(TV.MultiplyAdd(length * length, curvature, lifted))), height = a / stretch;
        TV factor = height * end * (1 / Math.PI), error = Angle.Of(a, length) * (0.5 / Math.PI);
        for (int j = 0; j < Nodes; j++)
        {
            TV q = end * GaussRule.EvenNodes[j], bend = q * q * curvature, lower = (1.0 - bend) * (1.0 - bend), upper = q * q * 4.0;
            TV kernel = (bend + 1.0) * factor * GaussRule.EvenWeights[j] / TV.MultiplyAdd(height * height, lower, upper);
            error -= kernel;
            Kernels[j] = kernel;
            Squares[j] = Depths[j] = curvature == 0 ? upper : upper / lower;
            Shrinks[j] = curvature == 0 ? 1.0 : lower / (lower + upper);
        }

        for (int j = 0; j < Nodes && curvature != 0; j++)
        {
            TV sum = Squares[j] + 1.0;
            Depths[j] = TV.MultiplyAdd(Squares[j] - (sum - 1.0), Shrinks[j], LaneMath.Log(sum));
        }

        for (int j = 0; j < Nodes; j++)
        {
            Falls[j] = LaneMath.Exp(Depths[j] * -alpha);
        }

        (Stretch, Length, End, PoleError) = (stretch, length, end, error);
    }

    [InlineArray(Nodes)]
    internal struct AtNodes
    {
        private TV _first;
    }
}
