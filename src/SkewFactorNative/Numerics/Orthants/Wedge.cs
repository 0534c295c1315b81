using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Owen's function for a <see cref="RadialLaw"/>, with relative accuracy: the probability of the shadow that a half-line at distance h
/// casts from the centre of the plane.
/// </summary>
/// <remarks>
/// The probability is ∫ S(h² + t²) h/(h² + t²) dt / 2π, with S the mass beyond a squared radius. Where the end is near the foot, the
/// stretch between them is integrated, and otherwise the part beyond the end. So a subtraction loses at most two digits, however far
/// out the line is. The rules' own error is about 1e-13 for α ≥ 1, 3e-12 at ½ and 1e-10 below that.
/// </remarks>
internal readonly ref struct Wedge
{
    /// <summary>The doubles that <see cref="Prepare"/> fills.</summary>
    public const int Length = RadialLaw.Length + (5 * FarNodes);

    public const int FarNodes = 16;

    /// <summary>A singularity within so many lengths of the near stretch is too close for its rule.</summary>
    public const double CloseWithin = 1.5;

    private readonly ReadOnlySpan<double> _plan;

    [MethodImpl(Simd.Inline)]
    public Wedge(ReadOnlySpan<double> plan) => _plan = plan[..Length];

    public RadialLaw Law
    {
        [MethodImpl(Simd.Inline)]
        get => new(_plan);
    }

    public static void Prepare(double alpha, Span<double> plan)
    {
        RadialLaw.Prepare(alpha, plan);
        Simd.Run(new FarNodeKernel(new RadialLaw(plan), plan[RadialLaw.Length..]));
    }

    /// <summary>The rate at which the integrand falls with depth.</summary>
    [MethodImpl(Simd.Inline)]
    public static double DecayRate(RadialLaw law) => law.Alpha + (law.Curvature / 2);

    /// <summary>
    /// Node j of the far rule, which lies u deeper than the end: 1 − e⁻ᵘ (u for the normal), its weight over 4π, that times e⁻ᵘ,
    /// that times u, and exp(u/2). The exponentials are 1 for the normal.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public (double Rise, double Weight, double NextWeight, double DepthWeight, double Growth) FarNode(int j)
    {
        ReadOnlySpan<double> node = _plan.Slice(RadialLaw.Length + j, (4 * FarNodes) + 1);
        return (node[0], node[FarNodes], node[2 * FarNodes], node[3 * FarNodes], node[4 * FarNodes]);
    }

    /// <summary>The shadow's probability, in the half-line's units.</summary>
    /// <param name="h">The line's distance, which is positive.</param>
    /// <param name="line">The half-line.</param>
    /// <param name="tail">The probability beyond the whole line, in the foot's units.</param>
    [MethodImpl(Simd.Hot)]
    public Mass<TV> Shadow<TV>(TV h, in HalfLine<TV> line, in Mass<TV> tail)
        where TV : unmanaged, ILanes<TV>
    {
        Mass<TV> beyond = TV.Any(line.Far) ? Beyond(h, line) : default;
        Mass<TV> between = TV.Any(~line.Far) ? Between(h, line) : default;
        return line.Combine(tail, beyond, between);
    }

    [MethodImpl(Simd.Hot)]
    private Mass<TV> Beyond<TV>(TV h, in HalfLine<TV> line)
        where TV : unmanaged, ILanes<TV>
    {
        TV square = TV.MultiplyAdd(h, h, line.Reach * line.Reach), w = Law.Shrink(square);
        TV radial = square * w, along = line.Reach * line.Reach * w, alongRate = 1.0 - (along * Law.Curvature);
        TV value = TV.Zero, next = TV.Zero, excess = TV.Zero;
        for (int j = 0; j < FarNodes; j++)
        {
            (double rise, double weight, double nextWeight, double depthWeight, _) = FarNode(j);
            TV kernel = 1.0 / (TV.MultiplyAdd(rise, w, radial) * TV.Sqrt(TV.MultiplyAdd(rise, alongRate, along)));
            value = TV.MultiplyAdd(kernel, weight, value);
            next = TV.MultiplyAdd(kernel, nextWeight, next);
            excess = TV.MultiplyAdd(kernel, depthWeight, excess);
        }

        return new Mass<TV>(value, next * w, -TV.MultiplyAdd(line.FootDepth + line.ExtraDepth, value, excess)) * (h * TV.Sqrt(w));
    }

    /// <summary>Where the pole at t = ih is close, the rule's error on it is known, and is added back.</summary>
    [MethodImpl(Simd.Hot)]
    private Mass<TV> Between<TV>(TV h, in HalfLine<TV> line)
        where TV : unmanaged, ILanes<TV>
    {
        Unsafe.SkipInit(out NearStretch<TV> near);
        near.Set(Law, h, h * h, line);
        TV value = TV.Zero, next = TV.Zero, excess = TV.Zero;
        for (int j = 0; j < NearStretch<TV>.Nodes; j++)
        {
            TV term = near.Kernels[j] * near.Falls[j];
            value += term;
            next = TV.MultiplyAdd(term, near.Shrinks[j], next);
            excess = TV.MultiplyAdd(term, near.Depths[j], excess);
        }

        // The correction's rounding grows with the residue for α + 1. Only for α below ½ can a close pole have a large one.
        TV close = (h < near.End * (near.Stretch + 1.0) * CloseWithin) & (line.FootDepth * (Law.Alpha + Law.Curvature) < 5.0);
        return new Mass<TV>(value, next * Law.Shrink(h * h), -TV.MultiplyAdd(line.FootDepth, value, excess))
            + Mass<TV>.Constant((near.PoleError * LaneMath.Exp(line.FootDepth * Law.Alpha)) & close);
    }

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
                TV u = TV.Load(GaussRule.DecayNodes, j) * step, weight = TV.Load(GaussRule.DecayWeights, j) * (step / (4 * Math.PI));
                TV bent = u * _law.Curvature, growth = _law.IsNormal ? 1.0 : LaneMath.Exp(bent * 0.5), fall = 1.0 / (growth * growth);

                // For small u, 1 − e⁻ᵘ is 2 exp(−u/2) sinh(u/2), by the series of sinh.
                TV z = bent * bent, series = TV.MultiplyAdd(TV.MultiplyAdd(z, 1.0 / 92897280, 1.0 / 322560), z, 1.0 / 1920);
                series = TV.MultiplyAdd(TV.MultiplyAdd(series, z, 1.0 / 24), z, 1.0);
                TV.Select(bent < 0.25, u * series * growth * fall, 1.0 - fall).Store(_nodes, j);
                weight.Store(_nodes, FarNodes + j);
                (weight * fall).Store(_nodes, (2 * FarNodes) + j);
                (weight * u).Store(_nodes, (3 * FarNodes) + j);
                growth.Store(_nodes, (4 * FarNodes) + j);
            }
        }
    }
}
