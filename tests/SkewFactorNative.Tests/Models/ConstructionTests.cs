using static SkewFactorNative.Tests.Models.ExampleModels;

namespace SkewFactorNative.Tests.Models;

public sealed class ConstructionTests
{
    private static readonly double[,] s_column = { { 1 }, { 2 } };

    [Fact]
    public void TailsAreComparedByValueAndShowOnlyTheirOwnParameters()
    {
        Tail tail = Tail.Contaminated(0.1, 4);

        Assert.Equal(tail, Tail.Contaminated(0.1, 4));
        Assert.Equal(tail.GetHashCode(), Tail.Contaminated(0.1, 4).GetHashCode());
        Assert.NotEqual(Tail.Slash(3), Tail.StudentT(3));
        Assert.Equal<double?>([null, 0.1, 4, null, null, null], [tail.Nu, tail.Fraction, tail.Inflation, tail.Lambda, tail.Omega, tail.Shape]);
        Assert.Equal("contaminated (fraction = 0.1, inflation = 4)", tail.ToString());
        Assert.All(Enum.GetValues<TailFamily>(), family => Assert.Equal(family, Tail.ParseFamily(Tail.GetFamilyName(family))));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-2e6)]
    public void TailParametersOutOfRangeAreRefused(double value)
    {
        AssertRefused("nu", () => Tail.StudentT(value));
        AssertRefused("nu", () => Tail.Slash(value));
        AssertRefused("fraction", () => Tail.Contaminated(value, 2));
        AssertRefused("inflation", () => Tail.Contaminated(0.5, value));
        AssertRefused("lambda", () => Tail.Hyperbolic(value, 1));
        AssertRefused("omega", () => Tail.Hyperbolic(1, value));
        AssertRefused("shape", () => Tail.VarianceGamma(value));
    }

    [Fact]
    public void AComponentCopiesItsParametersRowByRow()
    {
        double[] location = [1, 2];
        double[,] loadings = { { 1, 2, 3 }, { 4, 5, 6 } };
        MixtureComponent component = new(1, location, loadings, [1, 1], Tail.Normal);
        location[0] = loadings[0, 0] = 9;

        Assert.Equal([1, 2], component.Location.ToArray());
        Assert.Equal([1, 2, 3, 4, 5, 6], component.Loadings.ToArray());
        Assert.Empty(component.Drift);
    }

    [Fact]
    public void BadComponentsAreRefused()
    {
        Tail t = Tail.StudentT(4);
        AssertRefused("'weight'", () => new MixtureComponent(0, [0, 0], s_column, [1, 1], t));
        AssertRefused("'location'", () => new MixtureComponent(1, [], new double[0, 1], [], t));
        AssertRefused("value 2 is NaN", () => new MixtureComponent(1, [0, double.NaN], s_column, [1, 1], t));
        AssertRefused("'loadings' must have one row", () => new MixtureComponent(1, [0, 0], new double[1, 2], [1, 1], t));
        AssertRefused("variable 2 has 1E+200", () => new MixtureComponent(1, [0, 0], new[,] { { 1 }, { 1e200 } }, [1, 1], t));
        AssertRefused("'uniquenesses' must have one value", () => new MixtureComponent(1, [0, 0], s_column, [1], t));
        AssertRefused("value 1 is 0", () => new MixtureComponent(1, [0, 0], s_column, [0, 1], t));
        AssertRefused("one row for each factor", () => new MixtureComponent(1, [0, 0], s_column, [1, 1], t, s_column));
        AssertRefused("at most 8", () => new MixtureComponent(1, [0, 0], s_column, [1, 1], t, errorSkewness: new double[2, 9]));
        AssertRefused("combined", () => new MixtureComponent(1, [0, 0], s_column, [1, 1], t, errorSkewness: s_column, drift: [1, 1]));
        AssertRefused("Drift goes only", () => new MixtureComponent(1, [0, 0], s_column, [1, 1], Tail.Normal, drift: [1, 1]));
        AssertRefused("only with t", () => new MixtureComponent(1, [0, 0], s_column, [1, 1], Tail.Slash(2), diagonalSkewness: [1, 1]));
    }

    [Fact]
    public void BadMixturesAreRefused()
    {
        MixtureComponent half = Simple(0.5, Tail.Normal);
        AssertRefused("from 1 to", () => new SkewFactorModel([]));
        AssertRefused("Component 2 is null", () => new SkewFactorModel([half, null!]));
        AssertRefused("sum to 0.5", () => new SkewFactorModel([half]));
        AssertRefused("component 2 has 2 variables and the form mtfa", () => new SkewFactorModel([half, Simple(0.5, Tail.StudentT(3))]));
        AssertRefused("has 1 names", () => new SkewFactorModel([half, half], ["a"]));
        AssertRefused("named 'a'", () => new SkewFactorModel([half, half], ["a", "a"]));
        AssertRefused("variable 2", () => new SkewFactorModel([half, half], ["a", "\ud800"]));
        AssertRefused("'classNames'", () => new SkewFactorModel([half, half], classNames: ["a"]));
    }

    [Fact]
    public void RoundedWeightsAreKeptAsGiven()
    {
        SkewFactorModel model = new(Enumerable.Repeat(Simple(0.333333, Tail.Normal), 3));

        Assert.All(model.Components, component => Assert.Equal(0.333333, component.Weight));
        Assert.Equal(["x1", "x2"], model.Variables);
        Assert.Empty(model.ClassNames);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void AGivenModelMayHaveNoFactorsOrMoreThanVariables(int factors)
    {
        ModelSpec spec = ModelSpec.SkewErrors(2, factors);
        Assert.Equal(spec, Random(spec, 2).Spec);
    }

    private static MixtureComponent Simple(double weight, Tail tail) => new(weight, [0, 0], s_column, [1, 1], tail);
}
