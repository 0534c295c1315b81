namespace SkewFactorNative.Cli.Tables;

/// <summary>Finds a model's variables among a table's columns.</summary>
internal static class VariableMatching
{
    /// <summary>Matches by name. A table with no header is matched by position, if it has just the right number of numeric columns.</summary>
    public static int[] Match(TableReader table, IReadOnlyList<string> variables, IReadOnlyCollection<int> reserved, Action<string> notify)
    {
        TableColumns columns = table.Columns;
        List<string> absent = [.. variables.Where(name => columns.FindAll(name).Count == 0)];
        if (absent.Count > 0)
        {
            int[] numeric = columns.HasHeader ? [] : NumericColumns(table, reserved);
            if (numeric.Length != variables.Count)
            {
                throw columns.NotFound(absent, "the model");
            }

            notify($"Took the {numeric.Length} numeric columns as the model's variables, in order: {Wording.List(variables)}.");
            return numeric;
        }

        int[] matched = [.. variables.Select(name => columns.Find(name, "the model"))];
        HashSet<int> used = [];
        foreach (int column in matched)
        {
            if (!used.Add(column))
            {
                throw new TableException(
                    $"Column {Wording.Quote(columns[column])} matches two of the model's variables, which differ only in letter case. "
                    + "Add the other.");
            }
        }

        return matched;
    }

    /// <summary>Names the numeric columns that are not among <paramref name="used"/>.</summary>
    public static void NoteUnused(TableReader table, IReadOnlyCollection<int> used, Action<string> notify)
    {
        if (NumericColumns(table, used) is [_, ..] unused)
        {
            notify($"Left out {Wording.List(Array.ConvertAll(unused, column => table.Columns[column]))}, which the model does not have.");
        }
    }

    private static int[] NumericColumns(TableReader table, IReadOnlyCollection<int> except) =>
    [
        .. Enumerable.Range(0, table.RequiredCells).Except(except)
            .Where(column => !table.Columns.HoldsRowNames(column) && !table.StartsAsText(column)),
    ];
}
