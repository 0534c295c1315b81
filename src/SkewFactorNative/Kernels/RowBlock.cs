namespace SkewFactorNative.Kernels;

/// <summary>Some rows of a row-major table, all with the same cells missing.</summary>
internal readonly ref struct RowBlock
{
    /// <summary>The most rows in a block.</summary>
    public const int MaxRows = 256;

    /// <summary>Checks once that the rows lie inside the table, so that the kernels can read them through pointers.</summary>
    public RowBlock(ReadOnlySpan<double> table, int variables, ReadOnlySpan<int> rows, bool complete)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)(rows.Length - 1), (uint)(MaxRows - 1), nameof(rows));
        uint last = 0;
        foreach (int row in rows)
        {
            last = Math.Max(last, (uint)row);
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan((last + 1L) * variables, table.Length, nameof(rows));
        Table = table;
        Variables = variables;
        Rows = rows;
        IsComplete = complete;
        Slack = (int)(table.Length - ((last + 1L) * variables));
    }

    public ReadOnlySpan<double> Table { get; }

    public int Variables { get; }

    /// <summary>The rows' positions in the table.</summary>
    public ReadOnlySpan<int> Rows { get; }

    public bool IsComplete { get; }

    /// <summary>How many doubles of the table follow the block's last row.</summary>
    public int Slack { get; }

    public int Count => Rows.Length;

    public ReadOnlySpan<double> this[int row] => Table.Slice(Rows[row] * Variables, Variables);
}
