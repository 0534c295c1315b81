using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The orthant integral in two dimensions, a row in each lane. A last row that is alone lends its neighbour's lane an edge.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly ref struct BivariateKernel(OrthantPlan plan, scoped in OrthantRows rows, OrthantOutput output) : ILaneKernel
{
    private readonly FaceMoments _results = new(plan, rows, output);

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        Span<TV> x = stackalloc TV[2], faces = stackalloc TV[4];
        Wedge<TV, SharedPlan> wedge = _results.Wedge<TV>();
        Correlation<TV> correlation = new(_results.Plan.Correlations[1]);
        Unsafe.SkipInit(out Edge<TV> a);
        Unsafe.SkipInit(out Edge<TV> b);
        for (int row = 0; row < _results.Rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = _results.Load(row, x);
            if (row + 1 == _results.Rows.Count)
            {
                TV limit = TV.Select(TV.Load([0.0, 1, 0, 1, 0, 1, 0, 1], 0) > 0.0, TV.SwapPairs(x[1]), x[0]);
                a.Measure(wedge, limit, correlation.Given(limit, TV.SwapPairs(limit)), _results.NeedsFaces);
                a.Mirror(out b);
            }
            else
            {
                a.Measure(wedge, x[0], correlation.Given(x[0], x[1]), _results.NeedsFaces);
                b.Measure(wedge, x[1], correlation.Given(x[1], x[0]), _results.NeedsFaces);
            }

            TV logUnit = Edge<TV>.Join(a, b, wedge.Law.Alpha, faces, out Mass<TV> mass);
            (faces[0], faces[3]) = (a.Density * faces[0], b.Density * faces[1]);
            faces[1] = faces[2] *= correlation.Cosecant * (0.5 / Math.PI);
            _results.Store(standard, x, logUnit, mass, faces);
        }
    }
}
