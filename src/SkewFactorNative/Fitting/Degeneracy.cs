using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Inference;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Fitting;

/// <summary>
/// How near a fit is to one of the likelihood's spikes, where a component passes through a few rows. Its rows are counted as
/// distinct rows weighted by E τ, since a heavy tail can hold many rows while resting on one.
/// </summary>
/// <param name="Component">The component that rests on the fewest rows.</param>
/// <param name="EffectiveRows">(Σ w)² / Σ w² for its rows, with w the posterior times E τ.</param>
/// <param name="Members">The sum of its posteriors.</param>
/// <param name="Needed">The effective rows below which it has collapsed.</param>
internal readonly record struct Degeneracy(int Component, double EffectiveRows, double Members, double Needed)
{
    public bool IsCollapsed => EffectiveRows < Needed;

    public static Degeneracy Measure(Statistics sums, TrainingRows rows)
    {
        // A component can pass exactly through one row more than it has columns of loadings.
        double exact = sums.Shape.Columns + 1;
        double needed = Math.Clamp(rows.Count / (3.0 * sums.Shape.Components), 1.5, Math.Max(2 * exact, exact + 3));
        Degeneracy worst = new(0, double.MaxValue, 0, needed);
        for (int k = 0; k < sums.Shape.Components; k++)
        {
            ReadOnlySpan<double> support = sums.Support(k);
            double effective = support[2] > 0 ? Math.Min(support[0], support[1] * support[1] / support[2]) : 0;

            // A known class is as small as it is, and must not be made to swallow other rows.
            double own = k < rows.ClassSizes.Length ? Math.Min(needed, rows.ClassSizes[k] / 2.0) : needed;
            worst = effective - own < worst.EffectiveRows - worst.Needed ? new Degeneracy(k, effective, support[0], own) : worst;
        }

        return worst;
    }

    /// <summary>
    /// The fewest degrees of freedom to allow in a second try, or null if the tail is not to blame for a collapse. A t likelihood is
    /// unbounded once rows that a component can pass through hold more than ν / (ν + p) of its weight, and this is well above that.
    /// </summary>
    public double? LighterTail(ModelShape shape, TrainingRows rows, double minimumDegrees)
    {
        // A variance-gamma density can be infinite at one row however few the rest are.
        bool spiked = shape.Spec.TailFamily == TailFamily.VarianceGamma;
        bool byTail = spiked || (Members > Needed && Members > 2 * EffectiveRows) || rows.LargestWeight > Needed;
        if (!IsCollapsed || !byTail || shape.Law.ParameterCount == 0 || shape.Spec.FixedTail is not null || minimumDegrees >= TailLimits.MostDegrees)
        {
            return null;
        }

        double heavy = rows.LargestWeight + shape.Columns, rest = (rows.TotalWeight - rows.LargestWeight) / shape.Components;
        return Math.Min(Math.Max(4 * minimumDegrees, 2 * shape.Variables * heavy / rest), TailLimits.MostDegrees);
    }

    /// <summary>
    /// The log-likelihood that components owe to being narrower, in some direction, than the rounding of the columns. A cell's
    /// probability, its density times the gap between values, cannot pass 1, so starts are ranked without this gain. It is measured
    /// as the fall in a component's peak when no uniqueness is below gap² / 2π, and a fall of under a third is let pass.
    /// </summary>
    public static double GainFromTies(Parameters parameters, TrainingRows rows)
    {
        const double Allowance = 0.4;
        ModelShape shape = parameters.Shape;
        using Scratch scratch = Scratch.Open();
        Span<double> precisions = scratch.Take(shape.Variables), storage = scratch.Take(Conditional.Length(shape));
        double[] gaps = rows.Scales.Resolutions;
        double gain = 0;
        for (int k = 0; k < shape.Components; k++)
        {
            double fall = LogPeak(k, 0, precisions, storage) - LogPeak(k, 1 / (2 * Math.PI * parameters.TypicalScale(k)), precisions, storage);
            gain += fall > Allowance ? (fall - Allowance) * parameters.Weight(k) * rows.TotalWeight : 0;
        }

        return gain;

        double LogPeak(int k, double floor, Span<double> precisions, Span<double> storage)
        {
            double logs = 0;
            for (int j = 0; j < precisions.Length; j++)
            {
                precisions[j] = 1 / Math.Max(parameters.Uniquenesses(k)[j], floor * gaps[j] * gaps[j]);
                logs -= Math.Log(precisions[j]);
            }

            Conditional conditional = new(shape, storage);
            return conditional.Prepare(parameters, k, precisions, shape.Variables, logs, LinearAlgebra.Managed) ? conditional.LogConstant : double.NaN;
        }
    }
}
