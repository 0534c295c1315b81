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
            int[] numeric = columns.HasHeader
                ? []
                : [.. Enumerable.Range(0, table.RequiredCells).Where(column => !reserved.Contains(column) && !table.StartsAsText(column))];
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
}
