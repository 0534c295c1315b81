using System.Buffers;
using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace SkewFactorNative.ML;

/// <summary>Scoring as an ML.NET custom mapping, which supplies the cursors, the row mapper and the schemas.</summary>
internal static class RowMapping
{
    /// <summary>The mapping draws no random numbers, so it needs nothing from the caller's context.</summary>
    private static readonly MLContext s_context = new(seed: 0);

    public static ITransformer Create(SkewFactorModel model, DataViewSchema.Column features) =>
        InputColumns.HoldsSingles(features) ? Create<float>(model, features) : Create<double>(model, features);

    /// <summary>Adds the output columns by way of a mapping that does nothing, because only ML.NET can make a shape's columns.</summary>
    public static SchemaShape OutputShape(SchemaShape input, int components) => s_context.Transforms
        .CustomMapping<NoInput, Output>((_, _) => { }, contractName: null, outputSchemaDefinition: OutputDefinition(components))
        .GetOutputSchema(input);

    private static CustomMappingTransformer<Input<T>, Output> Create<T>(SkewFactorModel model, DataViewSchema.Column features)
        where T : INumberBase<T>
    {
        SchemaDefinition input = SchemaDefinition.Create(typeof(Input<T>));
        input[0].ColumnType = features.Type;
        input[0].ColumnName = features.Name;
        SchemaDefinition output = OutputDefinition(model.Components.Count);

        // Fitting a custom mapping only checks the schema, so a view without rows will do.
        return s_context.Transforms
            .CustomMapping<Input<T>, Output>((row, scored) => Score(model, row.Features, scored), contractName: null, input, output)
            .Fit(s_context.Data.LoadFromEnumerable<Input<T>>([], input));
    }

    private static SchemaDefinition OutputDefinition(int components)
    {
        SchemaDefinition definition = SchemaDefinition.Create(typeof(Output));
        definition[nameof(Output.PredictedLabel)].ColumnType = new KeyDataViewType(typeof(uint), components);
        definition[nameof(Output.Score)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, components);
        definition[nameof(Output.Probabilities)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, components);
        return definition;
    }

    private static void Score<T>(SkewFactorModel model, in VBuffer<T> features, Output output)
        where T : INumberBase<T>
    {
        (int p, int g) = (model.Variables.Count, model.Components.Count);
        if (features.Length != p)
        {
            throw new ArgumentException($"The model has {p} variables, but a row has {features.Length} features.");
        }

        double[] buffer = ArrayPool<double>.Shared.Rent(p + g);
        Span<double> row = buffer.AsSpan(0, p);
        Span<double> posteriors = buffer.AsSpan(p, g);
        Densify(features, row);

        // The model's own message would give every row's index as 0.
        if (row.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int infinite)
        {
            throw new ArgumentException($"Variable '{model.Variables[infinite]}' is infinite in a row. Use a finite value, or NaN for a missing one.");
        }

        double logDensity = 0;
        int component = 0;
        model.Score(row, new Span<double>(ref logDensity), new Span<int>(ref component), posteriors);

        // A mapping gives its keys from 0, and ML.NET adds the 1.
        output.PredictedLabel = (uint)component;
        output.LogDensity = (float)Math.Max(logDensity, float.MinValue);
        output.Score ??= new float[g];
        output.Probabilities ??= new float[g];
        for (int i = 0; i < g; i++)
        {
            output.Score[i] = (float)Math.Abs(Math.Log(Math.Max(posteriors[i], double.Epsilon)));
            output.Probabilities[i] = (float)posteriors[i];
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>The slots that a sparse vector leaves out are zeros, not missing cells.</summary>
    private static void Densify<T>(in VBuffer<T> features, Span<double> row)
        where T : INumberBase<T>
    {
        ReadOnlySpan<T> values = features.GetValues();
        ReadOnlySpan<int> indices = features.GetIndices();
        row.Clear();
        for (int i = 0; i < values.Length; i++)
        {
            row[features.IsDense ? i : indices[i]] = double.CreateTruncating(values[i]);
        }
    }

    private sealed class NoInput;

    private sealed class Input<T>
    {
        public VBuffer<T> Features { get; set; }
    }

    private sealed class Output
    {
        public uint PredictedLabel { get; set; }

        public float[]? Score { get; set; }

        public float[]? Probabilities { get; set; }

        public float LogDensity { get; set; }
    }
}
