using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SkewFactorNative.Tests.Models;

namespace SkewFactorNative.Tests.Sampling;

public sealed class MomentTests
{
    private const int Rows = 40_000;

    [Theory]
    [MemberData(nameof(ExampleModels.Families), MemberType = typeof(ExampleModels))]
    public void SampleMomentsMatchTheStatedOnes(string name, TailFamily tail)
    {
        SkewFactorModel model = ExampleModels.Random(ModelSpec.Named(name, 1, 2, name == "sf" ? 2 : null, name == "se" ? 2 : null, tail), 3);
        MixtureComponent component = model.Components[0];

        AssertMoments(model.Sample(Rows, seed: 4), component.GetMean(), component.GetCovariance());
        Assert.Equal(Matrix<double>.Build.DenseOfArray(component.GetCovariance()).Diagonal(), component.GetVariances());
    }

    [Fact]
    public void TheSkewNormalHasItsTextbookMoments()
    {
        // Scale 5 and δ = 3/5.
        MixtureComponent component = new(1, [1], new double[1, 0], [16], Tail.Normal, errorSkewness: new double[,] { { 3 } });

        Assert.Equal(1 + (5 * 0.6 * Math.Sqrt(2 / Math.PI)), component.GetMean()[0], 1e-14);
        Assert.Equal(25 * (1 - (2 * 0.36 / Math.PI)), component.GetVariances()[0], 1e-13);
    }

    [Theory]
    [InlineData(TailFamily.Normal)]
    [InlineData(TailFamily.StudentT)]
    [InlineData(TailFamily.Hyperbolic)]
    public void NormalisedFactorsHaveMeanZeroAndUnitCovariance(TailFamily tail)
    {
        // With B = I and next to no error, a row is its own factors.
        double[,] skewness = { { 2, -1 }, { 0.5, 3 } };
        MixtureComponent component = new(
            1, [0, 0], new double[,] { { 1, 0 }, { 0, 1 } }, [1e-8, 1e-8], ExampleModels.ModerateTail(tail), skewness);
        NormalizedFactors normalized = component.GetNormalizedFactors();

        double[][] scores = [.. new SkewFactorModel([component]).Sample(Rows, seed: 6).Select(normalized.Normalize)];

        AssertMoments(scores, [0, 0], new double[,] { { 1, 0 }, { 0, 1 } });
    }

    [Theory]
    [InlineData("sf", 3)]
    [InlineData("mtfa", 3)]
    [InlineData("mtfa", 0)]
    public void NormalisedLoadingsDescribeTheSameRows(string name, int factors)
    {
        MixtureComponent component = ExampleModels.Random(ModelSpec.Named(name, 1, factors, name == "sf" ? 2 : 0), 5).Components[0];
        NormalizedFactors normalized = component.GetNormalizedFactors();
        double[,] covariance = component.GetCovariance();
        double scaleMean = 14.5 / 12.5;
        int r = component.FactorSkewness.Length / Math.Max(factors, 1);

        for (int i = 0; i < 5; i++)
        {
            Assert.Equal(component.GetMean()[i], normalized.Location[i], 1e-12);
            for (int j = 0; j < 5; j++)
            {
                double common = Sum(k => normalized.Loadings[(i * factors) + k] * normalized.Loadings[(j * factors) + k]);
                Assert.Equal(covariance[i, j], common + (i == j ? scaleMean * component.Uniquenesses[i] : 0), 1e-11);
            }

            for (int u = 0; u < r; u++)
            {
                Assert.Equal(
                    Sum(k => component.Loadings[(i * factors) + k] * component.FactorSkewness[(k * r) + u]),
                    Sum(k => normalized.Loadings[(i * factors) + k] * normalized.FactorSkewness[(k * r) + u]),
                    1e-12);
            }
        }

        double Sum(Func<int, double> term) => Enumerable.Range(0, factors).Sum(term);
    }

