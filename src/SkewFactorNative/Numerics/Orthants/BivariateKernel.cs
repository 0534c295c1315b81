using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// The orthant integral in two dimensions, a row in each lane. The probability is 1 if the orthant holds the centre, plus the shadows
/// of the edges that face the centre, less the shadows of the others. No shadow comes nearer to the centre than the orthant's edge does.
/// </summary>
internal readonly ref struct BivariateKernel(FaceMoments results) : ILaneKernel
{
    public const int PlanLength = Wedge.Length + RadialLaw.Length;

    private readonly FaceMoments _results = results;

    /// <summary>Prepares the plane's law, and that along an edge, which has α + ½.</summary>
    public static void Prepare(double alpha, Span<double> method)
    {
        Wedge.Prepare(alpha, method);
        RadialLaw.Prepare(alpha + 0.5, method[Wedge.Length..]);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        Span<TV> x = stackalloc TV[2], faces = stackalloc TV[4];
        Span<Edge<TV>> edges = stackalloc Edge<TV>[2];
        Correlation correlation = new(_results.Plan.Correlations[1]);
        for (int row = 0; row < _results.Rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = _results.Load(row, x);
            (edges[0].Limit, edges[0].Reach) = (x[0], correlation.Given(x[0], x[1]));
            (edges[1].Limit, edges[1].Reach) = (x[1], correlation.Given(x[1], x[0]));
            bool alone = row + 1 == _results.Rows.Count;
            foreach (ref Edge<TV> edge in edges[..(alone ? PartLanes.Pack<TV, Edge<TV>>(edges, inputs: 2) : 2)])
            {
                Measure(ref edge);
            }

            if (alone)
            {
                PartLanes.Unpack<TV, Edge<TV>>(edges);
            }

            TV logUnit = Assemble(edges[0], edges[1], correlation.Sine, faces, out Mass<TV> mass);
            _results.Store(standard, x, logUnit, mass, faces);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Measure<TV>(ref Edge<TV> edge)
        where TV : unmanaged, ILanes<TV>
    {
        Wedge wedge = new(_results.Plan.Method);
        RadialLaw law = wedge.Law;
        TV square = edge.Limit * edge.Limit;
        Unsafe.SkipInit(out HalfLine<TV> line);
        line.Set(law, square, law.Depth(square), edge.Reach);
        Mass<TV> tail = TV.Any(~line.AtEnd) ? law.Tail(square, line.FootDepth) : default;
        edge.Shadow = wedge.Shadow(TV.Abs(edge.Limit), line, tail);
        edge.Gap = line.ExtraDepth & ~line.AtEnd;
        edge.Depth = line.FootDepth + (line.ExtraDepth & line.AtEnd);
        edge.Density = TV.Zero;
        if (_results.NeedsFaces)
        {
            TV beyond = new RadialLaw(_results.Plan.Method[Wedge.Length..]).Tail(line.ReachSquare, line.ExtraDepth).Value;
            edge.Density = line.Share(beyond * TV.Sqrt(law.Shrink(line.ReachSquare))) * TV.Sqrt(law.Shrink(square)) * law.Peak;
        }
    }

    [MethodImpl(Simd.Hot)]
    private TV Assemble<TV>(in Edge<TV> a, in Edge<TV> b, double sine, scoped Span<TV> faces, out Mass<TV> mass)
        where TV : unmanaged, ILanes<TV>
    {
        TV inside = (a.Limit > 0.0) & (b.Limit > 0.0), apex = TV.Min(a.Depth + a.Gap, b.Depth + b.Gap);
        CommonLevel<TV> level = new(TV.Min(a.Depth, b.Depth) & ~inside, apex, new RadialLaw(_results.Plan.Method).Alpha);
        (faces[0], faces[1], faces[2]) = (level.Exponent(a.Depth, a.Gap), level.Exponent(b.Depth, b.Gap), level.Exponent(apex, TV.Zero));
        CommonLevel<TV>.Exponentiate(faces[..3]);
        TV ofA = faces[0], ofB = faces[1], ofApex = faces[2];
        mass = Mass<TV>.Constant(inside & 1.0) + (a.Shadow * (ofA ^ (~a.Limit & -0.0))) + (b.Shadow * (ofB ^ (~b.Limit & -0.0)));
        (faces[0], faces[3]) = (a.Density * ofA, b.Density * ofB);
        faces[1] = faces[2] = ofApex * (0.5 / (Math.PI * sine));
        return level.LogUnit;
    }

    /// <summary>The edge on which one coordinate is 0.</summary>
    private struct Edge<TV>
        where TV : unmanaged, ILanes<TV>
    {
        /// <summary>That coordinate's limit.</summary>
        public TV Limit;

        /// <summary>The other coordinate's standardised limit on the edge.</summary>
        public TV Reach;

        /// <summary>The depth in whose units the shadow and the density are, and how much less it is than the apex's.</summary>
        public TV Depth, Gap;

        public Mass<TV> Shadow;

        /// <summary>E t times the density, integrated along the edge.</summary>
        public TV Density;
    }
}
