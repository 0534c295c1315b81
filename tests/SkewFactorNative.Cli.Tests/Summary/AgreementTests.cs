using SkewFactorNative.Cli.Summary;

namespace SkewFactorNative.Cli.Tests.Summary;

public class AgreementTests
{
    [Theory]
    [InlineData("aabb", "1100", 1)]
    [InlineData("aaaa", "0000", 1)]
    [InlineData("a", "0", 1)]
    [InlineData("aabc", "0011", 4.0 / 7)]
    [InlineData("aabb", "0101", -0.5)]
    [InlineData("aaaa", "0123", 0)]
    public void AdjustedRandHasItsKnownValues(string classes, string clusters, double expected)
    {
        Agreement agreement = new(4);
        foreach ((char recorded, char cluster) in classes.Zip(clusters))
        {
            agreement.Add($"{recorded}", cluster - '0', copies: 1);
        }

        Assert.Equal(expected, agreement.AdjustedRand, 12);
    }
}
