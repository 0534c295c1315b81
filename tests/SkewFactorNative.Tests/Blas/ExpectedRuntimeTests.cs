using System.Globalization;

namespace SkewFactorNative.Tests.Blas;

/// <summary>Lets a run state the configuration that it means to test, so that a silent fallback fails it.</summary>
public sealed class ExpectedRuntimeTests
{
    private const string BlasVariable = "SKEWFACTOR_EXPECT_BLAS", SimdVariable = "SKEWFACTOR_EXPECT_SIMD_BITS";

    [FactWhenSet(BlasVariable)]
    public void TheExpectedBlasIsLoaded() =>
        Assert.StartsWith(Environment.GetEnvironmentVariable(BlasVariable), SkewFactorRuntime.DescribeBlas());

    [FactWhenSet(SimdVariable)]
    public void TheExpectedSimdWidthIsUsed() =>
        Assert.Equal(Environment.GetEnvironmentVariable(SimdVariable), SkewFactorRuntime.SimdBits.ToString(CultureInfo.InvariantCulture));

    private sealed class FactWhenSetAttribute : FactAttribute
    {
        public FactWhenSetAttribute(string variable) =>
            Skip = string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable)) ? $"Runs when {variable} is set." : null;
    }
}
