using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// Chooses each row's nodes on u = log(τ / mode), a multiple of <see cref="Simd.MaxLanes"/> in number. A narrow peak is straightened
/// into a normal curve and takes one of the <see cref="PeakRules"/>. A wide one takes the trapezoidal rule or, where the law cuts τ off
/// at 1, Gauss–Legendre panels on each side of the mode. The worst error measured in any of them is 1e-10 of the integral.
/// </summary>
internal readonly ref struct ScaleNodes : ILaneKernel
{
    public readonly ScalePeaks Peaks;
    public readonly int Skewing;

    /// <summary>What a wide peak leaves out, and the error of the trapezoidal rule, are about exp(−Depth) of the whole.</summary>
    private const double Depth = 26;

    /// <summary>The longest panel that may touch the mode.</summary>
    private const double FirstPanel = 2.5;

    /// <summary>Keeps e⁻ᵘ finite.</summary>
    private const double Furthest = 600;

    // The least sharpness, Rise + Fall + Slope, at which each size of peak rule is accurate.
    private const double SharpForFew = 40;
    private const double SharpForMany = 12;

    private readonly bool _truncated, _means;
    private readonly Span<double> _counts;

    // A wide peak runs from −left to right, and has a negative shape.
    private readonly Span<double> _left, _right;
    private readonly Span<double> _shape, _origin, _stretch, _skew;

    public ScaleNodes(in Scratch scratch, in ScalePeaks peaks, int skewing, bool truncated, bool means)
    {
        Planes planes = scratch.TakePlanes(7, peaks.Count);
        Peaks = peaks;
        Skewing = skewing;
        (_truncated, _means) = (truncated, means);
        _counts = planes[0];
        _left = planes[1];
        _right = planes[2];
        _shape = planes[3];
        _origin = planes[4];
        _stretch = planes[5];
        _skew = planes[6];
        Simd.Run(this);
    }

    /// <summary>The largest power of τ, either way, by which the orthant probability and the moments can tilt the integrand.</summary>
    private double Tilt => 1 + (0.5 * Skewing);

    [MethodImpl(Simd.Inline)]
    public int Count(int row) => double.ConvertToIntegerNative<int>(_counts[row]);

    /// <summary>Writes a row's nodes and their weights.</summary>
    [MethodImpl(Simd.Inline)]
    public void Write<TV>(int row, Span<double> offsets, Span<double> weights)
        where TV : unmanaged, ILanes<TV>
    {
        if (_shape[row] < 0)
        {
            WriteWide(row, offsets, weights);
            return;
        }

        ScaleRule rule = ScaleRule.Peak(offsets.Length, double.ConvertToIntegerNative<int>(_shape[row]));
        TV origin = _origin[row], stretch = _stretch[row], skew = _skew[row];
        for (int j = 0; j < offsets.Length; j += TV.Count)
        {
            Bend(origin - (TV.Load(rule.Nodes, j) * stretch), skew, out TV derivative).Store(offsets, j);
            (TV.Load(rule.Weights, j) * stretch * derivative).Store(weights, j);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        for (int i = 0; i < _counts.Length; i += TV.Count)
        {
            GigCurve<TV> curve = new(TV.Load(Peaks.Rise, i), TV.Load(Peaks.Fall, i));
            TV sharpness = curve.Rise + curve.Fall + TV.Load(Peaks.Slope, i), narrow = sharpness >= SharpForMany;
            TV counts = TV.Select(sharpness >= SharpForFew, PeakRules.Few, PeakRules.Many);
            TV shape = TV.Any(narrow) ? CoverNarrow(curve, sharpness, i) : TV.Zero;
            if (TV.Any(~narrow))
            {
                counts = TV.Select(narrow, counts, _truncated ? CoverWithPanels(curve, i) : CoverEvenly(curve, i));
            }

            counts.Store(_counts, i);
            TV.Select(narrow, shape, -1.0).Store(_shape, i);
        }
    }

    /// <summary>
    /// The u at which a curve with the given (Rise − Fall) / (Rise + Fall) is as deep as a normal curve at x, to fourth order.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static TV Bend<TV>(TV x, TV skew, out TV derivative)
        where TV : unmanaged, ILanes<TV>
    {
        TV square = skew * skew;
        TV second = skew * (-1.0 / 6), third = TV.MultiplyAdd(square, 5.0 / 72, -1.0 / 24);
        TV fourth = TV.MultiplyAdd(square, -1.0 / 27, 1.0 / 30) * skew;
        derivative = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(fourth * 4.0, x, third * 3.0), x, second + second), x, 1.0);
        return TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(fourth, x, third), x, second), x, 1.0) * x;
    }

    private static void Stretch(ScaleRule rule, double origin, double stretch, Span<double> offsets, Span<double> weights)
    {
        RowArithmetic.Affine(offsets.Length, rule.Nodes, stretch, origin, offsets);
        RowArithmetic.Affine(offsets.Length, rule.Weights, Math.Abs(stretch), 0, weights);
    }

    private void WriteWide(int row, Span<double> offsets, Span<double> weights)
    {
        double left = _left[row], right = _right[row];
        if (!_truncated)
        {
            Stretch(ScaleRule.Trapezoid, -left, (left + right) / (offsets.Length - 1), offsets, weights);
            return;
        }

        int above = right > 0 ? ScaleRule.PanelNodes : 0;
        Stretch(ScaleRule.Panels(1), 0, right, offsets[..above], weights[..above]);
        Stretch(ScaleRule.Panels((offsets.Length - above) / ScaleRule.PanelNodes), 0, -left, offsets[above..], weights[above..]);
    }

    /// <summary>Fits a peak rule that runs inwards from the cut, or from far out if there is none, and returns its shape.</summary>
    [MethodImpl(Simd.Hot)]
    private TV CoverNarrow<TV>(in GigCurve<TV> curve, TV sharpness, int i)
        where TV : unmanaged, ILanes<TV>
    {
        // Bending turns a third of the slope into curvature.
        TV slope = TV.Load(Peaks.Slope, i), skew = (curve.Rise - curve.Fall + slope) / sharpness;
        TV stretch = 1.0 / (slope + TV.Sqrt(TV.MultiplyAdd(slope, 1.0 / 3, curve.Rise + curve.Fall)));
        TV origin = stretch * PeakRules.FurthestCentre;
        if (_truncated)
        {
            // Three Newton steps undo the bend to rounding. A cut beyond 2 is beyond the furthest centre too.
            TV cut = TV.Min(-TV.Load(Peaks.LogMode, i), 2.0), x = TV.MultiplyAdd(TV.MultiplyAdd(cut, 1.0 / 36, 1.0 / 6), cut, 1.0) * cut;
            for (int step = 0; step < 3; step++)
            {
                x -= (Bend(x, skew, out TV derivative) - cut) / derivative;
            }

            origin = TV.Min(origin, x);
        }

        origin.Store(_origin, i);
        stretch.Store(_stretch, i);
        skew.Store(_skew, i);
        return TV.Floor(((1.0 - (slope * stretch)) * PeakRules.DecaySteps) + (origin / stretch * PeakRules.StepsPerDeviation) + 0.5);
    }

    [MethodImpl(Simd.Hot)]
    private TV CoverEvenly<TV>(in GigCurve<TV> curve, int i)
        where TV : unmanaged, ILanes<TV>
    {
        TV right = curve.Tilted(Tilt, out TV rightShift).Reach(Depth, TV.Zero) + rightShift;
        TV left = curve.Mirrored.Tilted(Tilt, out TV leftShift).Reach(Depth, TV.Zero) + leftShift;
        TV registers = TV.Floor((((left + right) / curve.Step(Depth, Tilt)) + 1.0) * (1.0 / Simd.MaxLanes)) + 1.0;
        left.Store(_left, i);
        right.Store(_right, i);
        return TV.Min(registers * Simd.MaxLanes, ScaleRule.MaxNodes);
    }

    [MethodImpl(Simd.Hot)]
    private TV CoverWithPanels<TV>(in GigCurve<TV> curve, int i)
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

        left.Store(_left, i);
        right.Store(_right, i);
        return panels * ScaleRule.PanelNodes;
    }
}
