using SkewFactorNative.Tests.Models;

namespace SkewFactorNative.Tests.Sampling;

public sealed class SampleTests
{
    private readonly SkewFactorModel _model = ExampleModels.Random(ModelSpec.SkewFactorsAndErrors(3, 2), 4);

    [Fact]
    public void ARowDependsOnTheSeedAndItsPositionAlone()
    {
        double[][] whole = _model.Sample(50, seed: 9);
        double[] piece = new double[20 * 4];
        _model.Sample(piece, null, seed: 9, firstRow: 30);

        Assert.Equal(whole[30..].SelectMany(row => row), piece);
        Assert.NotEqual(whole[0], _model.Sample(1, seed: 10)[0]);
    }

    [Fact]
    public void ComponentsComeInProportionAndOwnTheirRows()
    {
        const int Rows = 30_000;
        double[] cells = new double[Rows * 4];
        int[] components = new int[Rows];
        _model.Sample(cells, components, seed: 1);

        Assert.All(_model.Components, (component, i) =>
        {
            double[] first = [.. Enumerable.Range(0, Rows).Where(row => components[row] == i).Select(row => cells[4 * row])];
            Assert.Equal(component.Weight, (double)first.Length / Rows, 0.01);
            Assert.Equal(component.GetMean()[0], first.Average(), 4 * Math.Sqrt(component.GetVariances()[0] / first.Length));
        });
    }

    [Fact]
    public void SamplingIntoTheCallersMemoryAllocatesNothing()
    {
        double[] cells = new double[400];
        _model.Sample(cells, null, seed: 1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        _model.Sample(cells, null, seed: 2);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void CellsAreFiniteAtTheLimitsOfEveryParameter()
    {
        Tail[] drifting =
        [
            Tail.StudentT(1e-3), Tail.StudentT(1e12), Tail.VarianceGamma(1e-3), Tail.VarianceGamma(1e12), Tail.Hyperbolic(0, 1e-12),
            Tail.Hyperbolic(1e6, 1e-12), Tail.Hyperbolic(-1e6, 1e-12), Tail.Hyperbolic(1e6, 1e12),
        ];
        double[,] loadings = { { 1e179 }, { -1e-121 } };
        IEnumerable<MixtureComponent> components = drifting
            .Select(tail => new MixtureComponent(1, [1e300, 0], loadings, [1e300, 1e-300], tail, drift: [-1e179, 0]))
            .Concat(drifting.Append(Tail.Slash(1e-3)).Append(Tail.Contaminated(0.5, 1e12))
                .Select(tail => new MixtureComponent(1, [1e300, 0], loadings, [1e300, 1e-300], tail, new[,] { { 10.0 } })));

        Assert.All(components, component => Assert.DoesNotContain(
            new SkewFactorModel([component]).Sample(500, 1).SelectMany(row => row), cell => !double.IsFinite(cell)));
    }

    [Fact]
    public void WrongDestinationsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => _model.Sample(new double[5], null, 1));
        Assert.Throws<ArgumentException>(() => _model.Sample(new double[8], new int[3], 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => _model.Sample(new double[8], null, 1, -1));
        Assert.Throws<ArgumentOutOfRangeException>(() => _model.Sample(-1, 1));
        Assert.Empty(_model.Sample(0, 1));
    }
}
