using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Fitting;

/// <summary>
/// One choice among the parameters that give the same density. Components go by falling weight, after those of known classes.
/// BᵀD⁻¹B is diagonal and descending, each factor's largest standardised loading is positive, and skewing variables go by size.
/// </summary>
internal static class CanonicalForm
{
    /// <summary>Gives the canonical parameters, in a shape of the same sizes.</summary>
    public static Parameters Of(Parameters source, ModelShape shape, int classes, BufferPool.Lease buffers)
    {
        Parameters result = new(shape, buffers);
        IEnumerable<int> order = Enumerable.Range(0, shape.Components).OrderBy(k => Math.Min(k, classes)).ThenByDescending(k => source.Weight(k));
        foreach ((int k, int from) in order.Index())
        {
            source.Component(from).CopyTo(result.Component(k));
            double[] precisions = Array.ConvertAll(result.Uniquenesses(k).ToArray(), uniqueness => 1 / uniqueness);
            Rotate(result, k, precisions);
            SortSkewness(result, k, 0, shape.ErrorSkew, precisions);
            SortSkewness(result, k, shape.Direct, shape.FactorSkew, [.. Enumerable.Repeat(1.0, shape.Factors)]);
        }

        return result;
    }

    private static void Rotate(Parameters parameters, int k, double[] precisions)
    {
        int q = parameters.Shape.Factors, stride = parameters.Shape.Stride;
        if (q == 0)
        {
            return;
        }

        using Scratch scratch = Scratch.Open();
        Planes loadings = parameters.Loadings(k), old = scratch.TakePlanes(q, stride);
        loadings.Values[..old.Values.Length].CopyTo(old.Values);
        double[] rotation = new double[q * q], skewness = parameters.FactorSkewness(k).ToArray();
        PlaneMath.Gram(precisions, loadings, q, rotation, q);
        SymmetricEigen.Decompose(q, rotation, new double[q]);
        PlaneMath.Combine(rotation, q, q, old, loadings, stride);
        for (int a = 0; a < q; a++)
        {
            double largest = 0;
            for (int j = 0; j < stride; j++)
            {
                double standardized = loadings[a][j] * Math.Sqrt(precisions[j]);
                largest = Math.Abs(standardized) > Math.Abs(largest) ? standardized : largest;
            }

            if (largest < 0)
            {
                PlaneMath.Scale(-1, loadings[a][..parameters.Shape.Variables]);
                PlaneMath.Scale(-1, rotation.AsSpan(a * q, q));
            }
        }

        LinearAlgebra.Managed.Multiply(true, false, q, parameters.Shape.FactorSkew, q, 1, rotation, q, skewness, q, 0, parameters.FactorSkewness(k), q);
    }

    private static void SortSkewness(Parameters parameters, int k, int first, int count, double[] weights)
    {
        double[][] columns =
        [
            .. Enumerable.Range(first, count).Select(u => parameters.SkewnessColumn(k, u).ToArray())
                .OrderByDescending(column => column.Zip(weights, (value, weight) => value * value * weight).Sum()),
        ];
        for (int u = 0; u < count; u++)
        {
            columns[u].CopyTo(parameters.SkewnessColumn(k, first + u));
        }
    }
}
