using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Inference.Tails;

/// <summary>
/// Measures Q, the squared distance in the metric of Λ from c to the positive orthant. Φ(√τ c; Λ) is exp(−τQ/2) times a factor that
/// varies no faster than τ^(±m/2), so a row's integrand has nearly the peak of a symmetric row at distance d + Q.
/// </summary>
/// <remarks>Q is read from one probability at a τ far above the peak. It only places the nodes, so its small error does no harm.</remarks>
internal static class OrthantShortfall
{
    private const double Magnification = 1e3;

    public static void Measure(int skewing, ReadOnlySpan<double> normalPlan, Planes location, in ScalePeaks peaks, Span<double> shortfall)
    {
        using Scratch scratch = Scratch.Open();
        Span<double> tau = scratch.Take(shortfall.Length);
        OrthantRows probe = new() { Count = peaks.Count, Location = scratch.TakePlanes(skewing, peaks.Count), LogProbability = shortfall };
        Simd.Run(new Magnify(skewing, location, peaks, tau, probe.Location));
        Orthant.Evaluate(normalPlan, probe, OrthantOutput.Probability);
        for (int i = 0; i < shortfall.Length; i++)
        {
            shortfall[i] = i < peaks.Count && shortfall[i] < 0 ? -2 * shortfall[i] / tau[i] : 0;
        }
    }

    private readonly ref struct Magnify(int skewing, Planes location, ScalePeaks peaks, Span<double> tau, Planes magnified) : ILaneKernel
    {
        private readonly Planes _location = location, _magnified = magnified;
        private readonly ScalePeaks _peaks = peaks;
        private readonly Span<double> _tau = tau;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < _tau.Length; i += TV.Count)
            {
                // Where Rise is small the integrand runs on to Mode / Rise.
                TV tau = TV.Load(_peaks.Mode, i) * Magnification / TV.Min(TV.Load(_peaks.Rise, i) + TV.Load(_peaks.Slope, i), 1.0);
                TV root = TV.Sqrt(tau);
                tau.Store(_tau, i);
                for (int k = 0; k < skewing; k++)
                {
                    (TV.Load(_location[k], i) * root).Store(_magnified[k], i);
                }
            }
        }
    }
}
