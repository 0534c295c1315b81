using System.Globalization;
using SkewFactorNative.Cli.Summary;

namespace SkewFactorNative.Benchmarks.Harness;

/// <summary>A real data set, whose last column is the class that its authors recorded, and the size of model fitted to it.</summary>
internal sealed record RealData(string Name, int Components, int Factors, double[][] Rows, string[] Classes)
{
    /// <summary>The five sets on which fits are compared, as far as they can be found.</summary>
    public static List<RealData> Standard(BenchContext context)
    {
        (string Name, int Components, int Factors)[] sets = [("wdbc", 2, 3), ("ais", 2, 4), ("wine27", 3, 2), ("olive", 3, 3), ("banknote", 2, 2)];
        return [.. sets.Select(set => Find(context, set.Name, set.Components, set.Factors)).OfType<RealData>()];
    }

    public static RealData? Find(BenchContext context, string name, int components, int factors)
    {
        if (context.FindData($"{name}.csv") is not string path)
        {
            return null;
        }

        string[][] lines = [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];
        static double Cell(string text) => text == "NA" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);
        return new RealData(name, components, factors, [.. lines.Select(line => Array.ConvertAll(line[..^1], Cell))], [.. lines.Select(line => line[^1])]);
    }

    public ModelSpec Spec(string model) => ModelSpec.Named(model, Components, Factors);

    public double AdjustedRand(SkewFactorModel model)
    {
        Agreement agreement = new(model.Components.Count);
        foreach ((double[] row, string recorded) in Rows.Zip(Classes))
        {
            agreement.Add(recorded, model.Predict(row), 1);
        }

        return agreement.AdjustedRand;
    }
}
