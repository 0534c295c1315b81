using SkewFactorNative.Numerics;

namespace SkewFactorNative.Tests.Models;

/// <summary>Models with seeded random parameters, for every kind of skewness and every tail.</summary>
internal static class ExampleModels
{
    /// <summary>Each model name with each tail that it takes.</summary>
    public static TheoryData<string, TailFamily> Families()
    {
        TheoryData<string, TailFamily> families = new()
        {
            { "umstfa", TailFamily.StudentT },
            { "mghstfa", TailFamily.StudentT },
            { "mghfa", TailFamily.Hyperbolic },
            { "mvgfa", TailFamily.VarianceGamma },
        };
        foreach (TailFamily tail in Enum.GetValues<TailFamily>())
        {
            foreach (string name in (string[])["symmetric", "se", "sf", "sfe"])
            {
                families.Add(name, tail);
            }
        }

        return families;
    }

    /// <summary>A tail light enough that sample covariances settle, with drift too.</summary>
    public static Tail ModerateTail(TailFamily family) => family switch
    {
        TailFamily.StudentT => Tail.StudentT(14.5),
        TailFamily.Slash => Tail.Slash(4.5),
        TailFamily.Contaminated => Tail.Contaminated(0.2, 6),
        TailFamily.Hyperbolic => Tail.Hyperbolic(-0.8, 1.3),
        TailFamily.VarianceGamma => Tail.VarianceGamma(2.7),
        _ => Tail.Normal,
    };

    public static SkewFactorModel Random(ModelSpec spec, int variables, Tail? tail = null, long seed = 1)
    {
        RandomSource random = new(seed);
        int g = spec.Components;
        return new SkewFactorModel(Enumerable.Range(1, g).Select(i => new MixtureComponent(
            2.0 * i / (g * (g + 1)),
            [.. Vector().Select(value => 3 * value)],
            Matrix(variables, spec.Factors),
            [.. Vector().Select(value => Math.Exp(value / 2))],
            tail ?? ModerateTail(spec.TailFamily),
            Matrix(spec.Factors, spec.FactorSkew),
            Matrix(variables, spec.ErrorSkew),
            spec.Skewness == Skewness.Diagonal ? Vector() : null,
            spec.Skewness == Skewness.Drift ? Vector() : null)));

        double[] Vector() => [.. Matrix(variables, 1).Cast<double>()];

        double[,] Matrix(int rows, int columns)
        {
            double[,] matrix = new double[rows, columns];
            for (int i = 0; i < matrix.Length; i++)
            {
                matrix[i / columns, i % columns] = random.NextNormal();
            }

            return matrix;
        }
    }

    /// <summary>Checks that an action is refused with a message that gives the reason.</summary>
    public static void AssertRefused(string reason, Func<object> action) =>
        Assert.Contains(reason, Assert.ThrowsAny<ArgumentException>(action).Message);
}
