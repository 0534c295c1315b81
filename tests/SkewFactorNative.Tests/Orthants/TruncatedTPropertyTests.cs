using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace SkewFactorNative.Tests.Orthants;

public class TruncatedTPropertyTests
{
    [Fact]
    public void TheOrthantsAddUpToTheWholeLaw() => ForAll(24, largest: 6, size: 3, (_, location, scale, degrees) =>
    {
        int m = location.Length;
        double total = 0, mean = 0, product = 0;
        for (int orthant = 0; orthant < 1 << m; orthant++)
        {
            double[] signs = [.. Enumerable.Range(0, m).Select(i => 1.0 - (2 * ((orthant >> i) & 1)))];
            Truncation part = Truncation.Of([.. location.Zip(signs, (c, sign) => c * sign)], Draws.Rescaled(scale, signs), degrees);
            double probability = Math.Exp(part.LogProbability);
            total += probability;
            mean += probability * signs[0] * part.Mean[0];
            product += probability * signs[0] * signs[^1] * part.Second[m - 1];
        }

        double expected = (location[0] * location[^1]) + (scale[m - 1] / (1 - (2 / degrees)));
        Assert.Equal(1, total, 1e-10);
        Assert.Equal(location[0], mean, 1e-9);
        Assert.Equal(expected, product, 1e-8 * Math.Max(1, Math.Abs(expected)));
    });

    [Fact]
    public void PermutingAndRescalingChangeNothing() => ForAll(80, largest: 8, size: 15, (random, location, scale, degrees) =>
    {
        int m = location.Length;
        int[] order = [.. Enumerable.Range(0, m)];
        random.Shuffle(order);
        double[] factors = [.. order.Select(_ => Math.Exp(random.Between(-40, 40)))];
        double[] MoveVector(double[] vector) => [.. order.Select((from, i) => vector[from] * factors[i])];
        double[] MoveMatrix(double[] matrix) => Draws.Rescaled(Draws.Matrix(m, (i, j) => matrix[(order[i] * m) + order[j]]), factors);
        Truncation before = Truncation.Of(location, scale, degrees), after = Truncation.Of(MoveVector(location), MoveMatrix(scale), degrees);
        Assert.InRange(before.LogError(after), 0, 1e-10);
        Assert.InRange(new Truncation(0, MoveVector(before.Mean), MoveMatrix(before.Second)).EntryError(after), 0, 1e-6);
    });

    [Fact]
    public void LargeDegreesApproachTheNormal() => ForAll(24, largest: 8, size: 2, (_, location, scale, _) =>
    {
        Truncation normal = Truncation.Of(location, scale, double.PositiveInfinity);
        foreach (double degrees in (double[])[1e5, 1e9, 1e13, 1e17, 1e300])
        {
            Truncation t = Truncation.Of(location, scale, degrees);
            double gap = 10 * (1 - normal.LogProbability) / degrees;
            Assert.InRange(normal.LogError(t), 0, gap + 1e-11);
            Assert.InRange(normal.MomentError(t), 0, gap + 1e-7);
        }
    });

    [Fact]
    public void CovariancesArePositiveDefinite() => ForAll(60, largest: 8, size: 40, (_, location, scale, degrees) =>
    {
        int m = location.Length;
        Truncation result = Truncation.Of(location, scale, degrees);
        Matrix<double> relative =
            Matrix<double>.Build.Dense(m, m, (i, j) => (result.Second[(i * m) + j] / (result.Mean[i] * result.Mean[j])) - 1);
        Assert.All(result.Mean, mean => Assert.True(mean > 0));
        Assert.All(relative.Evd(Symmetricity.Symmetric).EigenValues, value => Assert.True(value.Real > 0));
    });

    [Fact]
    public void BarelyExistingMomentsComeWithTheRightProbability() => ForAll(400, largest: 3, size: 1e6, (random, location, scale, _) =>
    {
        double degrees = 2 + random.Pick(1e-12, 0.01, 0.3, 0.9), expected = TruncatedT.LogProbability(location, scale, degrees);
        Assert.InRange(Truncation.LogError(expected, Truncation.Of(location, scale, degrees).LogProbability), 0, 1e-10);
    });

    /// <summary>The coordinate is beyond doubt positive, so each method is checked against that of the dimension below.</summary>
    [Fact]
    public void ACoordinateThatIsAlwaysPositiveDropsOut() => ForAll(80, largest: 5, size: 10, (_, location, scale, degrees) =>
    {
        int m = location.Length;
        double[] wider = Draws.Matrix(m + 1, (i, j) => i < m && j < m ? scale[(i * m) + j] : i == j ? 1 : 0);
        double expected = TruncatedT.LogProbability(location, scale, degrees);
        Assert.InRange(Truncation.LogError(expected, TruncatedT.LogProbability([.. location, 1e30], wider, degrees)), 0, 1e-10);
    });

    /// <summary>CsCheck fixes the seed of its first case only, so that case draws all the others.</summary>
    private static void ForAll(int cases, int largest, double size, Action<Random, double[], double[], double> check) =>
        Gen.Int.Array[cases].Sample(
            seeds =>
            {
                foreach (Random random in seeds.Select(seed => new Random(seed)))
                {
                    int m = random.Next(1, largest + 1);
                    double degrees = random.Pick(2.05, 3.4, 4, 9.3, 50, 5010, double.PositiveInfinity);
                    check(random, random.Limits(m, size * random.NextDouble()), random.Correlations(m, m, random.Pick(0.05, 1)), degrees);
                }
            },
            seed: "0N0XIzNsQ0O2",
            iter: 1,
            threads: 1);
}
