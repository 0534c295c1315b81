using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML;

/// <summary>Fits a mixture of skew factor analyzers as a step of an ML.NET pipeline.</summary>
/// <remarks>The rows are read once and held in memory. <see cref="SkewFactorTransformer"/> lists the output columns.</remarks>
public sealed class SkewFactorEstimator : IEstimator<SkewFactorTransformer>
{
    private readonly ModelSpec _spec;
    private readonly string _featureColumnName;
    private readonly string? _exampleWeightColumnName;
    private readonly FitOptions _options;

    /// <summary>Describes a fit.</summary>
    /// <param name="spec">The form of the mixture.</param>
    /// <param name="featureColumnName">A vector of Single or Double of known size. NaN is a missing cell.</param>
    /// <param name="exampleWeightColumnName">A Single or Double column of row weights, or null.</param>
    /// <param name="options">How to fit. Unless they name the variables, the feature column's slot names do.</param>
    /// <exception cref="ArgumentException">Both a column and the options give weights.</exception>
    public SkewFactorEstimator(
        ModelSpec spec,
        string featureColumnName = InputColumns.DefaultFeatures,
        string? exampleWeightColumnName = null,
        FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(spec);
        ArgumentException.ThrowIfNullOrEmpty(featureColumnName);
        if (exampleWeightColumnName is not null && options?.Weights is not null)
        {
            throw new ArgumentException("Weights are given both by a column and by the options. Keep one of them.", nameof(options));
        }

        _spec = spec;
        _featureColumnName = featureColumnName;
        _exampleWeightColumnName = exampleWeightColumnName;
        _options = options ?? new FitOptions();
    }

    /// <summary>Fits the mixture.</summary>
    /// <param name="input">The rows.</param>
    /// <exception cref="ArgumentException">A column is absent or of the wrong type, or the rows cannot be fitted.</exception>
    /// <exception cref="FitFailedException">No start led to a model.</exception>
    public SkewFactorTransformer Fit(IDataView input) => Fit(input, CancellationToken.None);

    /// <inheritdoc cref="Fit(IDataView)"/>
    /// <param name="input">The rows.</param>
    /// <param name="cancellationToken">Stops the reading of the rows, or the fit.</param>
    public SkewFactorTransformer Fit(IDataView input, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(input);
        DataViewSchema.Column features = InputColumns.FindFeatures(input.Schema, _featureColumnName);
        DataViewSchema.Column? weights =
            _exampleWeightColumnName is null ? null : InputColumns.FindWeights(input.Schema, _exampleWeightColumnName);
        TrainingRows rows = TrainingRows.Read(input, features, weights, cancellationToken);
        FitOptions options = _options with
        {
            Variables = _options.Variables ?? InputColumns.VariableNames(features),
            Weights = _options.Weights ?? rows.Weights,
        };
        return new SkewFactorTransformer(SkewFactorMixture.Fit(rows.Features, _spec, options, cancellationToken), _featureColumnName);
    }

    /// <summary>Checks the input columns, and adds the output columns to them.</summary>
    /// <param name="inputSchema">The columns that earlier steps give.</param>
    /// <exception cref="ArgumentException">A column is absent or of the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        InputColumns.Check(inputSchema, _featureColumnName, _exampleWeightColumnName);
        return RowMapping.OutputShape(inputSchema, _spec.Components);
    }
}
