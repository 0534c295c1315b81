using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>Runs <see cref="FaceRecursion{TV}"/> on each row in turn, and gathers the results into lanes.</summary>
internal readonly ref struct MultivariateKernel(OrthantPlan plan, scoped in OrthantRows rows, OrthantOutput output) : ILaneKernel
{
    private readonly FaceMoments _results = new(plan, rows, output);

    public static int PlanLength(int dimension) => ScaleGrid.Length + FaceLattice.PlanLength(dimension);

    public static void Prepare(OrthantPlan plan, Span<double> method, bool keepGrid)
    {
        if (!keepGrid)
        {
            ScaleGrid.Prepare(plan.Alpha, method);
        }

        FaceLattice.Prepare(plan.Dimension, plan.Correlations, method[ScaleGrid.Length..]);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        OrthantPlan plan = _results.Plan;
        int m = plan.Dimension, faceCount = _results.NeedsFaces ? m * m : 0;
        using Scratch scratch = Scratch.Open();
        FaceRecursion<TV> recursion = new(plan, scratch);

        // A row's outcome is the three parts of its mass, its distance, and its faces.
        Span<double> limits = scratch.Take(m * TV.Count), outcomes = scratch.Take((4 + faceCount) * TV.Count);
        Span<double> x = scratch.Take(m), outcome = scratch.Take(4 + faceCount);
        Span<TV> limitLanes = MemoryMarshal.Cast<double, TV>(limits), lanes = MemoryMarshal.Cast<double, TV>(outcomes);
        for (int row = 0; row < _results.Rows.Count; row += TV.Count)
        {
            StandardRows<TV> standard = _results.Load(row, limitLanes);
            for (int lane = 0; lane < TV.Count; lane++)
            {
                // The padding repeats the last row's outcome.
                if (row + lane < _results.Rows.Count)
                {
                    for (int i = 0; i < m; i++)
                    {
                        x[i] = limits[(i * TV.Count) + lane];
                    }

                    (outcome[0], outcome[1], outcome[2]) = recursion.Integrate(x, outcome[4..], out outcome[3]);
                }

                for (int i = 0; i < outcome.Length; i++)
                {
                    outcomes[(i * TV.Count) + lane] = outcome[i];
                }
            }

            TV depth = plan.IsNormal ? lanes[3] : LaneMath.Log1P(lanes[3]);
            Mass<TV> mass = new(lanes[0], lanes[1], lanes[2] - (depth * lanes[0]));
            _results.Store(standard, limitLanes, depth * (plan.IsNormal ? -1 : -plan.Alpha), mass, lanes[4..]);
        }
    }
}
