using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>The moments of the latent variables given one row. The caller supplies the spans, which are overwritten.</summary>
internal ref struct DiagonalMoments
{
    /// <summary>E τ.</summary>
    public double Tau { get; set; }

    /// <summary>E log τ.</summary>
    public double LogTau { get; set; }

    /// <summary>E τX, of length q.</summary>
    public Span<double> TauX { get; set; }

    /// <summary>E τXXᵀ, q × q.</summary>
    public Span<double> TauXX { get; set; }

    /// <summary>Plane 0 holds E τUⱼ, planes 1 to q hold E τUⱼXₐ, and plane q + 1 holds E τUⱼ². Missing cells and padding get 0.</summary>
    public Planes PerVariable { get; set; }
}
