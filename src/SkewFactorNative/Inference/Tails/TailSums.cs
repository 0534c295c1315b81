namespace SkewFactorNative.Inference.Tails;

/// <summary>Sums over rows, each weighted by z, its posterior probability times its weight.</summary>
/// <param name="Weight">Σ z.</param>
/// <param name="Tau">Σ z E τ.</param>
/// <param name="First">Σ z times plane 0 of <see cref="LatentRows.TailStatistics"/>.</param>
/// <param name="Second">The same for plane 1.</param>
/// <param name="Third">The same for plane 2.</param>
internal readonly record struct TailSums(double Weight, double Tau, double First, double Second, double Third);
