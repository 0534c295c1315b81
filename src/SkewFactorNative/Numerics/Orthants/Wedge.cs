using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Owen's function for a <see cref="RadialLaw"/>, with relative accuracy: the probability of the shadow that a half-line casts from
/// the origin. The line is at distance h, and the half-line runs from −g to ∞, measured from the foot of the perpendicular.
/// </summary>
/// <remarks>
/// The probability is ∫ S(h² + t²) h/(h² + t²) dt / 2π, with S the mass beyond a squared radius. Where S falls by less than e²
/// between the foot and the end, that stretch is integrated by Legendre's rule. Otherwise the part beyond it is, by Laguerre's rule.
/// Neither loses more than two digits to subtraction, and the relative error is within 1e-12 for α ≥ ½.
/// </remarks>
internal readonly ref struct Wedge
{
    /// <summary>The doubles that <see cref="Prepare"/> fills.</summary>
    public const int Length = RadialLaw.Length + (4 * FarNodes);

    private const int FarNodes = 24;
    private const double FarFrom = 2;

    private static readonly GaussRule NearRule = GaussRule.EvenLegendre(10);
    private static readonly GaussRule FarRule = GaussRule.Laguerre(40, FarNodes);

    private readonly ReadOnlySpan<double> _plan;

    [MethodImpl(Simd.Inline)]
    public Wedge(ReadOnlySpan<double> plan) => _plan = plan[..Length];

    public RadialLaw Law => new(_plan);

    public static void Prepare(double alpha, Span<double> plan)
    {
        RadialLaw.Prepare(alpha, plan);
        Simd.Run(new FarNodeKernel(new RadialLaw(plan), plan[RadialLaw.Length..]));
    }

    /// <summary>The shadow's probability, divided by exp(−α·<paramref name="level"/>).</summary>
    /// <param name="h">The line's distance, which is positive.</param>
    /// <param name="g">How far the half-line reaches past the foot. Negative if it stops short.</param>
    /// <param name="footDepth">The depth at h².</param>
    /// <param name="extraDepth">The depth at g²/(1 + εh²), which is how much deeper the end lies than the foot.</param>
    /// <param name="level">The depth of the foot or of the end.</param>
    [MethodImpl(Simd.Hot)]
    public Mass<TV> Shadow<TV>(TV h, TV g, TV footDepth, TV extraDepth, out TV level)
        where TV : unmanaged, ILanes<TV>
    {
        RadialLaw law = Law;
        TV far = extraDepth * DecayRate(law) > FarFrom, past = g > 0.0, beyond = far & ~past;
        level = footDepth + (extraDepth & beyond);
        Mass<TV> shadow = default;
        if (TV.Any(~beyond))
        {
            shadow = law.Tail(h * h, footDepth) * TV.Select(far, 1.0 & past, 0.5);
        }

        if (TV.Any(far))
        {
            TV factor = TV.Select(past, -LaneMath.Exp(extraDepth * -law.Alpha), 1.0);
            shadow += Beyond(h, g, footDepth + extraDepth) * (factor & far);
        }

        if (TV.Any(~far))
        {
            shadow += Between(h, TV.Abs(g) & ~far, footDepth) * TV.Select(past, 1.0, -1.0);
        }

        return shadow;
    }

    [MethodImpl(Simd.Inline)]
    private static double DecayRate(RadialLaw law) => law.Alpha + (law.Curvature / 2);

    /// <summary>The integral from |g| to ∞, over the depth, in units of S at its start.</summary>
    [MethodImpl(Simd.Hot)]
    private Mass<TV> Beyond<TV>(TV h, TV g, TV depth)
        where TV : unmanaged, ILanes<TV>
    {
        double curvature = Law.Curvature;
        TV square = TV.MultiplyAdd(h, h, g * g), w = 1.0 / TV.MultiplyAdd(square, curvature, 1.0);
        TV radial = square * w, along = g * g * w, alongRate = 1.0 - (along * curvature);
        TV value = TV.Zero, next = TV.Zero, excess = TV.Zero;
        ReadOnlySpan<double> nodes = _plan.Slice(RadialLaw.Length, 4 * FarNodes);
        for (int j = 0; j < FarNodes; j++)
        {
            TV rise = nodes[j];
            TV kernel = 1.0 / (TV.MultiplyAdd(rise, w, radial) * TV.Sqrt(TV.MultiplyAdd(rise, alongRate, along)));
            value = TV.MultiplyAdd(kernel, nodes[FarNodes + j], value);
            next = TV.MultiplyAdd(kernel, nodes[(2 * FarNodes) + j], next);
            excess = TV.MultiplyAdd(kernel, nodes[(3 * FarNodes) + j], excess);
        }

        return new Mass<TV>(value, next * w, -TV.MultiplyAdd(depth, value, excess)) * (h * TV.Sqrt(w));
    }

    /// <summary>
    /// The integral from 0 to <paramref name="reach"/>, in units of S at the foot. The variable is q, where t/√(1 + εh²) = 2q/(1 − εq²),
    /// which keeps the singularities of S away for small α. Where the pole at t = ih is close, the rule's error on it is added back.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Mass<TV> Between<TV>(TV h, TV reach, TV footDepth)
        where TV : unmanaged, ILanes<TV>
    {
        RadialLaw law = Law;
        double curvature = law.Curvature, alpha = law.Alpha;
        TV footSquare = TV.MultiplyAdd(h * h, curvature, 1.0), stretch = TV.Sqrt(footSquare), height = h / stretch;
        TV end = reach / (stretch + TV.Sqrt(TV.MultiplyAdd(reach * reach, curvature, footSquare)));
        TV value = TV.Zero, next = TV.Zero, excess = TV.Zero, angle = TV.Zero;
        ReadOnlySpan<double> nodes = NearRule.Nodes, weights = NearRule.Weights;
        for (int j = 0; j < nodes.Length; j++)
        {
            TV q = end * nodes[j], bend = q * q * curvature, lower = (1.0 - bend) * (1.0 - bend), upper = q * q * 4.0;
            TV kernel = (bend + 1.0) * weights[j] / TV.MultiplyAdd(height * height, lower, upper);
            angle += kernel;
            if (curvature == 0)
            {
                value = TV.MultiplyAdd(kernel, LaneMath.Exp(-upper), value);
                continue;
            }

            TV square = upper / lower, w = 1.0 / (square + 1.0);
            TV depth = TV.MultiplyAdd(square - (square + 1.0 - 1.0), w, LaneMath.Log(square + 1.0));
            TV term = kernel * LaneMath.Exp(depth * -alpha);
            value += term;
            next = TV.MultiplyAdd(term, w, next);
            excess = TV.MultiplyAdd(term, depth, excess);
        }

        TV factor = height * end * (1 / Math.PI), close = h < end * (stretch + 1.0) * 0.9;
        Mass<TV> sum = new Mass<TV>(value, next / footSquare, -TV.MultiplyAdd(footDepth, value, excess)) * factor;
        return TV.Any(close) ? sum + Mass<TV>.Constant(PoleError(reach, h, angle * factor, footDepth * alpha) & close) : sum;
    }

    [MethodImpl(Simd.Hot)]
    private static TV PoleError<TV>(TV reach, TV h, TV summed, TV logResidue)
        where TV : unmanaged, ILanes<TV> => ((Angle.Of(h, reach) * (0.5 / Math.PI)) - summed) * LaneMath.Exp(logResidue);

    /// <summary>Lays out, for each of Laguerre's nodes u, 1 − e⁻ᵘ (u for the normal) and the weights of the three sums.</summary>
    private readonly ref struct FarNodeKernel(RadialLaw law, Span<double> nodes) : ILaneKernel
    {
        private readonly RadialLaw _law = law;
        private readonly Span<double> _nodes = nodes;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            double step = 1 / DecayRate(_law);
            for (int j = 0; j < FarNodes; j += TV.Count)
            {
                TV u = TV.Load(FarRule.Nodes, j) * step, weight = TV.Load(FarRule.Weights, j) * (step / (4 * Math.PI));
                TV fall = LaneMath.Exp(u * -_law.Curvature);
                TV.Select(fall < 1.0, (fall - 1.0) * u / LaneMath.Log(fall), u).Store(_nodes, j);
                weight.Store(_nodes, FarNodes + j);
                (weight * fall).Store(_nodes, (2 * FarNodes) + j);
                (weight * u).Store(_nodes, (3 * FarNodes) + j);
            }
        }
    }
}
