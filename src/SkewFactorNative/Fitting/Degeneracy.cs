using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;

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
        double needed = Math.Min(Math.Max(2 * exact, exact + 3), rows.Count / (3.0 * sums.Shape.Components));
        Degeneracy worst = new(0, double.MaxValue, 0, needed);
        for (int k = 0; k < sums.Shape.Components; k++)
        {
            ReadOnlySpan<double> support = sums.Support(k);
            double effective = support[2] > 0 ? Math.Min(support[0], support[1] * support[1] / support[2]) : 0;
            worst = effective < worst.EffectiveRows ? new Degeneracy(k, effective, support[0], needed) : worst;
        }

        return worst;
    }

    /// <summary>
    /// The log-likelihood that components owe to being narrower than the rounding of a column. A value's probability, its density
    /// times the gap between values, cannot pass 1, so starts are ranked without this gain.
    /// </summary>
    public static double GainFromTies(Parameters parameters, TrainingRows rows, ColumnScales scales)
    {
        ModelShape shape = parameters.Shape;
        using Scratch scratch = Scratch.Open();
        Span<double> variances = scratch.Take(shape.Stride);
        double gain = 0;
        for (int k = 0; k < shape.Components; k++)
        {
            parameters.Variances(k, variances);
            PlaneMath.Scale(parameters.TypicalScale(k), variances);
            for (int j = 0; j < shape.Variables; j++)
            {
                double peak = scales.Resolutions[j] * scales.Resolutions[j] / (2 * Math.PI * variances[j]);
                gain += peak > 1 ? 0.5 * Math.Log(peak) * parameters.Weight(k) * rows.TotalWeight : 0;
            }
        }

        return gain;
    }
}
