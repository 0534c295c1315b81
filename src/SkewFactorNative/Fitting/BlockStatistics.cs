using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SkewFactorNative.Inference;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using DiagonalMoments = SkewFactorNative.Inference.Diagonal.DiagonalMoments;

namespace SkewFactorNative.Fitting;

/// <summary>The second half of a pass: adds an evaluated block of rows to the statistics.</summary>
internal static class BlockStatistics
{
    public static void Add(in BlockPosterior posterior, in RowBlock block, ReadOnlySpan<double> weights, Parameters parameters, Statistics sums)
    {
        sums.LogLikelihood += PlaneMath.Dot(weights, posterior.LogDensities);
        sums.Doubt += PlaneMath.Dot(weights, posterior.Doubts);
        for (int k = 0; k < sums.Shape.Components; k++)
        {
            if (!posterior.Members(k).IsEmpty)
            {
                AddComponent(posterior, block, weights, parameters.Location(k), sums, k);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddComponent(
        in BlockPosterior posterior, in RowBlock block, ReadOnlySpan<double> weights, ReadOnlySpan<double> location, Statistics sums, int k)
    {
        ModelShape shape = sums.Shape;
        ReadOnlySpan<int> members = posterior.Members(k);
        LatentRows moments = posterior.Moments(k);
        int count = members.Length, order = 1 + shape.Latent, kept = 0;
        using Scratch scratch = Scratch.Open();

        // Plane 0 is z E τ, and the rest are the τ-weighted means E[τh] / E τ, whose first is 1.
        Planes latent = new(scratch.Take((1 + order) * BlockAccumulation.Stride), BlockAccumulation.Stride);
        Span<double> z = scratch.Take(count), pulls = latent[0][..count];
        Span<int> keptRows = scratch.TakeIntegers(count), keptSlots = scratch.TakeIntegers(count);
        ReadOnlySpan<double> probabilities = posterior.Posteriors[k], taus = moments.Tau;
        double weight = 0, support = 0, pull = 0, pullSquares = 0;
        for (int i = 0; i < members.Length; i++)
        {
            double probability = probabilities[members[i]], rowWeight = weights[members[i]], own = probability * taus[i];
            z[i] = probability * rowWeight;
            pulls[i] = own * rowWeight;
            weight += probability * rowWeight;
            support += probability;
            pull += own;
            pullSquares += own * own;
            keptRows[kept] = members[i];
            keptSlots[kept] = i;
            kept += probability > 0 ? 1 : 0;
        }

        if (kept == 0)
        {
            return;
        }

        Span<double> gram = scratch.Take(order * order), tail = scratch.Take(shape.Law.StatisticCount);
        latent[1][..Simd.Pad(count)].Fill(1);
        if (shape.IsDiagonal)
        {
            AddDiagonal(posterior.DiagonalMomentsOf(k), block[0], location, z[0], latent, gram, sums, k);
        }
        else
        {
            for (int u = 0; u < shape.Hidden; u++)
            {
                Span<double> means = latent[2 + shape.Factors + u];
                TensorPrimitives.Divide(moments.TauV[u][..count], taus[..count], means);
                means[count..Simd.Pad(count)].Clear();
            }

            posterior.LiftFactors(k, latent.From(2));
            PlaneMath.Gram(pulls, latent.From(1), order, gram, order);
            AddUncertainty(posterior.ConditionalOf(k), shape, moments, z, weight, gram);
        }

        Simd.Run(new BlockAccumulation(block, keptRows[..kept], keptSlots[..kept], latent.Values, location, sums.ResidualSums(k)));
        PlaneMath.Dots(z, moments.TailStatistics, tail);
        sums.Weight(k) += weight;
        AddTo(tail, sums.TailStatistics(k));
        AddTo([support, pull, pullSquares], sums.Support(k));
        AddTo(gram, sums.Moments(k));
        if (!block.IsComplete)
        {
            AddLacking(block[0], gram, weight, sums, k);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddTo(scoped ReadOnlySpan<double> values, Span<double> sums)
    {
        for (int i = 0; i < values.Length; i++)
        {
            sums[i] += values[i];
        }
    }

    /// <summary>Adds to the products of means what the rows leave unknown: the spread of V, which X inherits, and that of X given V.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddUncertainty(
        Conditional conditional, ModelShape shape, in LatentRows moments, ReadOnlySpan<double> z, double weight, Span<double> gram)
    {
        int q = shape.Factors, m = shape.Hidden, order = 1 + q + m;
        using Scratch scratch = Scratch.Open();
        Span<double> second = scratch.Take(Planes.Packed(m, 0)), carried = scratch.TakeZeroed(q * m);
        ReadOnlySpan<double> lift = conditional.Lift, covariance = conditional.FactorCovariance;
        PlaneMath.Dots(z, moments.TauVV, second);
        for (int u = 0; u < m; u++)
        {
            for (int v = 0; v < m; v++)
            {
                ref double entry = ref gram[((1 + q + u) * order) + 1 + q + v];
                double total = second[Planes.Packed(Math.Max(u, v), Math.Min(u, v))], spread = total - entry;
                entry = total;
                for (int a = 0; a < q; a++)
                {
                    carried[(a * m) + v] += lift[(a * (q + m)) + q + u] * spread;
                }
            }
        }

        for (int a = 0; a < q; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double sum = gram[((1 + a) * order) + 1 + b] + (weight * covariance[(a * q) + b]);
                for (int v = 0; v < m; v++)
                {
                    sum += carried[(a * m) + v] * lift[(b * (q + m)) + q + v];
                }

                gram[((1 + a) * order) + 1 + b] = gram[((1 + b) * order) + 1 + a] = sum;
            }

            for (int v = 0; v < m; v++)
            {
                gram[((1 + q + v) * order) + 1 + a] = gram[((1 + a) * order) + 1 + q + v] += carried[(a * m) + v];
            }
        }
    }

    private static void AddDiagonal(
        in DiagonalMoments moments, ReadOnlySpan<double> row, ReadOnlySpan<double> location, double z, Planes latent, Span<double> gram, Statistics sums, int k)
    {
        int q = sums.Shape.Factors, order = 1 + q;
        gram[0] = z * moments.Tau;
        for (int a = 0; a < q; a++)
        {
            latent[2 + a][0] = moments.TauX[a] / moments.Tau;
            gram[1 + a] = gram[(1 + a) * order] = z * moments.TauX[a];
            for (int b = 0; b < q; b++)
            {
                gram[((1 + a) * order) + 1 + b] = z * moments.TauXX[(a * q) + b];
            }
        }

        PlaneMath.AddScaled(z, moments.PerVariable.Values, sums.DiagonalMoments(k).Values);
        Span<double> products = sums.Products(k)[order];
        for (int j = 0; j < row.Length; j++)
        {
            products[j] += double.IsNaN(row[j]) ? 0 : z * (row[j] - location[j]) * moments.PerVariable.Values[j];
        }
    }

    private static void AddLacking(ReadOnlySpan<double> row, ReadOnlySpan<double> gram, double weight, Statistics sums, int k)
    {
        int order = 1 + sums.Shape.Latent, leading = 1 + sums.Shape.Columns;
        using Scratch scratch = Scratch.Open();
        Span<double> share = scratch.Take((leading * leading) + 1);
        for (int a = 0; a < leading; a++)
        {
            gram.Slice(a * order, leading).CopyTo(share[(a * leading)..]);
        }

        share[^1] = weight;
        for (int j = 0; j < row.Length; j++)
        {
            if (double.IsNaN(row[j]))
            {
                PlaneMath.AddScaled(1, share, sums.Lacking(k, j));
            }
        }
    }
}
