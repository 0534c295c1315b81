using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Orthants;

/// <summary>One row's outputs of <see cref="Orthant"/>, with E τUUᵀ packed.</summary>
internal sealed record WeightedMoments(double LogProbability, double Tau, double LogTau, double[] First, double[] Second)
{
    public double[] All => [LogProbability, Tau, LogTau, .. First, .. Second];
}

/// <summary>Calls <see cref="Orthant"/> as a fit does.</summary>
internal static class OrthantBlock
{
    public static WeightedMoments One(double[] location, double[] scale, double alpha, double rate) =>
        Evaluate([location], scale, alpha, [rate])[0];

    public static WeightedMoments[] Evaluate(
        double[][] locations, double[] scale, double alpha, double[] rates, OrthantOutput output = OrthantOutput.MomentsAndLogTau)
    {
        int m = locations[0].Length, count = locations.Length, stride = Simd.Pad(count), packed = Planes.Packed(m, 0);
        double[] plan = [.. Enumerable.Repeat(double.NaN, Orthant.PlanLength(m))], results = new double[(3 + m + packed) * stride];
        double[] location = [.. Enumerable.Range(0, m * stride).Select(i => i % stride < count ? locations[i % stride][i / stride] : 0)];
        double[] rate = [.. rates, .. Enumerable.Repeat(1.0, stride - count)];
        Planes planes = new(results, stride);
        OrthantRows rows = new()
        {
            Count = count,
            Location = new Planes(location, stride),
            Rate = rate,
            LogProbability = planes[0],
            Tau = planes[1],
            LogTau = planes[2],
            TauU = planes.From(3),
            TauUU = planes.From(3 + m),
        };
        Orthant.Prepare(m, scale, alpha, plan);
        Orthant.Evaluate(plan, rows, output);
        return [.. Enumerable.Range(0, count)
            .Select(row => Enumerable.Range(0, results.Length / stride).Select(plane => results[(plane * stride) + row]).ToArray())
            .Select(values => new WeightedMoments(values[0], values[1], values[2], values[3..(3 + m)], values[(3 + m)..]))];
    }
}
