using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics;

/// <summary>How much of an orthant integral is wanted. Each level includes those before it.</summary>
internal enum OrthantOutput
{
    Probability,
    Moments,
    MomentsAndLogTau,
}

/// <summary>
/// The arguments and results of J(c, Λ; α, β) = E Φ(√τ c; Λ), τ ~ Gamma(α, rate β), for rows that share Λ and α. Given τ,
/// U is N(c, Λ/τ), and expectations are conditional on U &gt; 0. For the normal τ is 1 and <see cref="Rate"/> is not read.
/// </summary>
/// <remarks>
/// Every span and plane has room for <c>Simd.Pad(Count)</c> rows. The caller fills the inputs' padding with valid values,
/// and the outputs' padding may be overwritten. Outputs that are not asked for may be empty.
/// </remarks>
internal ref struct OrthantRows
{
    public int Count;

    /// <summary>c, in m planes.</summary>
    public Planes Location;

    /// <summary>β.</summary>
    public ReadOnlySpan<double> Rate;

    /// <summary>log J.</summary>
    public Span<double> LogProbability;

    /// <summary>E τ.</summary>
    public Span<double> Tau;

    /// <summary>E τU, in m planes.</summary>
    public Planes TauU;

    /// <summary>E τUUᵀ, in the planes that <see cref="Planes.Packed"/> gives.</summary>
    public Planes TauUU;

    /// <summary>E log τ.</summary>
    public Span<double> LogTau;
}
