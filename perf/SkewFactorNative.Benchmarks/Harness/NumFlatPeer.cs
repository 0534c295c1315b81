using NumFlat;
using NumFlat.Clustering;
using NumFlat.Distributions;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Puts a workload in NumFlat's terms.</summary>
internal static class NumFlatPeer
{
    /// <summary>The Gaussian mixture whose components have the means and covariances of the model's.</summary>
    public static GaussianMixtureModel Mixture(SkewFactorModel model) => new(model.Components.Select(component =>
        new GaussianMixtureModel.Component(
            component.Weight, new Gaussian(component.GetMean().ToVector(), component.GetCovariance().ToMatrix()))));

    public static Vec<double>[] Vectors(double[] rows, int variables) => [.. rows.Chunk(variables).Select(row => row.ToVector())];
}
