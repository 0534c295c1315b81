using SkewFactorNative.Sampling;

namespace SkewFactorNative;

public sealed partial class SkewFactorModel
{
    private AnomalyThresholds? _thresholds;

    /// <summary>
    /// The log density below which a chosen share of the complete rows drawn from this model falls. Flagging rows below it gives
    /// false alarms at that rate, as far as the model is true.
    /// </summary>
    /// <param name="share">The share, from 1e-12 to below 1: 0.01 for one row in a hundred.</param>
    /// <remarks>
    /// The first call scores up to 131,072 weighted rows from a fixed seed, so the answer is always the same. At 0.01 the true
    /// share is typically within 3% of the one asked for (0.0097 to 0.0103). Smaller shares have larger errors. So do models that
    /// are costly to score, whose first call takes seconds. Later calls, for any share, allocate nothing and take no lock.
    /// </remarks>
    /// <exception cref="ArgumentException">The share is out of range.</exception>
    public double AnomalyThreshold(double share) => ThresholdsFor(share).At(share);

    /// <summary>The anomaly threshold for rows with missing cells, whose log densities are on a scale of their own.</summary>
    /// <param name="share">The share, from 1e-12 to below 1.</param>
    /// <param name="observed">For each variable, whether the row has it.</param>
    /// <returns>The threshold, or −∞ if nothing is observed, because such a row is never unusual.</returns>
    /// <remarks>
    /// The first call for a pattern scores up to 16,384 rows, which gives an error of 1% to 7% at a share of 0.01.
    /// Up to 16 MB of patterns are kept, and calls for those allocate nothing and take no lock.
    /// </remarks>
    /// <exception cref="ArgumentException">The share is out of range, or <paramref name="observed"/> has the wrong length.</exception>
    public double AnomalyThreshold(double share, ReadOnlySpan<bool> observed)
    {
        Require.That(
            observed.Length == Variables.Count,
            $"'observed' must have one value for each variable ({Variables.Count}), but has {observed.Length}.");
        return ThresholdsFor(share).At(share, observed);
    }

    /// <inheritdoc cref="AnomalyThreshold(double, ReadOnlySpan{bool})"/>
    public double AnomalyThreshold(double share, bool[] observed)
    {
        ArgumentNullException.ThrowIfNull(observed);
        return AnomalyThreshold(share, observed.AsSpan());
    }

    private AnomalyThresholds ThresholdsFor(double share)
    {
        Require.That(
            share is >= DensityQuantiles.SmallestShare and < 1,
            $"The share of rows to flag must be from 1e-12 to below 1, such as 0.01 for one row in a hundred, but is {share}.");
        if (_thresholds is null)
        {
            Interlocked.CompareExchange(ref _thresholds, new AnomalyThresholds(this), null);
        }

        return _thresholds;
    }
}
