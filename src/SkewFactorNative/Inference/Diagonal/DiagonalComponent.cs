using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>
/// A component with t tails in which every variable has its own skewing variable. The spans are padded to
/// <see cref="Simd.Pad"/> of <see cref="Variables"/>, with 1 for the uniquenesses and 0 for the rest.
/// </summary>
internal ref struct DiagonalComponent
{
    public int Variables { get; set; }

    public int Factors { get; set; }

    public ReadOnlySpan<double> Location { get; set; }

    /// <summary>One plane over the variables for each factor.</summary>
    public Planes Loadings { get; set; }

    public ReadOnlySpan<double> Uniquenesses { get; set; }

    public ReadOnlySpan<double> Skewness { get; set; }

    public double Nu { get; set; }
}
