using System.Globalization;

namespace SkewFactorNative.Tests.Support;

internal static class ReferenceFiles
{
    public static readonly double[][] Wdbc = Read("wdbc.csv", skipLast: 1);

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Reference", name);

    public static double[][] Read(string name, int skipLast = 0) =>
    [
        .. File.ReadLines(PathOf(name)).Skip(1).Select(line => line.Split(',').SkipLast(skipLast)
            .Select(cell => cell == "NA" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
    ];
}
