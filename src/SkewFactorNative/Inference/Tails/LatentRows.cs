using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Tails;

/// <summary>What a tail law is asked to work out for each row.</summary>
internal enum LatentOutput
{
    /// <summary>The log density alone.</summary>
    Density,

    /// <summary>The log density, and all the moments that a fit sums.</summary>
    Statistics,

    /// <summary>
    /// The plain means E[V | y], in <see cref="LatentRows.TauV"/>. Where they do not exist, E[τV | y] / E[τ | y] stands in.
    /// Every other output may be overwritten.
    /// </summary>
    Means,
}

/// <summary>
/// What rows with the same observed variables share within one component. V stands for the latent variables that are
/// neither the factors nor normal: the m skewing variables U, or W itself in a model with drift.
/// </summary>
internal ref struct LatentShape
{
    /// <summary>The tail law's parameters, in the order of the model file.</summary>
    public ReadOnlySpan<double> Parameters;

    /// <summary>p, the count of observed variables: at least 1.</summary>
    public int Observed;

    /// <summary>m, the count of skewing variables: 0 with drift.</summary>
    public int Skewing;

    public bool HasDrift;

    /// <summary>Λ (m × m), or with drift the one value γᵀΩ⁻¹γ, which may be 0.</summary>
    public ReadOnlySpan<double> Scale;
}

/// <summary>A block of projected rows, and the moments of their latent variables given one component.</summary>
/// <remarks>
/// Every span and plane has room for <c>Simd.Pad(Count)</c> rows, and the inputs' padding holds valid values. Outputs that
/// are not asked for may be empty.
/// </remarks>
internal ref struct LatentRows
{
    /// <summary>The most planes of <see cref="TailStatistics"/> that a law may use.</summary>
    public const int TailPlanes = 3;

    public int Count;

    /// <summary>d = eᵀΩ⁻¹e, from 0 to 1e250.</summary>
    public Span<double> Distance;

    /// <summary>c in m planes, or with drift eᵀΩ⁻¹γ in one.</summary>
    public Planes Location;

    /// <summary>log f(y) + ½ log|Ω|: finite for every row.</summary>
    public Span<double> LogDensity;

    /// <summary>E τ.</summary>
    public Span<double> Tau;

    /// <summary>E τV, a plane for each of V. With drift this is 1.</summary>
    public Planes TauV;

    /// <summary>E τVVᵀ, in the planes that <see cref="Planes.Packed"/> gives. With drift this is E W.</summary>
    public Planes TauVV;

    /// <summary>The law's own statistics, such as E log τ, in its first <c>StatisticCount</c> planes.</summary>
    public Planes TailStatistics;
}
