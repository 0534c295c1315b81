namespace SkewFactorNative.Fitting;

internal static class Tuning
{
    public static double A = Get("A", 1e-3), B = Get("B", 2), C = Get("C", 1), D = Get("D", 6), E = Get("E", 24), F = Get("F", 0), G = Get("G", 0), H = Get("H", 0);

    private static double Get(string name, double value) => Environment.GetEnvironmentVariable("T" + name) is string s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
}
