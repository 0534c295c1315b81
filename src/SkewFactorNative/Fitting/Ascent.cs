using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Fitting;

/// <summary>One start's climb so far. It can be put aside and taken up again.</summary>
/// <param name="parameters">Where it starts.</param>
/// <param name="minimumDegrees">The heaviest tail that it may take, as the degrees of freedom of a t.</param>
/// <param name="buffers">Holds the parameters that are its own.</param>
internal sealed class Ascent(Parameters parameters, double minimumDegrees, BufferPool.Lease buffers)
{
    /// <summary>The steps over which recent gains are summed.</summary>
    public const int Window = 10;

    /// <summary>The best parameters so far. A climb overwrites them, but never <see cref="Origin"/>, which may belong to another.</summary>
    public Parameters Parameters { get; set; } = parameters;

    /// <summary>Where it would begin again: its start, or once it has converged soundly, its end.</summary>
    public Parameters Origin { get; set; } = parameters;

    public BufferPool.Lease Buffers => buffers;

    public double MinimumDegrees { get; private set; } = minimumDegrees;

    /// <summary>The log-likelihood at first and after each accepted step: empty if the start could not be evaluated.</summary>
    public List<double> Trace { get; } = [];

    public double LogLikelihood => Trace.Count > 0 ? Trace[^1] : double.NegativeInfinity;

    public int Passes { get; set; }

    public bool Converged { get; set; }

    /// <summary>Whether even a plain EM step leads to parameters that cannot be evaluated.</summary>
    public bool IsStuck { get; set; }

    /// <summary>The weighted sum of minus the log of each row's largest posterior.</summary>
    public double Doubt { get; set; }

    public Degeneracy Degeneracy { get; set; }

    /// <summary>Forgets the climb, to begin again under another bound on the tail.</summary>
    public void Restart(Parameters start, double degrees)
    {
        (Parameters, MinimumDegrees, Passes, Converged, IsStuck, Degeneracy) = (start, degrees, 0, false, false, default);
        Trace.Clear();
    }

    /// <summary>Keeps only a copy of its best parameters, for as long as they are wanted.</summary>
    public void Detach()
    {
        Origin = Parameters = Parameters.Clone();
        buffers.End();
    }

    /// <summary>The gain over a window of accepted steps that ended some steps ago, or infinity if there were not so many.</summary>
    public double RecentGain(int ago = 0) => Trace.Count > ago + Window ? Trace[^(ago + 1)] - Trace[^(ago + Window + 1)] : double.PositiveInfinity;
}
