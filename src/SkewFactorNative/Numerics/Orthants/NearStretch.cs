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
    public void Set<TLayout>(RadialLaw<TV, TLayout> law, TV a, TV footSquare, in HalfLine<TV> line)
        where TLayout : struct, IPlanLayout
    {
        TV length = TV.Abs(line.Reach) & ~line.Far, stretch = 1.0, end = length * 0.5, height = a, alpha = law.Alpha;
        if (!law.IsNormal)
        {
            stretch = TV.Sqrt(footSquare + 1.0);
            end = length / (stretch + TV.Sqrt(TV.MultiplyAdd(length, length, footSquare + 1.0)));
            height = a / stretch;
        }

        TV factor = height * end * (1 / Math.PI), error = Angle.Of(a, length) * (0.5 / Math.PI);
        for (int j = 0; j < Nodes && law.IsNormal; j++)
        {
            TV t = length * GaussRule.EvenNodes[j];
            Squares[j] = Depths[j] = t * t;
            Shrinks[j] = 1.0;
            error -= Kernels[j] = factor * GaussRule.EvenWeights[j] / TV.MultiplyAdd(height, height, t * t);
        }

        if (!law.IsNormal)
        {
            error -= Bend(end, height * height, factor, heavy: TV.Any(alpha < 1.0));
        }

        for (int j = 0; j < Nodes; j++)
        {
            Falls[j] = LaneMath.UnitDecay(Depths[j] * alpha);
        }

        (Stretch, Length, End, PoleError) = (stretch, length, end, error);
    }

    /// <summary>Places the t's nodes, and gives the sum of their kernels. The depth is 4 atanh q², and q² &lt; 1/6 unless α is below 1.</summary>
    [MethodImpl(Simd.Inline)]
    private TV Bend(TV end, TV heightSquare, TV factor, bool heavy)
    {
        TV sum = TV.Zero;
        for (int j = 0; j < Nodes; j++)
        {
            TV q = end * GaussRule.EvenNodes[j], bend = q * q, less = 1.0 - bend, more = bend + 1.0;
            TV pole = TV.MultiplyAdd(heightSquare, less * less, bend * 4.0), all = 1.0 / (pole * (less * more)), both = all * pole;
            TV overLess = both * more, ratio = both * (less * less);
            sum += Kernels[j] = factor * GaussRule.EvenWeights[j] * (less * more * more) * all;
            Squares[j] = bend * 4.0 * overLess * overLess;
            Shrinks[j] = ratio * ratio;
            Depths[j] = LaneMath.SmallAtanh(bend) * 4.0;
        }

        for (int j = 0; j < Nodes && heavy; j++)
        {
            Depths[j] = LaneMath.Log1P(Squares[j]);
        }

        return sum;
    }

    [InlineArray(Nodes)]
    internal struct AtNodes
    {
        private TV _first;
    }
}
