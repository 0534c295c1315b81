using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Diagonal;

/// <summary>
/// The log-concave function tⁿ exp(−|v|²/2) Πⱼ Φ(gⱼ·v) of v = (w, t), to be integrated over w and log t.
/// Each Φ is a soft wall through the origin, which is sharp where gⱼ is long.
/// </summary>
/// <param name="walls">The vectors gⱼ: one plane for each coordinate of v, with zeros in the padding.</param>
/// <param name="count">The number of walls.</param>
/// <param name="dimension">The length of w, at least 1.</param>
/// <param name="power">The exponent n.</param>
internal readonly ref struct Integrand(Planes walls, int count, int dimension, double power)
{
    public Planes Walls { get; } = walls;

    public int Count { get; } = count;

    public int Dimension { get; } = dimension;

    /// <summary>The length of v.</summary>
    public int Order => Dimension + 1;

    public double Power { get; } = power;
}
