namespace SkewFactorNative.Cli.Scoring;

internal static class Blocks
{
    /// <summary>Rows at a time: enough for the batch kernels, and few enough to stay in cache and cancel promptly.</summary>
    public static int Rows(SkewFactorModel model) => Math.Clamp((1 << 17) / model.Variables.Count, 1, 1024);
}
