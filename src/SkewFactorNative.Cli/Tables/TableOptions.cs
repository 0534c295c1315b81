using System.Text;

namespace SkewFactorNative.Cli.Tables;

/// <summary>What the user has said about a table's form. Whatever is left unsaid is detected.</summary>
internal sealed record TableOptions
{
    /// <summary>The <see cref="HeaderLine"/> of a table that has no header.</summary>
    public const long NoHeader = 0;

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public byte? Separator { get; init; }

    public DecimalMark Decimal { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>The line that holds the column names, counted from 1.</summary>
    public long? HeaderLine { get; init; }

    /// <summary>Inclusive ranges of lines to pass over.</summary>
    public IReadOnlyList<(long First, long Last)> SkippedLines { get; init; } = [];

    /// <summary>Cell contents that mean "missing", beyond the usual ones.</summary>
    public IReadOnlyList<string> MissingWords { get; init; } = [];

    /// <summary>Whether a row of bare separators is a row with every cell missing, and not padding.</summary>
    public bool KeepEmptyRows { get; init; }

    /// <summary>Columns that the caller will ask for. They identify a header whose names are numbers.</summary>
    public IReadOnlyList<string> ExpectedNames { get; init; } = [];

    public bool Skips(long line)
    {
        for (int i = 0; i < SkippedLines.Count; i++)
        {
            if (line >= SkippedLines[i].First && line <= SkippedLines[i].Last)
            {
                return true;
            }
        }

        return false;
    }
}
