using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML.Tests;

public sealed class TransformerTests
{
    private readonly MLContext _ml = new(seed: 1);
    private readonly SkewFactorTransformer _transformer = new(Examples.Model);

    [Fact]
    public void ColumnsAreTheModelsOwnAnswers()
    {
        Record[] records = [.. Examples.Records, new Record { A = 1, B = float.NaN, C = 2 }];
        Prediction[] predictions = Examples.Predictions(_ml, _transformer.Transform(Examples.WithFeatures(_ml, records)));

        Assert.Equal(records.Length, predictions.Length);
        Assert.All(records.Zip(predictions), pair => AssertScores(pair.First.ToRow(), pair.Second));
    }

    [Fact]
    public void ColumnsHaveTheTypesOfKMeans()
    {
        IDataView data = Examples.WithFeatures(_ml, Examples.Records);
        DataViewSchema kMeans = _ml.Clustering.Trainers.KMeans(numberOfClusters: 2).Fit(data).GetOutputSchema(data.Schema);
        DataViewSchema ours = _transformer.GetOutputSchema(data.Schema);

        Assert.All(kMeans, column => Assert.Equal(column.Type, ours[column.Name].Type));
    }

    [Fact]
    public void ClusteringEvaluatorSeesTheClusters()
    {
        IDataView scored = _transformer.Transform(Examples.WithFeatures(_ml, Examples.Records));
        IDataView keyed = _ml.Transforms.Conversion.MapValueToKey("Label", "Group").Fit(scored).Transform(scored);

        ClusteringMetrics metrics = _ml.Clustering.Evaluate(keyed, "Label", featureColumnName: "Features");

        Assert.InRange(metrics.NormalizedMutualInformation, 0.95, 1 + 1e-12);
        Assert.InRange(metrics.DaviesBouldinIndex, 0.01, 0.5);
    }

    [Fact]
    public void PredictionEngineReadsDoublesAndSparseVectorsFromANamedColumn()
    {
        using PredictionEngine<VectorRecord<double>, Prediction> engine =
            _ml.Model.CreatePredictionEngine<VectorRecord<double>, Prediction>(new SkewFactorTransformer(Examples.Model, "Values"));

        Prediction dense = engine.Predict(new() { Values = new VBuffer<double>(3, [12.1, -11, 3]) });
        Prediction sparse = engine.Predict(new() { Values = new VBuffer<double>(3, 1, [2.5], [2]) });

        AssertScores([12.1, -11, 3], dense);
        AssertScores([0, 0, 2.5], sparse);
        Assert.Contains(
            "2 features",
            Assert.Throws<ArgumentException>(() => engine.Predict(new() { Values = new VBuffer<double>(2, [1, 2]) })).Message);
    }

    [Fact]
    public void FarRowsGiveFiniteColumns()
    {
        MixtureComponent[] components =
            [.. Enumerable.Range(0, 2).Select(i => new MixtureComponent(0.5, [0, 0, 0], new double[3, 0], [1 + i, 1, 1], Tail.Normal))];
        IDataView data = Examples.WithFeatures(_ml, [new Record { A = 1e30f }]);

        Prediction far = Examples.Predictions(_ml, new SkewFactorTransformer(new SkewFactorModel(components)).Transform(data))[0];

        Assert.Equal(float.MinValue, far.LogDensity);
        Assert.Equal(2u, far.PredictedLabel);
        Assert.InRange(far.Score[0], 700, 745);
    }

    [Theory]
    [InlineData("A,B", "has 2")]
    [InlineData("B,A,C", "another order")]
    public void FeaturesThatDoNotFitTheModelAreRefused(string columns, string reason)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Examples.Records);
        IDataView features = _ml.Transforms.Concatenate("Features", columns.Split(',')).Fit(data).Transform(data);

        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => _transformer.Transform(features)).Message);
    }

    [Theory]
    [InlineData("A,B,C", "A,Other,C", null)]
    [InlineData("A,B,C", "Other,A,C", "starting with 'A'")]
    [InlineData("x1,x2,x3", "x0,x1,x2", null)]
    [InlineData("x1,x2,x3", "x1,x3,x2", "starting with 'x3'")]
    public void ASlotMayBeRenamedButNotMoved(string variables, string slots, string? reason)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Examples.Records);
        foreach (string slot in slots.Split(','))
        {
            data = _ml.Transforms.CopyColumns(slot, "Group").Fit(data).Transform(data);
        }

        data = _ml.Transforms.Concatenate("Features", slots.Split(',')).Fit(data).Transform(data);
        SkewFactorTransformer transformer = new(new SkewFactorModel(Examples.Model.Components, variables.Split(',')));

        if (reason is null)
        {
            Assert.Equal(Examples.Records.Length, Examples.Predictions(_ml, transformer.Transform(data)).Length);
        }
        else
        {
            Assert.Contains(reason, Assert.Throws<ArgumentException>(() => transformer.Transform(data)).Message);
        }
    }

    [Fact]
    public void AnInfiniteFeatureIsNamed()
    {
        IDataView data = Examples.WithFeatures(_ml, [new Record(), new Record { B = float.NegativeInfinity }]);
        IDataView scored = new SkewFactorTransformer(Examples.Model).Transform(data);

        Assert.Contains("'B' is infinite in a row.", Assert.ThrowsAny<Exception>(() => Examples.Predictions(_ml, scored)).GetBaseException().Message);
    }

    [Fact]
    public void SavingThroughMLNetNamesTheRouteThatWorks()
    {
        using MemoryStream stream = new();
        Exception error = Assert.ThrowsAny<Exception>(() => _ml.Model.Save(_transformer, null, stream));

        Assert.Contains("SkewFactorTransformer.Model.Save", Assert.IsType<NotSupportedException>(error.GetBaseException()).Message);
    }

    private static void AssertScores(double[] row, Prediction prediction)
    {
        double[] posteriors = new double[2];
        Assert.Equal((uint)Examples.Model.Predict(row, posteriors) + 1, prediction.PredictedLabel);
        Assert.Equal(Examples.Model.LogDensity(row), prediction.LogDensity, 1e-5);
        for (int i = 0; i < posteriors.Length; i++)
        {
            Assert.Equal(posteriors[i], prediction.Probabilities[i], 1e-7);
            Assert.Equal(-Math.Log(posteriors[i]), prediction.Score[i], 1e-5);
        }
    }
}
