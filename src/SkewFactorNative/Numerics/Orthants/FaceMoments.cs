using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>Writes a register of results in two or more dimensions. The moments follow from the densities on the orthant's faces.</summary>
/// <remarks>
/// With x the limits, R the correlations, and f and F the faces' densities over the probability: E tV = x E t + R f, and
/// E tVVᵀ = x (E tV)ᵀ + R (I + H)/2, where H[k, l] = 2 f[k] (x[l] − R[k, l] x[k]) + Σ F[k, n] (R[n, l] − R[n, k] R[k, l]).
/// Far out these sums cancel, and their error is relative to x and x². They are then held within bounds that the true moments obey.
/// </remarks>
[method: MethodImpl(Simd.Inline)]
internal readonly ref struct FaceMoments(OrthantPlan plan, scoped in OrthantRows rows, OrthantOutput output)
{
    private const double SmallestMean = 1e-150, LargestDensity = 1e150;

    private readonly double _meanLog = plan.MeanLog(output);

    public readonly OrthantPlan Plan = plan;
    public readonly OrthantRows Rows = rows;

    /// <summary>Whether <see cref="Store"/> reads the faces.</summary>
    public bool NeedsFaces => output != OrthantOutput.Probability;

    /// <summary>The wedges of the plan, in two and three dimensions.</summary>
    [MethodImpl(Simd.Inline)]
    public Wedge<TV, SharedPlan> Wedge<TV>()
        where TV : unmanaged, ILanes<TV> => new(new(Plan.Method), withSlopes: output == OrthantOutput.MomentsAndLogTau);

    /// <summary>Reads the limits of the rows from <paramref name="row"/> on.</summary>
    [MethodImpl(Simd.Hot)]
    public StandardRows<TV> Load<TV>(int row, scoped Span<TV> limits)
        where TV : unmanaged, ILanes<TV>
    {
        StandardRows<TV> standard = new(Rows, row, Plan.IsNormal, Plan.Deviations);
        for (int i = 0; i < limits.Length; i++)
        {
            limits[i] = standard.Limit(Rows, i);
        }

        return standard;
    }

    /// <summary>Writes the results that were asked for.</summary>
    /// <param name="standard">The rows.</param>
    /// <param name="x">Their limits.</param>
    /// <param name="logUnit">The logarithm of the unit of the mass and the faces.</param>
    /// <param name="mass">The orthant's probability.</param>
    /// <param name="faces">m × m and symmetric, with f on the diagonal and F beside it. Overwritten.</param>
    [MethodImpl(Simd.Hot)]
    public void Store<TV>(in StandardRows<TV> standard, scoped ReadOnlySpan<TV> x, TV logUnit, in Mass<TV> mass, scoped Span<TV> faces)
        where TV : unmanaged, ILanes<TV>
    {
        standard.StoreLogProbability(Rows, mass.Log(logUnit));
        if (!NeedsFaces)
        {
            return;
        }

        // E t times the squared Mahalanobis distance is at most this energy.
        bool normal = Plan.IsNormal;
        TV inverse = 1.0 / mass.Positive, energy = normal ? (x.Length - logUnit) * 2.0 : Plan.Alpha + x.Length;
        TV t = normal ? 1.0 : TV.Min(TV.Max(TV.Abs(mass.Next) * inverse * Plan.Alpha, SmallestMean), energy);
        standard.StoreTau(Rows, t);
        if (output == OrthantOutput.MomentsAndLogTau)
        {
            standard.StoreLogTau(Rows, normal ? TV.Zero : TV.MultiplyAdd(mass.Slope, inverse, _meanLog));
        }

        foreach (ref TV face in faces)
        {
            face = TV.Min(TV.Abs(face) * inverse, LargestDensity);
        }

        StoreMoments(standard, x, t, energy, faces);
    }

    [MethodImpl(Simd.Hot)]
    private void StoreMoments<TV>(in StandardRows<TV> standard, scoped ReadOnlySpan<TV> x, TV t, TV energy, scoped ReadOnlySpan<TV> faces)
        where TV : unmanaged, ILanes<TV>
    {
        int m = x.Length;
        ReadOnlySpan<double> r = Plan.Correlations;
        Span<TV> h = stackalloc TV[Orthant.MaxDimension];
        TV inverse = 1.0 / t, spread = TV.Sqrt(energy * inverse);
        for (int l = 0; l < m; l++)
        {
            // h is column l of (I + H)/2.
            TV mean = x[l] * t;
            for (int k = 0; k < m; k++)
            {
                double rho = r[(k * m) + l];
                TV own = faces[(k * m) + k], sum = own * (x[l] - (x[k] * rho));
                for (int n = 0; n < m && k != l; n++)
                {
                    sum = TV.MultiplyAdd(faces[(k * m) + n], (r[(n * m) + l] - (r[(n * m) + k] * rho)) / 2, sum);
                }

                h[k] = k == l ? 0.5 : sum;
                mean = TV.MultiplyAdd(own, rho, mean);
            }

            TV bound = (TV.Abs(x[l]) + spread) * t;
            mean = TV.Min(TV.Max(mean, 0.0), bound);
            standard.StoreFirst(Rows, l, mean);
            for (int i = l; i < m; i++)
            {
                TV second = x[i] * mean;
                for (int k = 0; k < m; k++)
                {
                    second = TV.MultiplyAdd(h[k], r[(i * m) + k], second);
                }

                second = TV.Min(second, bound * (TV.Abs(x[i]) + spread));
                standard.StoreSecond(Rows, i, l, TV.Max(second, i == l ? mean * (mean * inverse) : TV.Zero));
            }
        }
    }
}
