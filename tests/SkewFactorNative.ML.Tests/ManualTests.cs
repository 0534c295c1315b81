using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML.Tests;

/// <summary>Runs the code that docs/ml-net.md shows.</summary>
public sealed class ManualTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void APipelinePredictsTheSameAfterSavingInTwoParts()
    {
        MLContext ml = new(seed: 1);
        IDataView data = ml.Data.LoadFromEnumerable(Examples.Records);
        string stepsPath = Path.Combine(_folder.FullName, "steps.zip");
        string mixturePath = Path.Combine(_folder.FullName, "mixture.json");

        SkewFactorEstimator estimator = new(ModelSpec.SkewErrors(components: 2, factors: 1), options: new FitOptions { Starts = 2 });
        var pipeline = ml.Transforms.Concatenate("Features", "A", "B", "C").Append(estimator).Fit(data);

        using PredictionEngine<Record, Prediction> engine = ml.Model.CreatePredictionEngine<Record, Prediction>(pipeline);
        Prediction prediction = engine.Predict(new Record { A = 12, B = float.NaN, C = 2 });

        var steps = ml.Transforms.Concatenate("Features", "A", "B", "C").Fit(data);
        SkewFactorTransformer mixture = estimator.Fit(steps.Transform(data));
        ml.Model.Save(steps, data.Schema, stepsPath);
        mixture.Model.Save(mixturePath);

        ml = new MLContext();
        var loaded = ml.Model.Load(stepsPath, out _).Append(new SkewFactorTransformer(SkewFactorModel.Load(mixturePath)));

        using PredictionEngine<Record, Prediction> loadedEngine = ml.Model.CreatePredictionEngine<Record, Prediction>(loaded);
        Assert.InRange(prediction.Probabilities[prediction.PredictedLabel - 1], 0.99, 1);
        Assert.Equal(prediction.Score, loadedEngine.Predict(new Record { A = 12, B = float.NaN, C = 2 }).Score);
        Assert.Equal(pipeline.Transform(data).GetColumn<float>("LogDensity"), loaded.Transform(data).GetColumn<float>("LogDensity"));
    }
}
