using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// Each row's range of u = log(τ / mode), and its count of nodes, a multiple of <see cref="Simd.MaxLanes"/>. The range is covered by the
/// trapezoidal rule or, where the law cuts τ off at 1, by Gauss–Legendre panels on each side of the mode.
/// </summary>
internal readonly ref struct ScaleNodes : ILaneKernel
{
    public readonly ScalePeaks Peaks;
    public readonly int Skewing;
    public readonly bool IsTruncated;

    /// <summary>u runs from −Left to Right.</summary>
    public readonly Span<double> Left, Right;

    public readonly Span<double> Counts;

    /// <summary>What is left out, and the error of the trapezoidal rule, are about exp(−Depth) of the whole.</summary>
    private const double Depth = 26;

    /// <summary>The longest panel that may touch the mode.</summary>
    private const double FirstPanel = 2.5;

    /// <summary>Keeps e⁻ᵘ finite.</summary>
    private const double Furthest = 600;

    private readonly bool _means;

    public ScaleNodes(in Scratch scratch, in ScalePeaks peaks, int skewing, bool truncated, bool means)
    {
        Planes planes = scratch.TakePlanes(3, peaks.Count);
        Peaks = peaks;
        Skewing = skewing;
        IsTruncated = truncated;
        Left = planes[0];
        Right = planes[1];
        Counts = planes[2];
        _means = means;
        Simd.Run(this);
    }

    /// <summary>The largest power of τ, either way, by which the orthant probability and the moments can tilt the integrand.</summary>
    private double Tilt => 1 + (0.5 * Skewing);

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        for (int i = 0; i < Left.Length; i += TV.Count)
        {
            GigCurve<TV> curve = new(TV.Load(Peaks.Rise, i), TV.Load(Peaks.Fall, i));
            if (IsTruncated)
            {
                CoverWithPanels(curve, i);
            }
            else
            {
                CoverEvenly(curve, i);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void CoverEvenly<TV>(in GigCurve<TV> curve, int i)
        where TV : unmanaged, ILanes<TV>
    {
        TV right = curve.Tilted(Tilt, out TV rightShift).Reach(Depth, TV.Zero) + rightShift;
        TV left = curve.Mirrored.Tilted(Tilt, out TV leftShift).Reach(Depth, TV.Zero) + leftShift;
        TV registers = TV.Floor((((left + right) / curve.Step(Depth, Tilt)) + 1.0) * (1.0 / Simd.MaxLanes)) + 1.0;
        left.Store(Left, i);
        right.Store(Right, i);
        TV.Min(registers * Simd.MaxLanes, ScaleRule.Trapezoid.Nodes.Length).Store(Counts, i);
    }

    [MethodImpl(Simd.Hot)]
    private void CoverWithPanels<TV>(in GigCurve<TV> curve, int i)
        where TV : unmanaged, ILanes<TV>
    {
        // Over this range the orthant probability and the moments gain at most a factor of about e^(2 Tilt) on the curve.
        TV depth = Depth - 4 + (2 * Tilt), slope = TV.Load(Peaks.Slope, i);
        TV right = TV.Min(curve.Reach(depth + 2.0, TV.Zero), -TV.Load(Peaks.LogMode, i));
        TV left = curve.Mirrored.Reach(depth, slope);
        if (_means)
        {
            // E U weights the integrand by τ^(−½), and its order may be little more than ½.
            TV order = curve.Rise + slope;
            left = TV.Min(curve.Mirrored.Reach(depth + (0.5 * left * order / (order - 0.5)), slope), Furthest);
        }

        TV panels = (right > TV.Zero) & 1.0;
        double covered = 0;
        for (int panel = 0; panel < ScaleRule.MaxPanels; panel++)
        {
            panels += (left > covered) & 1.0;
            covered = Math.Max(FirstPanel, covered * ScaleRule.PanelRatio);
        }

        left.Store(Left, i);
        right.Store(Right, i);
        (panels * ScaleRule.PanelNodes).Store(Counts, i);
    }
}
