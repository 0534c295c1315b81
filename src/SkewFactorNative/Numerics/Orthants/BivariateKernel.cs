using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// The orthant integral in two dimensions, a row in each lane. The probability is 1 if the orthant holds the centre, plus the shadows
/// of the edges that face the centre, less the shadows of the others. No shadow comes nearer to the centre than the orthant's edge does.
/// </summary>
internal readonly ref struct BivariateKernel(OrthantPlan plan, OrthantRows rows, OrthantOutput output) : ILaneKernel
{
    public const int PlanLength = Wedge.Length + RadialLaw.Length;

    private readonly OrthantPlan _plan = plan;
    private readonly OrthantRows _rows = rows;

    private RadialLaw Law => new(_plan.Method);

    public static void Prepare(double alpha, Span<double> method)
    {
        Wedge.Prepare(alpha, method);
        RadialLaw.Prepare(alpha + 0.5, method[Wedge.Length..]);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        double alpha = Law.Alpha;
        for (int row = 0; row < _rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = new(_rows, row, _plan.IsNormal, _plan.Deviations);
            TV x0 = standard.Limit(_rows, 0), x1 = standard.Limit(_rows, 1), inside = (x0 > 0.0) & (x1 > 0.0);
            Measure(x0, x1, out Edge<TV> a);
            Measure(x1, x0, out Edge<TV> b);
            TV level = TV.Min(a.Level, b.Level) & ~inside;
            Mass<TV> mass = Mass<TV>.Constant(inside & 1.0)
                + (a.Shadow * (LaneMath.Exp((level - a.Level) * alpha) ^ (~x0 & -0.0)))
                + (b.Shadow * (LaneMath.Exp((level - b.Level) * alpha) ^ (~x1 & -0.0)));
            TV probability = TV.Max(mass.Value, 1e-200);
            (LaneMath.Log(probability) - (level * alpha)).Store(_rows.LogProbability, row);
            if (output == OrthantOutput.Probability)
            {
                continue;
            }

            TV inverse = 1.0 / probability;
            StoreMoments(standard, a, b, level, inverse, _plan.IsNormal ? 1.0 : TV.Max(mass.Next * inverse * alpha, 1e-200));
            if (output == OrthantOutput.MomentsAndLogTau)
            {
                standard.StoreLogTau(_rows, _plan.IsNormal ? TV.Zero : TV.MultiplyAdd(mass.Slope, inverse, _plan.MeanLog));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Measure<TV>(TV x, TV other, out Edge<TV> edge)
        where TV : unmanaged, ILanes<TV>
    {
        RadialLaw law = Law;
        double rho = _plan.Correlations[1], sign = Math.CopySign(1, rho);
        edge.Limit = x;
        edge.Offset = TV.MultiplyAdd(x, sign - rho, other - (x * sign));
        TV reach = edge.Offset * (1 / Math.Sqrt((1 - rho) * (1 + rho)));
        edge.Shrink = 1.0 / TV.MultiplyAdd(x * x, law.Curvature, 1.0);
        edge.ReachSquare = reach * reach * edge.Shrink;
        edge.FootDepth = law.Depth(x * x);
        edge.ExtraDepth = law.Depth(edge.ReachSquare);
        edge.Shadow = new Wedge(_plan.Method).Shadow(TV.Abs(x), reach, edge.FootDepth, edge.ExtraDepth, out edge.Level);
    }

    /// <summary>E t times the density on an edge, integrated along it, divided by exp(−α·<paramref name="level"/>).</summary>
    [MethodImpl(Simd.Hot)]
    private TV Face<TV>(in Edge<TV> edge, TV level)
        where TV : unmanaged, ILanes<TV>
    {
        RadialLaw law = Law, along = new(_plan.Method[Wedge.Length..]);
        TV past = edge.Offset > 0.0;
        TV foot = LaneMath.Exp((level - edge.FootDepth) * law.Alpha);
        TV end = LaneMath.Exp((level - (edge.FootDepth + edge.ExtraDepth)) * law.Alpha);
        TV tail = along.Tail(edge.ReachSquare, edge.ExtraDepth).Value * end / TV.Sqrt(TV.MultiplyAdd(edge.ReachSquare, law.Curvature, 1.0));
        return TV.Select(past, foot - tail, tail) * TV.Sqrt(edge.Shrink) * law.Peak;
    }

    [MethodImpl(Simd.Hot)]
    private void StoreMoments<TV>(in StandardRows<TV> standard, in Edge<TV> a, in Edge<TV> b, TV level, TV inverse, TV t)
        where TV : unmanaged, ILanes<TV>
    {
        double rho = _plan.Correlations[1];
        TV f0 = Face(a, level) * inverse, f1 = Face(b, level) * inverse;
        TV cornerDepth = TV.Min(a.FootDepth + a.ExtraDepth, b.FootDepth + b.ExtraDepth);
        TV corner = LaneMath.Exp((level - cornerDepth) * Law.Alpha) * inverse * (Math.Sqrt((1 - rho) * (1 + rho)) / (4 * Math.PI));
        TV h01 = TV.MultiplyAdd(f0, a.Offset, corner), h10 = TV.MultiplyAdd(f1, b.Offset, corner);
        TV m0 = TV.Max((a.Limit * t) + f0 + (f1 * rho), 0.0), m1 = TV.Max((b.Limit * t) + f1 + (f0 * rho), 0.0);
        standard.StoreTau(_rows, t);
        standard.StoreFirst(_rows, 0, m0);
        standard.StoreFirst(_rows, 1, m1);
        standard.StoreSecond(_rows, 0, 0, TV.Max((a.Limit * m0) + 0.5 + (h10 * rho), 0.0));
        standard.StoreSecond(_rows, 1, 1, TV.Max((b.Limit * m1) + 0.5 + (h01 * rho), 0.0));
        standard.StoreSecond(_rows, 1, 0, TV.Max((a.Limit * m1) + (rho / 2) + h01, 0.0));
    }

    /// <summary>The edge on which one coordinate is 0.</summary>
    private struct Edge<TV>
        where TV : unmanaged, ILanes<TV>
    {
        /// <summary>That coordinate's location, x.</summary>
        public TV Limit;

        /// <summary>The other coordinate's location on the edge.</summary>
        public TV Offset;

        /// <summary>1/(1 + εx²).</summary>
        public TV Shrink;

        /// <summary>The square of the other coordinate's standardised limit on the edge.</summary>
        public TV ReachSquare;

        public TV FootDepth;
        public TV ExtraDepth;
        public TV Level;
        public Mass<TV> Shadow;
    }
}
