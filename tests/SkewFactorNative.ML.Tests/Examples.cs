using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML.Tests;

/// <summary>Two well-separated skew clusters in three variables, in the forms that ML.NET reads.</summary>
internal static class Examples
{
    public static SkewFactorModel Model { get; } = new([Component(0.4, 0), Component(0.6, 12)], ["A", "B", "C"]);

    public static ModelSpec Spec => ModelSpec.SkewErrors(2, 1);

    public static FitOptions QuickFit => new() { Starts = 2, MaxPasses = 40, Seed = 3 };

    public static Record[] Records { get; } = Draw(300);

    public static IEstimator<ITransformer> Concatenation(MLContext ml) => ml.Transforms.Concatenate("Features", "A", "B", "C");

    public static IDataView WithFeatures(MLContext ml, IEnumerable<Record> records)
    {
        IDataView data = ml.Data.LoadFromEnumerable(records);
        return Concatenation(ml).Fit(data).Transform(data);
    }

    public static Prediction[] Predictions(MLContext ml, IDataView scored) =>
        [.. ml.Data.CreateEnumerable<Prediction>(scored, reuseRowObject: false)];

    private static MixtureComponent Component(double weight, double shift) => new(
        weight,
        [shift, -shift, 1],
        new double[,] { { 1 }, { 0.5 }, { -1 } },
        [0.5, 1, 0.7],
        Tail.StudentT(12),
        errorSkewness: new double[,] { { 1 }, { 0 }, { 2 } });

    private static Record[] Draw(int count)
    {
        double[] cells = new double[3 * count];
        int[] components = new int[count];
        Model.Sample(cells, components, seed: 5);
        return [.. cells.Chunk(3).Select((row, i) =>
            new Record { A = (float)row[0], B = (float)row[1], C = (float)row[2], Group = components[i], Weight = i % 3 })];
    }
}

internal sealed record Record
{
    public float A { get; set; }

    public float B { get; set; }

    public float C { get; set; }

    public float Group { get; set; }

    public float Weight { get; set; }

    public double[] ToRow() => [A, B, C];
}

internal sealed class VectorRecord<T>
{
    [VectorType(3)]
    public VBuffer<T> Values { get; set; }
}

internal sealed class Prediction
{
    public uint PredictedLabel { get; set; }

    public float[] Score { get; set; } = [];

    public float[] Probabilities { get; set; } = [];

    public float LogDensity { get; set; }
}
