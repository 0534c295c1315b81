using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace SkewFactorNative.Sampling;

/// <summary>One model's anomaly thresholds, worked out when first asked for, and kept for each recent pattern of missing cells.</summary>
internal sealed class AnomalyThresholds
{
    private const int CacheBytes = 1 << 24;

    private readonly SkewFactorModel _model;
    private readonly Lazy<DensityQuantiles> _complete;
    private readonly ConcurrentDictionary<bool[], DensityQuantiles> _patterns = new(new PatternComparer());

    public AnomalyThresholds(SkewFactorModel model)
    {
        _model = model;
        _complete = new Lazy<DensityQuantiles>(() => new(model, ThresholdEffort.CompleteRows(model.Spec, model.Variables.Count)));
    }

    public double At(double share) => _complete.Value.At(share);

    public double At(double share, ReadOnlySpan<bool> observed)
    {
        if (!observed.Contains(false))
        {
            return At(share);
        }

        if (!observed.Contains(true))
        {
            return double.NegativeInfinity;
        }

        if (!_patterns.GetAlternateLookup<ReadOnlySpan<bool>>().TryGetValue(observed, out DensityQuantiles? quantiles))
        {
            quantiles = Add(observed.ToArray());
        }

        return quantiles.At(share);
    }

    /// <summary>The law of some of a component's variables: the other variables' rows drop out of its parameters.</summary>
    private static MixtureComponent Marginal(MixtureComponent component, bool[] observed)
    {
        return new MixtureComponent(
            component.Weight,
            Keep(component.Location),
            Keep(component.Loadings),
            Keep(component.Uniquenesses),
            component.Tail,
            component.FactorSkewness,
            Keep(component.ErrorSkewness),
            Keep(component.DiagonalSkewness),
            Keep(component.Drift));

        ImmutableArray<double> Keep(ImmutableArray<double> matrix) =>
            [.. matrix.Where((_, i) => observed[i / (matrix.Length / observed.Length)])];
    }

    private DensityQuantiles Add(bool[] observed)
    {
        SkewFactorModel marginal = new(_model.Components.Select(component => Marginal(component, observed)));
        DensityQuantiles quantiles = new(marginal, ThresholdEffort.PatternRows(marginal.Spec, marginal.Variables.Count));
        if (_patterns.Count >= CacheBytes / (observed.Length + (DensityQuantiles.Knots * sizeof(double))))
        {
            _patterns.Clear();
        }

        return _patterns[observed] = quantiles;
    }

    private sealed class PatternComparer : IEqualityComparer<bool[]>, IAlternateEqualityComparer<ReadOnlySpan<bool>, bool[]>
    {
        public bool Equals(bool[]? x, bool[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<bool> alternate, bool[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(bool[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<bool> alternate)
        {
            HashCode hash = default;
            hash.AddBytes(MemoryMarshal.AsBytes(alternate));
            return hash.ToHashCode();
        }

        public bool[] Create(ReadOnlySpan<bool> alternate) => alternate.ToArray();
    }
}
