using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML.Tests;

public sealed class EstimatorTests
{
    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(null)]
    [InlineData("Weight")]
    public void FitEqualsTheLibrarysOwn(string? weightColumn)
    {
        double[]? weights = weightColumn is null ? null : [.. Examples.Records.Select(record => (double)record.Weight)];
        FitOptions options = Examples.QuickFit with { Weights = weights };
        FitResult direct = SkewFactorMixture.Fit([.. Examples.Records.Select(record => record.ToRow())], Examples.Spec, options);

        SkewFactorTransformer fitted = new SkewFactorEstimator(Examples.Spec, "Features", weightColumn, Examples.QuickFit)
            .Fit(Examples.WithFeatures(_ml, Examples.Records));

        Assert.Equal(direct.LogLikelihood, fitted.FitResult!.LogLikelihood);
        Assert.Equal(["A", "B", "C"], fitted.Model.Variables);
    }

    [Fact]
    public void DoubleFeaturesWithoutSlotNamesFit()
    {
        double[][] rows = Examples.Model.Sample(200, seed: 2);
        IDataView data = _ml.Data.LoadFromEnumerable(rows.Select(row => new VectorRecord<double> { Values = new VBuffer<double>(3, row) }));

        SkewFactorTransformer fitted = new SkewFactorEstimator(Examples.Spec, "Values", options: Examples.QuickFit).Fit(data);

        Assert.Equal(SkewFactorMixture.Fit(rows, Examples.Spec, Examples.QuickFit).LogLikelihood, fitted.FitResult!.LogLikelihood);
        Assert.Equal(["x1", "x2", "x3"], fitted.Model.Variables);
    }

    [Fact]
    public void LaterStepsCanUseTheOutputColumns()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Examples.Records);
        var pipeline = Examples.Concatenation(_ml)
            .Append(new SkewFactorEstimator(Examples.Spec, options: Examples.QuickFit))
            .Append(_ml.Transforms.Conversion.MapKeyToVector("OneHot", "PredictedLabel"))
            .Append(_ml.Transforms.Concatenate("All", "OneHot", "Probabilities", "LogDensity"))
            .Fit(data);

        Assert.All(pipeline.Transform(data).GetColumn<float[]>("All"), all => Assert.Equal(2, all[..4].Sum(), 1e-5));
    }

    [Theory]
    [InlineData("Nothing", null, "feature column 'Nothing'")]
    [InlineData("A", null, "Concatenate")]
    [InlineData("Features", "Nothing", "weight column 'Nothing'")]
    [InlineData("Features", "Features", "weight column 'Features'")]
    public void BadColumnsAreRefusedAloneAndInAPipeline(string features, string? weights, string reason)
    {
        SkewFactorEstimator estimator = new(Examples.Spec, features, weights);
        IDataView data = Examples.WithFeatures(_ml, Examples.Records);

        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => estimator.Fit(data)).Message);
        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => Examples.Concatenation(_ml).Append(estimator).Fit(data)).Message);
    }

    [Fact]
    public void WeightsFromTwoPlacesAreRefused() =>
        Assert.Throws<ArgumentException>(() => new SkewFactorEstimator(Examples.Spec, "Features", "Weight", new FitOptions { Weights = [1] }));

    [Fact]
    public void NoRowsAreRefused() =>
        Assert.ThrowsAny<ArgumentException>(() => new SkewFactorEstimator(Examples.Spec).Fit(Examples.WithFeatures(_ml, [])));

    [Fact]
    public void CancellationStopsTheFit() => Assert.ThrowsAny<OperationCanceledException>(
        () => new SkewFactorEstimator(Examples.Spec).Fit(Examples.WithFeatures(_ml, Examples.Records), new CancellationToken(canceled: true)));
}
