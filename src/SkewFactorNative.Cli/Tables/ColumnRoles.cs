namespace SkewFactorNative.Cli.Tables;

/// <summary>What the user wants from a table's columns.</summary>
internal sealed record ColumnRoles
{
    /// <summary>A model's variables, in its order. Without them, every numeric column with no other role is a variable.</summary>
    public IReadOnlyList<string>? Variables { get; init; }

    public IReadOnlyList<string> Ignored { get; init; } = [];

    public string? Truth { get; init; }

    public string? Labels { get; init; }

    public string? Weights { get; init; }

    /// <summary>The names that the header must hold.</summary>
    public IReadOnlyList<string> Names => [.. Variables ?? [], .. new[] { Truth, Labels, Weights }.OfType<string>()];
}
