using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Inference;

/// <summary>
/// The small matrices that turn a row's projection t = LᵀD⁻¹e into the law of its latent variables, for one component and
/// one set of observed variables. They are row-major, and come from the Cholesky factor R of P = I + L'ᵀD⁻¹L', with
/// L' = [L  BΔ0]. That is the precision of (X − Δ0 U0, V): the precision of (X, V) would lose digits as the square of Δ0.
/// </summary>
internal readonly ref struct Conditional
{
    private const int Header = 2;

    private readonly ModelShape _shape;
    private readonly Span<double> _values;

    public Conditional(ModelShape shape, Span<double> values)
    {
        _shape = shape;
        _values = values;
    }

    /// <summary>log π − ½ log|Ω|.</summary>
    public double LogConstant => _values[0];

    /// <summary>Takes t to w = R⁻¹L'ᵀD⁻¹e, whose squares come off the distance, and then to the tail law's location.</summary>
    public Span<double> Reduction => _values.Slice(Header, ReducedPlanes(_shape) * _shape.Columns);

    /// <summary>Takes the first q entries of w, followed by V, to E[X | V, y].</summary>
    public Span<double> Lift => _values.Slice(LiftOffset(_shape), _shape.Factors * _shape.Latent);

    /// <summary>C: the covariance of X given V and y, over W.</summary>
    public Span<double> FactorCovariance => _values.Slice(LiftOffset(_shape) + Lift.Length, _shape.Factors * _shape.Factors);

    /// <summary>What the tail law has prepared.</summary>
    public Span<double> Plan => _values[PlanOffset(_shape)..];

    private Span<double> Scale => _values.Slice(PlanOffset(_shape) - (_shape.Hidden * _shape.Hidden), _shape.Hidden * _shape.Hidden);

    public static int Length(ModelShape shape) => Simd.Pad(PlanOffset(shape) + shape.Law.PlanLength(shape.Skewing));

    /// <summary>The length of w. A drift is no part of Ω, so it has no entry.</summary>
    public static int WhitenedPlanes(ModelShape shape) => shape.Factors + shape.Skewing;

    public static int ReducedPlanes(ModelShape shape) => WhitenedPlanes(shape) + shape.Hidden;

    public LatentShape Describe(ReadOnlySpan<double> tail) => new()
    {
        Parameters = tail,
        Observed = (int)_values[1],
        Skewing = _shape.Skewing,
        HasDrift = _shape.HasDrift,
        Scale = Scale,
    };

    /// <summary>Works everything out, and tells whether the parameters allowed it.</summary>
    /// <param name="parameters">The mixture.</param>
    /// <param name="k">The component.</param>
    /// <param name="precisions">1/D, with 0 for each missing variable.</param>
    /// <param name="observed">The count of observed variables.</param>
    /// <param name="logUniquenesses">Σ log D over them.</param>
    /// <param name="algebra">The back end.</param>
    public bool Prepare(
        Parameters parameters, int k, ReadOnlySpan<double> precisions, int observed, double logUniquenesses, LinearAlgebra algebra)
    {
        int n = _shape.Latent, q = _shape.Factors;
        using Scratch scratch = Scratch.Open();
        Span<double> factor = scratch.Take(n * n), inverse = scratch.TakeZeroed(n * n);

        Span<double> factorSkewness = parameters.FactorSkewness(k);
        Planes loadings = parameters.Loadings(k);
        if (_shape.FactorSkew > 0)
        {
            loadings = scratch.TakePlanes(n, _shape.Stride);
            parameters.Loadings(k).Values.CopyTo(loadings.Values);
            for (int u = 0; u < _shape.FactorSkew; u++)
            {
                parameters.SkewnessThroughFactors(k, u, loadings[_shape.Columns + u]);
            }
        }

        // Where the loadings swamp the identity, rounding can cost P its definiteness. A relative ridge restores it.
        double driftSquares;
        for (double ridge = 0; ; ridge = Math.Max(1e-15, 100 * ridge))
        {
            PlaneMath.Gram(precisions, loadings, n, factor, n);
            driftSquares = _shape.HasDrift ? factor[^1] : 0;
            for (int a = 0; a < n; a++)
            {
                factor[a * (n + 1)] += 1 + (ridge * factor[a * (n + 1)]);
            }

            if (algebra.Cholesky(n, factor, Math.Max(n, 1)))
            {
                break;
            }

            if (ridge > 1e-10)
            {
                return false;
            }
        }

        Invert(factor, n, inverse);
        double logRoot = 0.5 * logUniquenesses;
        for (int a = 0; a < WhitenedPlanes(_shape); a++)
        {
            logRoot += Math.Log(factor[(a * n) + a]);
            WriteReduction(a, inverse.Slice(a * n, n), factorSkewness);
        }

        _values[0] = Math.Log(parameters.Weight(k)) - logRoot;
        _values[1] = observed;
        FillFactors(factor, inverse, factorSkewness);
        if (_shape.HasDrift)
        {
            for (int a = 0; a < n; a++)
            {
                Reduction[(q * n) + a] = factor[^1] * inverse[(q * n) + a];
                driftSquares -= a < q ? factor[(a * n) + q] * factor[(a * n) + q] : 0;
            }

            Scale[0] = Math.Max(driftSquares, 0);
        }
        else
        {
            FillSkewing(inverse, factorSkewness, scratch.Take(n));
        }

        if (!double.IsFinite(LogConstant))
        {
            return false;
        }

        _shape.Law.Prepare(Describe(parameters.Tail(k)), Plan);
        return true;
    }

    private static int LiftOffset(ModelShape shape) => Header + (ReducedPlanes(shape) * shape.Columns);

    private static int PlanOffset(ModelShape shape) =>
        LiftOffset(shape) + (shape.Factors * (shape.Latent + shape.Factors)) + (shape.Hidden * shape.Hidden);

    /// <summary>Inverts a column-major lower factor into a row-major one.</summary>
    private static void Invert(ReadOnlySpan<double> factor, int n, Span<double> inverse)
    {
        for (int a = 0; a < n; a++)
        {
            double reciprocal = 1 / factor[(a * n) + a];
            inverse[(a * n) + a] = reciprocal;
            for (int b = 0; b < a; b++)
            {
                double sum = 0;
                for (int i = b; i < a; i++)
                {
                    sum -= factor[(i * n) + a] * inverse[(i * n) + b];
                }

                inverse[(a * n) + b] = sum * reciprocal;
            }
        }
    }

    /// <summary>Writes the product of a row of R⁻¹ with the map from t to the projection on all of L'.</summary>
    private void WriteReduction(int row, ReadOnlySpan<double> entries, ReadOnlySpan<double> factorSkewness)
    {
        int q = _shape.Factors, columns = _shape.Columns;
        Span<double> target = Reduction.Slice(row * columns, columns);
        entries[..columns].CopyTo(target);
        for (int u = 0; u < _shape.FactorSkew; u++)
        {
            for (int a = 0; a < q; a++)
            {
                target[a] += entries[columns + u] * factorSkewness[(u * q) + a];
            }
        }
    }

    private void FillFactors(ReadOnlySpan<double> factor, ReadOnlySpan<double> inverse, ReadOnlySpan<double> factorSkewness)
    {
        int n = _shape.Latent, q = _shape.Factors;
        Span<double> lift = Lift, covariance = FactorCovariance;
        for (int a = 0; a < q; a++)
        {
            for (int b = 0; b < n; b++)
            {
                double sum = 0;
                for (int i = a; i < q; i++)
                {
                    sum += inverse[(i * n) + a] * (b < q ? inverse[(i * n) + b] : factor[(i * n) + b]);
                }

                double direct = b < _shape.Columns ? 0 : factorSkewness[((b - _shape.Columns) * q) + a];
                lift[(a * n) + b] = b < q ? inverse[(b * n) + a] : direct - sum;
                if (b < q)
                {
                    covariance[(a * q) + b] = sum;
                }
            }
        }
    }

    /// <summary>Λ and the map from t to c, which are the rows of P⁻¹ that belong to V.</summary>
    private void FillSkewing(ReadOnlySpan<double> inverse, ReadOnlySpan<double> factorSkewness, Span<double> row)
    {
        int n = _shape.Latent, q = _shape.Factors, m = _shape.Hidden;
        for (int u = 0; u < m; u++)
        {
            for (int b = 0; b < n; b++)
            {
                row[b] = 0;
                for (int i = q + u; i < n; i++)
                {
                    row[b] += inverse[(i * n) + q + u] * inverse[(i * n) + b];
                }
            }

            WriteReduction(n + u, row, factorSkewness);
            row.Slice(q, m).CopyTo(Scale[(u * m)..]);
        }
    }
}
