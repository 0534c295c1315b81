using SkewFactorNative.Numerics;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>Simulated rows from a model with random parameters, the same in every run.</summary>
/// <param name="Model">The model's name, as <see cref="ModelSpec.Named"/> takes it.</param>
/// <param name="Rows">n.</param>
/// <param name="Variables">p.</param>
/// <param name="Factors">q.</param>
/// <param name="Overlapping">
/// Whether the clusters differ only in location, about two error standard deviations apart. If not, they have their own loadings
/// and lie so far apart that every posterior is 0 or 1.
/// </param>
/// <param name="Tails">The tails, or null for the model's own.</param>
internal sealed record Workload(string Model, int Rows, int Variables, int Factors, bool Overlapping = false, TailFamily? Tails = null)
{
    public const int Components = 4;

    /// <summary>g.</summary>
    public int Groups { get; init; } = Components;

    /// <summary>The standard deviation of the clusters' locations in each variable, if they are not <see cref="Overlapping"/>.</summary>
    public double Spread { get; init; } = 5;

    /// <summary>The standard deviation of the entries of Δ0.</summary>
    public double FactorSkewness { get; init; } = 1;

    /// <summary>Seeds the parameters, together with the next number.</summary>
    public int Seed { get; init; } = 7;

    public string Clusters => Overlapping ? "overlapping" : "separated";

    /// <summary>Many rows of moderate width.</summary>
    public static Workload Tall(BenchContext context) => new("se", context.Pick(600, 20_000), context.Pick(20, 100), 5);

    /// <summary>Rows so wide that the projections are nearly all of a pass.</summary>
    public static Workload Wide(BenchContext context) => new("se", context.Pick(400, 5_000), context.Pick(60, 2_000), 8);

    public Workload[] SeparatedAndOverlapping() => [this with { Overlapping = false }, this with { Overlapping = true }];

    public string Describe() => $"n = {Rows:N0}, p = {Variables:N0}, g = {Groups}, q = {Factors}";

    public ModelSpec CreateSpec() => ModelSpec.Named(Model, Groups, Factors, tail: Tails);

    public SkewFactorModel CreateModel() => new(Enumerable.Range(0, Groups).Select(CreateComponent));

    /// <summary>Draws the rows, one after another. Another seed gives held-out rows.</summary>
    public double[] Sample(long seed = 1)
    {
        double[] rows = new double[Rows * Variables];
        CreateModel().Sample(rows, Span<int>.Empty, seed);
        return rows;
    }

    private static Tail TypicalTail(TailFamily family) => family switch
    {
        TailFamily.StudentT => Tail.StudentT(6.5),
        TailFamily.Slash => Tail.Slash(3),
        TailFamily.Contaminated => Tail.Contaminated(0.1, 5),
        TailFamily.Hyperbolic => Tail.Hyperbolic(-0.7, 2),
        TailFamily.VarianceGamma => Tail.VarianceGamma(3),
        _ => Tail.Normal,
    };

    private MixtureComponent CreateComponent(int index)
    {
        ModelSpec spec = CreateSpec();
        RandomSource own = new(Seed, stream: index), shape = new(Seed + 1, stream: Overlapping ? 0 : index);
        double[] Vector(Func<double> draw) => [.. Enumerable.Range(0, Variables).Select(_ => draw())];
        double[,] Matrix(int rows, int columns, double scale = 1)
        {
            double[,] matrix = new double[rows, columns];
            for (int i = 0; i < matrix.Length; i++)
            {
                matrix[i / columns, i % columns] = scale * shape.NextNormal();
            }

            return matrix;
        }

        double spread = Overlapping ? Math.Sqrt(2.0 / Variables) : Spread;
        return new MixtureComponent(
            1.0 / Groups,
            Vector(() => spread * own.NextNormal()),
            Matrix(Variables, Factors),
            Vector(() => 0.5 + shape.NextDouble()),
            TypicalTail(spec.TailFamily),
            spec.Skewness is Skewness.Factors or Skewness.FactorsAndErrors ? Matrix(Factors, spec.FactorSkew, FactorSkewness) : null,
            spec.Skewness is Skewness.Errors or Skewness.FactorsAndErrors ? Matrix(Variables, spec.ErrorSkew) : null,
            spec.Skewness is Skewness.Diagonal ? Vector(() => shape.NextNormal()) : null,
            spec.Skewness is Skewness.Drift ? Vector(() => 0.3 * shape.NextNormal()) : null);
    }
}
