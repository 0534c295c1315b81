namespace SkewFactorNative.Storage;

/// <summary>The names and version of the model file, which its reader and writer share.</summary>
internal static class ModelFormat
{
    public const string FormatName = "skewfactor-model";
    public const int CurrentVersion = 1;

    public const string Format = "format";
    public const string Version = "version";
    public const string Variables = "variables";
    public const string ClassNames = "classNames";
    public const string Spec = "spec";
    public const string Components = "components";

    public const string Name = "name";
    public const string Shared = "shared";
    public const string FixedTail = "fixedTail";

    public const string Weight = "weight";
    public const string Location = "location";
    public const string Loadings = "loadings";
    public const string Uniquenesses = "uniquenesses";
    public const string FactorSkewness = "factorSkewness";
    public const string ErrorSkewness = "errorSkewness";
    public const string DiagonalSkewness = "diagonalSkewness";
    public const string Drift = "drift";
    public const string Tail = "tail";
    public const string Family = "family";

    /// <summary>What the list under <see cref="Shared"/> may hold.</summary>
    public static IReadOnlyDictionary<string, SharedParameters> SharedNames { get; } =
        new SortedList<string, SharedParameters>(StringComparer.Ordinal)
        {
            [Tail] = SharedParameters.Tail,
            [Uniquenesses] = SharedParameters.Uniquenesses,
        };
}
