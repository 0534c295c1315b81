using SkewFactorNative.Kernels;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// For each row, the integrand of 2^m times its symmetric density, over u = log(τ / Mode):
/// exp(LogHeight + Slope · u − depth), where the depth is that of a <see cref="Numerics.GigCurve{TV}"/>.
/// </summary>
internal readonly ref struct ScalePeaks
{
    public readonly int Count;

    /// <summary>The τ at which the integrand is greatest.</summary>
    public readonly Span<double> Mode;

    public readonly Span<double> LogMode, LogHeight, Rise, Fall;

    /// <summary>0, unless the peak is at the largest τ that the law allows.</summary>
    public readonly Span<double> Slope;

    public ScalePeaks(in Scratch scratch, int count)
    {
        Planes planes = scratch.TakePlanes(6, count);
        Count = count;
        Mode = planes[0];
        LogMode = planes[1];
        LogHeight = planes[2];
        Rise = planes[3];
        Fall = planes[4];
        Slope = planes[5];
    }
}
