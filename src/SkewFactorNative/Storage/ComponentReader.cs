using System.Collections.Immutable;

namespace SkewFactorNative.Storage;

/// <summary>Reads one component of a model file.</summary>
internal static class ComponentReader
{
    private const string Variables = "variables";
    private const string Factors = "factors";
    private const string SkewingVariables = "skewing variables";

    private static readonly string[] s_tailFields = [ModelFormat.Family, .. Enum.GetValues<TailFamily>().SelectMany(Tail.ParameterNames)];

    public static MixtureComponent Read(ref JsonCursor json)
    {
        double? weight = null;
        Tail? tail = null;
        Dictionary<string, ImmutableArray<double>> vectors = [];
        Dictionary<string, StoredMatrix> matrices = [];
        Dictionary<string, bool> fields = json.EnterObject(
            ModelFormat.Weight, ModelFormat.Location, ModelFormat.Loadings, ModelFormat.Uniquenesses, ModelFormat.Tail,
            ModelFormat.FactorSkewness, ModelFormat.ErrorSkewness, ModelFormat.DiagonalSkewness, ModelFormat.Drift);
        while (json.NextField(fields, out string name))
        {
            switch (name)
            {
                case ModelFormat.Weight:
                    weight = json.ReadNumber();
                    break;
                case ModelFormat.Tail:
                    tail = ReadTail(ref json);
                    break;
                case ModelFormat.Loadings:
                    matrices[name] = json.ReadMatrix(Limits.MaxVariables, Variables, Limits.MaxFactors, Factors);
                    break;
                case ModelFormat.FactorSkewness:
                    matrices[name] = json.ReadMatrix(Limits.MaxFactors, Factors, Limits.MaxSkewing, SkewingVariables);
                    break;
                case ModelFormat.ErrorSkewness:
                    matrices[name] = json.ReadMatrix(Limits.MaxVariables, Variables, Limits.MaxSkewing, SkewingVariables);
                    break;
                default:
                    vectors[name] = json.ReadVector(Limits.MaxVariables, Variables);
                    break;
            }
        }

        JsonCursor.RequireFields(
            fields, ModelFormat.Weight, ModelFormat.Location, ModelFormat.Loadings, ModelFormat.Uniquenesses, ModelFormat.Tail);
        int p = vectors[ModelFormat.Location].Length;
        return new MixtureComponent(
            weight!.Value,
            vectors[ModelFormat.Location],
            Matrix(ModelFormat.Loadings, p, "variable"),
            vectors[ModelFormat.Uniquenesses],
            tail!,
            Matrix(ModelFormat.FactorSkewness, matrices[ModelFormat.Loadings].Columns, "factor"),
            Matrix(ModelFormat.ErrorSkewness, p, "variable"),
            OptionalVector(ModelFormat.DiagonalSkewness),
            OptionalVector(ModelFormat.Drift));

        ImmutableArray<double> Matrix(string name, int rows, string rowMeaning)
        {
            // An empty list is a skewness that is absent, or the loadings of a model without factors.
            if (!matrices.TryGetValue(name, out StoredMatrix matrix) || matrix.Rows == 0)
            {
                return [];
            }

            MixtureComponent.CheckRows(matrix.Rows, rows, name, rowMeaning);
            return matrix.Values;
        }

        ImmutableArray<double> OptionalVector(string name) => vectors.GetValueOrDefault(name, []);
    }

    private static Tail ReadTail(ref JsonCursor json)
    {
        TailFamily family = default;
        Dictionary<string, double> values = [];
        Dictionary<string, bool> fields = json.EnterObject(s_tailFields);
        while (json.NextField(fields, out string name))
        {
            if (name == ModelFormat.Family)
            {
                family = Tail.ParseFamily(json.ReadString());
            }
            else
            {
                values[name] = json.ReadNumber();
            }
        }

        JsonCursor.RequireFields(fields, [ModelFormat.Family, .. Tail.ParameterNames(family)]);
        return Tail.From(family, [.. Tail.ParameterNames(family).Select(name => values[name])]);
    }
}
