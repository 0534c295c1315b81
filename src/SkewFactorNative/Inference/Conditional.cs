using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Inference;

/// <summary>
/// The small matrices that turn a row's projection t = LᵀD⁻¹e into the law of its latent variables, for one component and
/// one set of observed variables. All come from the Cholesky factor R of their precision P = TᵀT + LᵀD⁻¹L, and are row-major.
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

    /// <summary>Takes t to w = R⁻¹t, whose squares come off the distance, and then to the tail law's location.</summary>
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
    /// <param name="expectedRows">How many rows will use the result.</param>
    /// <param name="algebra">The back end.</param>
    public bool Prepare(
        Parameters parameters, int k, ReadOnlySpan<double> precisions, int observed, double logUniquenesses, int expectedRows, LinearAlgebra algebra)
    {
        int n = _shape.Latent, q = _shape.Factors;
        using Scratch scratch = Scratch.Open();
        Span<double> factor = scratch.Take(n * n), inverse = scratch.TakeZeroed(n * n);

        // Where LᵀD⁻¹L swamps the prior's identity, rounding can cost P its definiteness. A relative ridge restores it.
        double driftSquares = 0;
        for (double ridge = 0; ; ridge = Math.Max(1e-15, 100 * ridge))
        {
            factor.Clear();
            PlaneMath.Gram(precisions, parameters.Loadings(k), _shape.Columns, factor, n);
            driftSquares = _shape.HasDrift ? factor[^1] : 0;
            AddPrior(parameters.FactorSkewness(k), ridge, factor);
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
            inverse.Slice(a * n, _shape.Columns).CopyTo(Reduction[(a * _shape.Columns)..]);
        }

        _values[0] = Math.Log(parameters.Weight(k)) - logRoot;
        _values[1] = observed;
        FillFactors(factor, inverse);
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
            FillSkewing(inverse);
        }

        if (!double.IsFinite(LogConstant))
        {
            return false;
        }

        _shape.Law.Prepare(Describe(parameters.Tail(k)), expectedRows, Plan);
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

    /// <summary>Adds TᵀT to the lower triangle.</summary>
    private void AddPrior(ReadOnlySpan<double> factorSkewness, double ridge, Span<double> precision)
    {
        int n = _shape.Latent, q = _shape.Factors, first = _shape.Columns;
        for (int u = 0; u < _shape.FactorSkew; u++)
        {
            for (int a = 0; a < q; a++)
            {
                double skewness = factorSkewness[(u * q) + a];
                precision[(a * n) + first + u] = -skewness;
                for (int v = 0; v <= u; v++)
                {
                    precision[((first + v) * n) + first + u] += skewness * factorSkewness[(v * q) + a];
                }
            }
        }

        for (int a = 0; a < n; a++)
        {
            precision[(a * n) + a] += 1 + (ridge * precision[(a * n) + a]);
        }
    }

    private void FillFactors(ReadOnlySpan<double> factor, ReadOnlySpan<double> inverse)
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

                lift[(a * n) + b] = b < q ? inverse[(b * n) + a] : -sum;
                if (b < q)
                {
                    covariance[(a * q) + b] = sum;
                }
            }
        }
    }

    /// <summary>Λ and the map from t to c, which are the rows of P⁻¹ that belong to V.</summary>
    private void FillSkewing(ReadOnlySpan<double> inverse)
    {
        int n = _shape.Latent, q = _shape.Factors, m = _shape.Hidden, columns = _shape.Columns;
        Span<double> location = Reduction[(n * columns)..], scale = Scale;
        for (int u = 0; u < m; u++)
        {
            for (int b = 0; b < n; b++)
            {
                double sum = 0;
                for (int i = q + u; i < n; i++)
                {
                    sum += inverse[(i * n) + q + u] * inverse[(i * n) + b];
                }

                if (b < columns)
                {
                    location[(u * columns) + b] = sum;
                }

                if (b >= q)
                {
                    scale[(u * m) + b - q] = sum;
                }
            }
        }
    }
}
