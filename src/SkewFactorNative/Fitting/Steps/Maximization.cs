using SkewFactorNative.Inference;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Kernels.Blas;

namespace SkewFactorNative.Fitting.Steps;

/// <summary>Which parameters an M-step updates.</summary>
internal enum StepKind
{
    /// <summary>All of them, from one E-step.</summary>
    Joint,

    /// <summary>All of them, and then the law of the latent variables as well. Clipping to the floor can make this one descend.</summary>
    Expanded,

    /// <summary>AECM's first cycle: the weights, the tail and μ, with Δ1 too where the factors are symmetric.</summary>
    FirstCycle,

    /// <summary>AECM's second cycle: B and D, with all the skewness too where the factors are skewed.</summary>
    SecondCycle,
}

/// <summary>The M-steps: each maximises the expected complete-data log-likelihood over some of the parameters.</summary>
internal static class Maximization
{
    /// <summary>A component that loses all its rows keeps this weight, so that its logarithm stays finite.</summary>
    public const double SmallestWeight = 1e-14;

    /// <summary>Updates, in place, the parameters at which the sums were taken.</summary>
    public static void Step(StepKind kind, Parameters parameters, Statistics sums, in TailLimits limits, FitSettings settings)
    {
        ModelShape shape = parameters.Shape;
        using Scratch scratch = Scratch.Open();
        Planes squares = scratch.TakePlanes(shape.Components, shape.Stride);
        for (int k = 0; k < shape.Components; k++)
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            UpdateCoefficients(kind, parameters, sums, k, squares[k], settings.Algebra);
        }

        if (kind != StepKind.FirstCycle)
        {
            UpdateUniquenesses(parameters, sums, squares);
        }

        // Rescaling τ rescales D, which shared uniquenesses can follow only if the tail is shared too.
        bool expandTail = kind == StepKind.Expanded && (shape.SharesTail || !shape.SharesUniquenesses);
        for (int k = 0; k < shape.Components; k++)
        {
            settings.Cancellation.ThrowIfCancellationRequested();
            double scale = 1;
            TailSums tail = sums.TailSums(k);
            if (kind != StepKind.SecondCycle)
            {
                parameters.Weight(k) = Math.Max(sums.Weight(k) / sums.TotalWeight, SmallestWeight);
                if (shape.Spec.FixedTail is null && tail.Weight > SmallestWeight)
                {
                    scale = shape.Law.Maximize(tail, limits, expandTail, parameters.Tail(k));
                }
            }

            if (kind == StepKind.Expanded)
            {
                Expansion.Reduce(parameters, sums, k, scale, settings.Algebra);
            }
            else if (kind != StepKind.FirstCycle)
            {
                UpdateFactorSkewness(parameters, sums, k, settings.Algebra);
            }
        }

        Constraints.ApplyFloor(parameters, sums.Rows.Scales.Floors);
    }

    /// <summary>Solves the moments of some latent variables, named by their places in h, against the columns of a matrix.</summary>
    public static bool SolveLatent(Statistics sums, int k, scoped ReadOnlySpan<int> places, int columns, Span<double> values, LinearAlgebra algebra)
    {
        int n = places.Length, order = 1 + sums.Shape.Latent;
        using Scratch scratch = Scratch.Open();
        Span<double> matrix = scratch.Take(n * n), moments = sums.Moments(k);
        for (int a = 0; a < n; a++)
        {
            for (int b = 0; b < n; b++)
            {
                matrix[(a * n) + b] = moments[(places[a] * order) + places[b]];
            }
        }

        bool solvable = algebra.Cholesky(n, matrix, n);
        if (solvable)
        {
            algebra.SolveRight(columns, n, matrix, n, values, columns);
        }

        return solvable;
    }

    private static void UpdateCoefficients(StepKind kind, Parameters parameters, Statistics sums, int k, Span<double> squares, LinearAlgebra algebra)
    {
        ModelShape shape = parameters.Shape;
        Free first = shape.FactorSkew == 0 ? Free.Location | Free.Skewness : Free.Location;
        Free free = kind == StepKind.FirstCycle ? first : kind == StepKind.SecondCycle ? Free.All & ~first : Free.All;
        using Scratch scratch = Scratch.Open();
        Planes products = scratch.TakePlanes(shape.Coefficients, shape.Stride), change = scratch.TakePlanes(shape.Coefficients, shape.Stride);
        Span<double> moments = scratch.Take(sums.Moments(k).Length);
        sums.Moments(k).CopyTo(moments);
        if (kind == StepKind.FirstCycle && !sums.HasMissing && !shape.IsDiagonal)
        {
            LeaveFactorsOut(shape, parameters.FactorSkewness(k), moments);
        }

        VariableRegression regression = new(sums, k, algebra);
        regression.Residuals(parameters, moments, products, squares);
        products.Values.CopyTo(change.Values);
        regression.Solve(free, change, parameters);
        PlaneMath.AddScaled(1, change.Values, parameters.Coefficients(k).Values);
        PlaneMath.AddProducts(-1, change, products, shape.Coefficients, squares);
    }

    /// <summary>With X integrated out, a row's mean holds Δ0 U0 in its place.</summary>
    private static void LeaveFactorsOut(ModelShape shape, ReadOnlySpan<double> factorSkewness, Span<double> moments)
    {
        int q = shape.Factors, order = 1 + shape.Latent;
        for (int column = 0; column <= shape.Columns; column++)
        {
            for (int a = 0; a < q; a++)
            {
                double sum = 0;
                for (int u = 0; u < shape.FactorSkew; u++)
                {
                    sum += factorSkewness[(u * q) + a] * moments[(column * order) + 1 + shape.Columns + u];
                }

                moments[(column * order) + 1 + a] = sum;
            }
        }
    }

    private static void UpdateUniquenesses(Parameters parameters, Statistics sums, Planes squares)
    {
        ModelShape shape = parameters.Shape;
        int group = shape.SharesUniquenesses ? shape.Components : 1;
        for (int first = 0; first < shape.Components; first += group)
        {
            Span<double> uniquenesses = parameters.Uniquenesses(first);
            for (int j = 0; j < shape.Variables; j++)
            {
                double sum = 0, observed = 0, all = 0;
                for (int k = first; k < first + group; k++)
                {
                    sum += squares.Values[(k * shape.Stride) + j];
                    observed += sums.ObservedWeight(k, j);
                    all += sums.Weight(k);
                }

                uniquenesses[j] = observed > 1e-8 * all ? sum / observed : uniquenesses[j];
            }

            for (int k = first + 1; k < first + group; k++)
            {
                uniquenesses.CopyTo(parameters.Uniquenesses(k));
            }
        }
    }

    /// <summary>Regresses X on U0.</summary>
    private static void UpdateFactorSkewness(Parameters parameters, Statistics sums, int k, LinearAlgebra algebra)
    {
        ModelShape shape = parameters.Shape;
        int q = shape.Factors, r = shape.FactorSkew;
        using Scratch scratch = Scratch.Open();
        Span<int> places = scratch.TakeIntegers(r);
        Span<double> skewness = scratch.Take(q * r);
        for (int u = 0; u < r; u++)
        {
            places[u] = 1 + shape.Columns + u;
            sums.Moments(k).Slice((places[u] * (1 + shape.Latent)) + 1, q).CopyTo(skewness[(u * q)..]);
        }

        if (r > 0 && SolveLatent(sums, k, places, q, skewness, algebra))
        {
            skewness.CopyTo(parameters.FactorSkewness(k));
        }
    }
}
