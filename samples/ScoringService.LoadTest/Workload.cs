using SkewFactorNative;

namespace ScoringService.LoadTest;

/// <summary>Two models that take turns, rows to send, and the library's own answers for them.</summary>
internal sealed class Workload
{
    private const int Variables = 12;

    // They differ in their count of components, so a reply that mixed the two could not pass.
    private readonly SkewFactorModel[] _models = [Model(components: 2), Model(components: 3)];

    public Workload()
    {
        Rows = _models[0].Sample(rows: 200, seed: 1);
        for (int i = 0; i < Rows.Length; i += 7)
        {
            Rows[i][i % Variables] = double.NaN;
        }
    }

    public static string[] BadRequests { get; } =
    [
        """{"row": [1, 2]}""",
        """{"row": ["one"]}""",
        """{"row": [1,""",
        "{}",
        $$"""{"row": [{{string.Join(", ", Enumerable.Repeat("1e999", Variables))}}]}""",
    ];

    public double[][] Rows { get; }

    public SkewFactorModel ModelOf(int version) => _models[version % _models.Length];

    /// <summary>Whether a reply has, to the last bit, what the model that it names gives for the row.</summary>
    public bool IsRight(double[] row, ScoreReply reply)
    {
        SkewFactorModel model = ModelOf(reply.ModelVersion);
        double[] posteriors = new double[model.Components.Count];
        double logDensity = model.LogDensity(row);
        bool? isAnomaly = row.Any(double.IsNaN) ? null : logDensity < model.AnomalyThreshold(ScoringApp.AnomalyShare);
        return (reply.Cluster, reply.LogDensity, reply.IsAnomaly) == (model.Predict(row, posteriors) + 1, logDensity, isAnomaly)
            && reply.Posteriors.SequenceEqual(posteriors);
    }

    private static SkewFactorModel Model(int components)
    {
        Random random = new(components);
        return new SkewFactorModel(Enumerable.Range(0, components).Select(i => new MixtureComponent(
            1.0 / components,
            [.. Enumerable.Repeat(2.0 * i, Variables)],
            Matrix(Variables, 2),
            [.. Enumerable.Repeat(0.5, Variables)],
            Tail.StudentT(5 + i),
            factorSkewness: Matrix(2, 1),
            errorSkewness: Matrix(Variables, 1))));

        double[,] Matrix(int rows, int columns)
        {
            double[,] matrix = new double[rows, columns];
            for (int i = 0; i < matrix.Length; i++)
            {
                matrix[i / columns, i % columns] = (2 * random.NextDouble()) - 1;
            }

            return matrix;
        }
    }
}
