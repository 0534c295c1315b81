using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Sampling;

/// <summary>The laws of the variables that set how far a row lies from its component's location.</summary>
internal static class RadialLaws
{
    /// <summary>W χ², the squared length of <paramref name="dimension"/> standard normal variables that share a scale W.</summary>
    public static QuantileTable SquaredLength(Tail tail, int dimension)
    {
        TailLaw law = TailLaw.Of(tail.Family);
        double[] plan = new double[law.PlanLength(0)];
        law.Prepare(Shape(), plan);
        double half = dimension / 2.0;
        double logSurface = (half * Math.Log(Math.PI)) - Gamma.Log(half);

        // The spherical density at R, times the volume that a unit of log R covers: (π R)^(n/2) / Γ(n/2).
        return new QuantileTable(logRadius =>
        {
            using Scratch scratch = Scratch.Open();
            LatentRows rows = new() { Count = 1, Distance = scratch.Take(Simd.Pad(1)), LogDensity = scratch.Take(Simd.Pad(1)) };
            rows.Distance.Fill(Math.Exp(logRadius));
            law.Evaluate(Shape(), plan, rows, LatentOutput.Density);
            return rows.LogDensity[0] + (half * logRadius) + logSurface;
        });

        LatentShape Shape() => new() { Parameters = tail.Values, Observed = dimension };
    }

    /// <summary>W, for the tails that go with drift. Each has a density ∝ w^(λ−1) exp(−(χ/w + ψ w)/2).</summary>
    public static QuantileTable Scale(Tail tail)
    {
        ReadOnlySpan<double> values = tail.Values;
        (double lambda, double chi, double psi) = tail.Family switch
        {
            TailFamily.StudentT => (-values[0] / 2, values[0], 0.0),
            TailFamily.VarianceGamma => (values[0], 0.0, 2 * values[0]),
            _ => (values[0], values[1], values[1]),
        };
        double root = Math.Sqrt((lambda * lambda) + (chi * psi));
        double peak = LogKernel(Math.Log(lambda > 0 ? (lambda + root) / psi : chi / (root - lambda)));
        return new QuantileTable(logScale => LogKernel(logScale) - peak);

        double LogKernel(double x) => (lambda * x) - (((chi * Math.Exp(-x)) + (psi * Math.Exp(x))) / 2);
    }
}
