namespace SkewFactorNative.Cli.Tables;

/// <summary>A table is broken or ambiguous. The message gives the place, the cause and a remedy.</summary>
internal sealed class TableException(string message) : Exception(message)
{
    public static TableException At(long line, string problem) => new($"Line {line}: {problem}");

    public static TableException At(long line, string column, string problem) =>
        new($"Line {line}, column {Wording.Quote(column)}: {problem}");
}
