namespace SkewFactorNative.Tests.Orthants;

public class TruncatedTContractTests
{
    [Theory]
    [InlineData(new double[] { }, new double[] { }, 5, "from 1 to 8")]
    [InlineData(new double[] { 0, 0, 0, 0, 0, 0, 0, 0, 0 }, new double[] { 1 }, 5, "from 1 to 8")]
    [InlineData(new double[] { 0, 0 }, new double[] { 1, 0, 1 }, 5, "2 × 2")]
    [InlineData(new[] { double.NaN }, new double[] { 1 }, 5, "NaN")]
    [InlineData(new[] { double.NegativeInfinity }, new double[] { 1 }, 5, "finite")]
    [InlineData(new double[] { 0 }, new[] { double.NaN }, 5, "NaN")]
    [InlineData(new double[] { 0, 0 }, new[] { 1, double.NaN, double.NaN, 1 }, 5, "NaN")]
    [InlineData(new double[] { 0, 0 }, new[] { 1, double.PositiveInfinity, double.PositiveInfinity, 1 }, 5, "finite")]
    [InlineData(new double[] { 0, 0 }, new[] { 1, 0.5, 0, 1 }, 5, "symmetric")]
    [InlineData(new double[] { 0 }, new double[] { 0 }, 5, "positive definite")]
    [InlineData(new double[] { 0, 0 }, new double[] { 1, 1, 1, 1 }, 5, "positive definite")]
    [InlineData(new double[] { 0, 0 }, new[] { 1e-200, 1e300, 1e300, 1e-200 }, 5, "positive definite")]
    [InlineData(new double[] { 0, 0, 0 }, new[] { 1, -0.6, -0.6, -0.6, 1, -0.6, -0.6, -0.6, 1 }, 5, "positive definite")]
    [InlineData(new double[] { 0 }, new[] { 1e-250 }, 5, "unit")]
    [InlineData(new[] { -1e200 }, new double[] { 1 }, 5, "too far out")]
    [InlineData(new double[] { 0 }, new double[] { 1 }, double.NaN, "degrees of freedom")]
    [InlineData(new double[] { 0 }, new double[] { 1 }, 0, "degrees of freedom")]
    public void BadArgumentsAreNamedAndNothingIsWritten(double[] location, double[] scale, double degrees, string cause)
    {
        double[] mean = new double[9], second = new double[81];
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => TruncatedT.Moments(location, scale, degrees, mean, second)).Message);
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => TruncatedT.LogProbability(location, scale, degrees)).Message);
        Assert.All(mean.Concat(second), value => Assert.Equal(0, value));
    }

    [Fact]
    public void MomentsNeedMoreThanTwoDegrees() =>
        Assert.Contains("more than 2", Assert.Throws<ArgumentException>(() => Truncation.Of([0], [1], 2)).Message);

    [Fact]
    public void ResultsNeedRoomOfTheirOwn()
    {
        double[] identity = Draws.Equicorrelated(2, 0), four = new double[4];
        Assert.Contains("room", Assert.Throws<ArgumentException>(() => TruncatedT.Moments([0, 0], identity, 5, four, new double[3])).Message);
        Assert.Contains("overlap", Assert.Throws<ArgumentException>(() => TruncatedT.Moments([0, 0], identity, 5, four, four)).Message);
    }

    [Fact]
    public void AnOrthantLostInRoundingIsRefused()
    {
        double[] scale = Draws.Equicorrelated(8, -(1 - 1e-7) / 7);
        Assert.Contains("singular", Assert.Throws<ArgumentException>(() => Truncation.Of(new double[8], scale, 5)).Message);
        Assert.Contains("singular", Assert.Throws<ArgumentException>(() => TruncatedT.LogProbability(new double[8], scale, 5)).Message);
    }

    [Fact]
    public void ResultsMayOverwriteTheArguments()
    {
        double[] location = [-30, -20], scale = Draws.Equicorrelated(2, -0.9);
        Truncation expected = Truncation.Of(location, scale, 900);
        Truncation actual = new(TruncatedT.Moments(location, scale, 900, location, scale), location, scale);
        Assert.Equal(0, expected.EntryError(actual));
    }

    [Fact]
    public void AResultDoesNotDependOnTheCallsBeforeIt()
    {
        Random random = new(5);
        for (int call = 0; call < 200; call++)
        {
            int m = (int)random.Pick(1, 2, 3, 3, 4);
            double[] location = random.Limits(m, 3), scale = random.Correlations(m, 2, 0.3);
            double degrees = random.Pick(3, 9, double.PositiveInfinity);
            Truncation fresh = default;
            Thread thread = new(() => fresh = Truncation.Of(location, scale, degrees));
            thread.Start();
            thread.Join();
            Truncation later = Truncation.Of(location, scale, degrees);
            Assert.Equal((fresh.LogProbability, 0), (later.LogProbability, fresh.EntryError(later)));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    public void AllocatesNothingOnASmallStack(int m)
    {
        double[] location = [.. Enumerable.Repeat(-1.0, m)], scale = Draws.Equicorrelated(m, 0.3);
        double[] mean = new double[m], second = new double[m * m];
        location[0] = -90;
        long allocated = -1;
        Thread thread = new(
            () =>
            {
                for (int call = 0; call < 2; call++)
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    TruncatedT.Moments(location, scale, 1e5, mean, second);
                    TruncatedT.LogProbability(location, scale, 4.5);
                    allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                }
            },
            maxStackSize: 256 * 1024);
        thread.Start();
        thread.Join();
        Assert.Equal(0, allocated);
    }
}
