using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Fitting.Steps;

/// <summary>
/// Parameter expansion. The factors are let have any mean, covariance and dependence on V, and U and τ any scale. Those are
/// estimated and then folded into the model's own parameters, which moves it along the directions where plain EM crawls.
/// </summary>
internal static class Expansion
{
    /// <summary>Solves the moments of (1, V) against a matrix with q rows and a column for each of them.</summary>
    public static bool SolveHidden(Statistics sums, int k, Span<double> values, LinearAlgebra algebra)
    {
        Span<int> places = stackalloc int[1 + sums.Shape.Hidden];
        for (int u = 0; u < places.Length; u++)
        {
            places[u] = HiddenPlace(sums.Shape, u);
        }

        return Maximization.SolveLatent(sums, k, places, sums.Shape.Factors, values, algebra);
    }

    /// <summary>Where entry u of (1, V) lies in h.</summary>
    public static int HiddenPlace(ModelShape shape, int u) => u == 0 ? 0 : shape.Factors + u;

    /// <summary>Folds one component's expansion into parameters that have had their joint update.</summary>
    /// <param name="parameters">The mixture.</param>
    /// <param name="sums">The statistics.</param>
    /// <param name="k">The component.</param>
    /// <param name="tauScale">κ, the estimated scale of τ.</param>
    /// <param name="algebra">The back end.</param>
    public static void Reduce(Parameters parameters, Statistics sums, int k, double tauScale, LinearAlgebra algebra)
    {
        ModelShape shape = parameters.Shape;
        int q = shape.Factors, order = 1 + shape.Latent;
        double weight = sums.Weight(k);
        Planes loadings = parameters.Loadings(k);
        if (weight > Maximization.SmallestWeight)
        {
            FoldFactors(parameters, sums, k, algebra);
            for (int u = 0; u < shape.Skewing; u++)
            {
                Span<double> column = parameters.SkewnessColumn(k, u);
                PlaneMath.Scale(Math.Sqrt(sums.Moments(k)[(1 + q + u) * (order + 1)] / weight), column);
            }

            for (int j = 0; j < shape.Variables && shape.IsDiagonal; j++)
            {
                double observed = sums.ObservedWeight(k, j);
                loadings[q][j] *= observed > 1e-8 * weight ? Math.Sqrt(sums.DiagonalMoments(k)[q + 1][j] / observed) : 1;
            }
        }

        parameters.Rescale(k, 1 / tauScale);
    }

    /// <summary>Regresses X on (1, V), with coefficients (a, A1, A0) and residual covariance R Rᵀ.</summary>
    private static void FoldFactors(Parameters parameters, Statistics sums, int k, LinearAlgebra algebra)
    {
        ModelShape shape = parameters.Shape;
        int q = shape.Factors, n = 1 + shape.Hidden, order = 1 + shape.Latent, stride = shape.Stride;
        using Scratch scratch = Scratch.Open();
        Span<double> moments = sums.Moments(k), cross = scratch.Take(q * n), slopes = scratch.Take(q * n), root = scratch.Take(q * q);
        for (int u = 0; u < n; u++)
        {
            moments.Slice((HiddenPlace(shape, u) * order) + 1, q).CopyTo(cross[(u * q)..]);
        }

        cross.CopyTo(slopes);
        if (q == 0 || !SolveHidden(sums, k, slopes, algebra))
        {
            return;
        }

        for (int a = 0; a < q; a++)
        {
            for (int b = 0; b < q; b++)
            {
                double sum = moments[((1 + a) * order) + 1 + b];
                for (int u = 0; u < n; u++)
                {
                    sum -= slopes[(u * q) + a] * cross[(u * q) + b];
                }

                root[(a * q) + b] = b >= a ? sum / sums.Weight(k) : 0;
            }
        }

        if (!algebra.Cholesky(q, root, q))
        {
            return;
        }

        Planes coefficients = parameters.Coefficients(k);
        Span<double> old = scratch.Take(q * stride);
        coefficients.Values.Slice(stride, old.Length).CopyTo(old);
        algebra.Multiply(false, false, stride, 1, q, 1, old, stride, slopes, q, 1, coefficients[0], stride);
        algebra.Multiply(false, false, stride, shape.Direct, q, 1, old, stride, slopes[q..], q, 1, coefficients.From(1 + q).Values, stride);
        algebra.Multiply(false, false, stride, q, q, 1, old, stride, root, q, 0, coefficients.From(1).Values, stride);

        // Δ0 = R⁻¹ A0, by forward substitution.
        for (int u = 0; u < shape.FactorSkew; u++)
        {
            Span<double> skewness = parameters.FactorSkewness(k).Slice(u * q, q);
            for (int a = 0; a < q; a++)
            {
                double sum = slopes[((1 + shape.Direct + u) * q) + a];
                for (int b = 0; b < a; b++)
                {
                    sum -= root[(b * q) + a] * skewness[b];
                }

                skewness[a] = sum / root[(a * q) + a];
            }
        }
    }
}