    [Theory]
    [InlineData("sfe", TailFamily.StudentT, 1, false, false, false)]
    [InlineData("sfe", TailFamily.StudentT, 2, true, false, false)]
    [InlineData("sfe", TailFamily.StudentT, 2.1, true, true, true)]
    [InlineData("mtfa", TailFamily.StudentT, 1, false, false, false)]
    [InlineData("umstfa", TailFamily.StudentT, 1.5, true, false, false)]
    [InlineData("mghstfa", TailFamily.StudentT, 2, false, false, false)]
    [InlineData("mghstfa", TailFamily.StudentT, 4, true, false, true)]
    [InlineData("mghstfa", TailFamily.StudentT, 4.1, true, true, true)]
    [InlineData("se", TailFamily.Slash, 0.5, false, false, false)]
    [InlineData("se", TailFamily.Slash, 1, true, false, false)]
    [InlineData("se", TailFamily.Slash, 1.1, true, true, true)]
    public void HeavyTailsSayWhichMomentsExist(string name, TailFamily tail, double nu, bool hasMean, bool hasCovariance, bool hasFactors)
    {
        MixtureComponent component = ExampleModels.Random(ModelSpec.Named(name, 1, 1, tail: tail), 3, Tail.From(tail, [nu])).Components[0];

        Assert.Equal((hasMean, hasCovariance, hasFactors), (component.HasMean, component.HasCovariance, component.HasNormalizedFactors));
        AssertExists(hasMean, component.GetMean);
        AssertExists(hasCovariance, component.GetVariances);
        AssertExists(hasCovariance, () => component.GetCovariance().Cast<double>());
        AssertExists(hasFactors, () => component.GetNormalizedFactors().Loadings);
    }

    [Fact]
    public void ADriftOfZeroNeedsNoMoreThanTheSymmetricModel()
    {
        MixtureComponent component = new(1, [7], new double[1, 0], [2], Tail.StudentT(3), drift: [0]);

        Assert.Equal(7, component.GetMean()[0]);
        Assert.Equal(6, component.GetVariances()[0], 1e-12);
    }

    [Fact]
    public void AWideComponentGivesVariancesButRefusesItsCovariance()
    {
        MixtureComponent component = ExampleModels.Random(ModelSpec.SkewErrors(1, 1), 50_000).Components[0];

        Assert.Equal(50_000, component.GetVariances().Length);
        Assert.Throws<InsufficientMemoryException>(component.GetCovariance);
    }

    [Fact]
    public void ACovarianceBeyondTheRangeOfADoubleIsRefused()
    {
        double[,] loadings = { { 1e160, 1e160 }, { 1e160, -1e160 } };
        MixtureComponent component = new(1, [0, 0], loadings, [1e300, 1e300], Tail.Normal);

        Assert.Contains("variable 1", Assert.Throws<OverflowException>(component.GetVariances).Message);
        Assert.Throws<OverflowException>(component.GetCovariance);
    }

    private static void AssertExists(bool exists, Func<IEnumerable<double>> moment)
    {
        if (exists)
        {
            Assert.All(moment(), value => Assert.True(double.IsFinite(value)));
        }
        else
        {
            Assert.Contains("too heavy", Assert.Throws<InvalidOperationException>(moment).Message);
        }
    }

    private static void AssertMoments(double[][] rows, double[] mean, double[,] covariance)
    {
        for (int i = 0; i < mean.Length; i++)
        {
            AssertMean(mean[i], rows.Select(row => row[i]));
            for (int j = 0; j <= i; j++)
            {
                AssertMean(covariance[j, i], rows.Select(row => (row[i] - mean[i]) * (row[j] - mean[j])));
            }
        }
    }

    /// <summary>Within four standard errors.</summary>
    private static void AssertMean(double expected, IEnumerable<double> values)
    {
        (double mean, double deviation) = values.MeanStandardDeviation();
        Assert.Equal(expected, mean, 4 * deviation / Math.Sqrt(Rows));
    }
}
