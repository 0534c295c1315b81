using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Panels of u = t/t₀, where t₀ is the typical t of a row, with the weights of the gamma law at their nodes. Panels double in length,
/// or grow more slowly where the law is narrow. For the normal they start at u = 1, which has all the weight, with two short ones.
/// </summary>
/// <remarks>The weights leave out less than 1e-12 of the law. Its mass below the first panel is put at that panel's start.</remarks>
internal readonly ref struct ScaleGrid
{
    public const int Length = SlopeWeightsAt + (Panels * PanelSolver.Order);

    /// <summary>The panels that are stored. The last register of them only doubles, and later ones repeat it.</summary>
    private const int Panels = 104;

    private const int MostBelowPeak = Panels - (2 * Simd.MaxLanes) - 1;
    private const double NegligibleLog = -29;
    private const int EdgesAt = 3;
    private const int WeightsAt = EdgesAt + Panels + 1;
    private const int SlopeWeightsAt = WeightsAt + (Panels * PanelSolver.Order);

    private readonly ReadOnlySpan<double> _plan;

    public ScaleGrid(ReadOnlySpan<double> plan) => _plan = plan[..Length];

    /// <summary>How many panels have weights.</summary>
    public int Weighted => (int)_plan[0];

    /// <summary>The weight of the first panel's start.</summary>
    public double StartWeight => _plan[1];

    /// <summary>That weight's counterpart in <see cref="SlopeWeights"/>.</summary>
    public double StartSlopeWeight => _plan[2];

    /// <summary>The edges of the stored panels, ascending.</summary>
    public ReadOnlySpan<double> Edges => _plan.Slice(EdgesAt, Panels + 1);

    /// <summary>t₀(1 + D), for a row whose orthant is at a squared distance D.</summary>
    public static double Peak(double alpha) => Math.Max(alpha, 1);

    public static void Prepare(double alpha, Span<double> plan)
    {
        int below = 0, above = 0;
        double ratio = Math.Sqrt(2), start = 1;
        if (double.IsFinite(alpha))
        {
            ratio = Math.Min(2, Math.Exp(4 / Math.Sqrt(alpha)));
            for (; below < MostBelowPeak && LogWeight(alpha, start, 0.5) > NegligibleLog; below++)
            {
                start /= ratio;
            }

            for (double end = 1; above < Simd.MaxLanes && LogWeight(alpha, end, 1) > NegligibleLog; above++)
            {
                end *= ratio;
            }
        }

        (plan[0], plan[1], plan[2], plan[EdgesAt]) = (below + above, 1, 0, start);
        for (int p = 0; p < Panels; p++)
        {
            plan[EdgesAt + p + 1] = plan[EdgesAt + p] * (p < Math.Max(below + above, 2) ? ratio : 2);
        }

        if (double.IsFinite(alpha))
        {
            Simd.Run(new WeightKernel(alpha, plan));
        }
    }

    /// <summary>The starts and ends of the register of panels from <paramref name="first"/> on, which may lie past those stored.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Starts<TV>(int first, out TV ends)
        where TV : unmanaged, ILanes<TV>
    {
        int stored = Math.Min(first, Panels - TV.Count);
        double factor = Math.ScaleB(1, first - stored);
        ends = TV.Load(Edges, stored + 1) * factor;
        return TV.Load(Edges, stored) * factor;
    }

    /// <summary>The weights at one node of a register of panels.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Weights<TV>(int first, int node)
        where TV : unmanaged, ILanes<TV> => TV.Load(_plan, WeightsAt + (node * Panels) + first);

    /// <summary>Those weights times log u less its mean.</summary>
    [MethodImpl(Simd.Inline)]
    public TV SlopeWeights<TV>(int first, int node)
        where TV : unmanaged, ILanes<TV> => TV.Load(_plan, SlopeWeightsAt + (node * Panels) + first);

    /// <summary>The logarithm of the density of log u times a power of u, over its value at 1.</summary>
    private static double LogWeight(double alpha, double u, double power) => ((alpha + power) * Math.Log(u)) - (Peak(alpha) * (u - 1));

    private readonly ref struct WeightKernel(double alpha, Span<double> plan) : ILaneKernel
    {
        private readonly Span<double> _plan = plan;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            ScaleGrid grid = new(_plan);
            double start = grid.Edges[0], startWeight = Math.Exp(LogWeight(alpha, start, 0)) / alpha;
            double startLog = Math.Log(start) - (1 / alpha), peak = Peak(alpha), last = grid.Edges[grid.Weighted];
            TV sum = TV.Zero, logSum = TV.Zero;
            for (int first = 0; first < grid.Weighted; first += TV.Count)
            {
                TV starts = grid.Starts(first, out TV ends), half = (ends - starts) * 0.5;
                for (int j = 0; j < PanelSolver.Order; j++)
                {
                    TV u = PanelSolver.Node(j, starts, half), log = LaneMath.Log(u);
                    TV weight = (LaneMath.Exp((log * alpha) - ((u - 1.0) * peak)) * half * PanelSolver.Rule.Weights[j] / u) & (starts < last);
                    weight.Store(_plan, WeightsAt + (j * Panels) + first);
                    log.Store(_plan, SlopeWeightsAt + (j * Panels) + first);
                    sum += weight;
                    logSum = TV.MultiplyAdd(weight, log, logSum);
                }
            }

            double inverse = 1 / (TV.Sum(sum) + startWeight), meanLog = (TV.Sum(logSum) + (startWeight * startLog)) * inverse;
            (_plan[1], _plan[2]) = (startWeight * inverse, startWeight * inverse * (startLog - meanLog));
            for (int first = 0; first < grid.Weighted; first += TV.Count)
            {
                for (int j = 0; j < PanelSolver.Order; j++)
                {
                    TV weight = grid.Weights<TV>(first, j) * inverse;
                    weight.Store(_plan, WeightsAt + (j * Panels) + first);
                    (weight * (grid.SlopeWeights<TV>(first, j) - meanLog)).Store(_plan, SlopeWeightsAt + (j * Panels) + first);
                }
            }
        }
    }
}
