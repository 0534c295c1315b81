namespace SkewFactorNative.Cli.Insight;

/// <summary>How far one variable sets a cluster apart from the other rows.</summary>
/// <param name="Variable">The variable's position in the model.</param>
/// <param name="Size">The cluster's median less a trimmed mean of the other clusters', in robust within-cluster standard deviations.</param>
internal readonly record struct Contrast(int Variable, double Size);
