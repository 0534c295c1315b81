namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>A place on a chart, in the units of its axes.</summary>
internal readonly record struct Point(double X, double Y);
