using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML;

/// <summary>Scores rows with a mixture, as a step of an ML.NET pipeline. Immutable, and safe to share between threads.</summary>
/// <remarks>
/// <para>It adds these columns:</para>
/// <list type="bullet">
/// <item><c>PredictedLabel</c>, a key: the most probable component, from 1.</item>
/// <item><c>Score</c>, a vector of Single: −log of each component's posterior probability. As with k-means, the smallest wins.</item>
/// <item><c>Probabilities</c>, a vector of Single: the posterior probabilities.</item>
/// <item><c>LogDensity</c>, a Single: the log density of the row.</item>
/// </list>
/// <para>
/// ML.NET cannot save a transformer from outside its own assemblies. Save the earlier steps with ML.NET and <see cref="Model"/>
/// with <see cref="SkewFactorModel.Save(string)"/>. After loading both, append a new transformer to the earlier steps.
/// </para>
/// </remarks>
public sealed class SkewFactorTransformer : ITransformer
{
    /// <summary>Wraps a model that was fitted or loaded elsewhere.</summary>
    /// <param name="model">The model.</param>
    /// <param name="featureColumnName">A vector of Single or Double, with the model's variables in order. NaN is a missing cell.</param>
    public SkewFactorTransformer(SkewFactorModel model, string featureColumnName = InputColumns.DefaultFeatures)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrEmpty(featureColumnName);
        Model = model;
        FeatureColumnName = featureColumnName;
    }

    internal SkewFactorTransformer(FitResult fit, string featureColumnName)
        : this(fit.Model, featureColumnName) => FitResult = fit;

    /// <summary>The model that scores the rows.</summary>
    public SkewFactorModel Model { get; }

    /// <summary>The fit's log-likelihood, criteria and warnings, or null if the transformer was made from a model.</summary>
    public FitResult? FitResult { get; }

    /// <summary>The input column.</summary>
    public string FeatureColumnName { get; }

    /// <summary>Always true, so the transformer works in a <see cref="PredictionEngine{TSrc, TDst}"/>.</summary>
    public bool IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => MappingFor(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => MappingFor(inputSchema).GetRowToRowMapper(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return MappingFor(input.Schema).Transform(input);
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) => throw new NotSupportedException(
        "ML.NET cannot save a transformer from outside its own assemblies. Save the earlier steps with MLContext.Model.Save, and the "
        + "mixture with SkewFactorTransformer.Model.Save. After loading both, use steps.Append(new SkewFactorTransformer(model)).");

    private ITransformer MappingFor(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        DataViewSchema.Column features = InputColumns.FindFeatures(inputSchema, FeatureColumnName);
        InputColumns.CheckFits(features, Model);
        return RowMapping.Create(Model, features);
    }
}
