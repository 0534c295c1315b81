namespace SkewFactorNative.Cli.Tables;

/// <summary>Reads a whole table, and decides which of its columns are variables.</summary>
internal sealed class DataSetLoader
{
    private readonly TableReader _table;
    private readonly Action<string> _notify;
    private readonly Action<string> _warn;
    private readonly bool _variablesGiven;
    private readonly LabelColumn? _truth;
    private readonly LabelColumn? _labels;
    private readonly int? _weightColumn;
    private readonly ColumnTally[] _stored;
    private readonly ColumnTally[] _text;

    public DataSetLoader(TableReader table, ColumnRoles roles, Action<string> notify, Action<string> warn)
    {
        (_table, _notify, _warn) = (table, notify, warn);
        _truth = roles.Truth is null ? null : new LabelColumn(Columns.Find(roles.Truth, "--truth"));
        _labels = roles.Labels is null ? null : new LabelColumn(Columns.Find(roles.Labels, "--labels"));
        _weightColumn = roles.Weights is null ? null : Columns.Find(roles.Weights, "--weights");
        HashSet<int> reserved = [.. Columns.FindListed(roles.Ignored, "--ignore")];
        reserved.UnionWith(new[] { _truth?.Column, _labels?.Column, _weightColumn }.OfType<int>());

        _variablesGiven = roles.Variables is not null;
        int[] candidates = roles.Variables is null ? FreeColumns(reserved) : ModelColumns(roles.Variables, reserved);
        ColumnTally[] tallies = Array.ConvertAll(candidates, column => new ColumnTally(column));
        _stored = Array.FindAll(tallies, tally => _variablesGiven || !table.StartsAsText(tally.Column));
        _text = [.. tallies.Except(_stored)];
    }

    private TableColumns Columns => _table.Columns;

    public DataSet Load(CancellationToken cancellation)
    {
        ValueBuffer values = new(_stored.Length, _table.EstimatedRows);
        TotalsCheck totals = new(_stored.Length);
        List<long> lines = [];
        List<double>? weights = _weightColumn is null ? null : [];
        bool anyWeightless = false;
        while (_table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            double weight = _weightColumn is int column ? ReadWeight(column) : 1;
            if (weight == 0)
            {
                anyWeightless = true;
                continue;
            }

            weights?.Add(weight);
            lines.Add(_table.Line);
            Span<double> row = values.AddRow(_table.Line);
            ReadRow(row);
            totals.Add(row, _table.Line);
        }

        if (lines.Count == 0)
        {
            throw new TableException(anyWeightless
                ? "Every row has weight 0, so there is nothing to fit. Check --weights."
                : "The table has a header but no rows of data. Check the file, or what wrote it.");
        }

        List<int> kept = _variablesGiven ? [.. Enumerable.Range(0, _stored.Length)] : ChooseVariables();
        string[] names = [.. kept.Select(position => Columns[_stored[position].Column])];
        DataSet data = new(names, values.Keep(kept), lines, _truth?.Values, _labels?.Values, weights);
        if (totals.Finding() is string finding)
        {
            throw new TableException(finding);
        }

        NoteEmptyRow(data);
        IEnumerable<string?> warnings = [_truth?.FindLookAlikes(Columns), _labels?.FindLookAlikes(Columns)];
        foreach (string warning in warnings.OfType<string>().Distinct().Concat(_variablesGiven ? [] : IdentifierCheck.Warnings(data)))
        {
            _warn(warning);
        }

        return data;
    }

    private int[] FreeColumns(HashSet<int> reserved)
    {
        int[] free = [.. Enumerable.Range(0, Columns.Count).Except(reserved)];
        string[] rowNames = [.. free.Where(Columns.HoldsRowNames).Select(column => $"{column + 1}")];
        if (rowNames.Length > 0)
        {
            _notify($"Left out {(rowNames.Length == 1 ? "column" : "columns")} {Wording.Join(rowNames, 6)} as row names. "
                + "To use such a column as a variable, give it a name of its own in the header.");
        }

        return Array.FindAll(free, column => !Columns.HoldsRowNames(column));
    }

    private int[] ModelColumns(IReadOnlyList<string> variables, HashSet<int> reserved)
    {
        int[] matched = VariableMatching.Match(_table, variables, reserved, _notify);
        if (Array.FindIndex(matched, reserved.Contains) is int clash and >= 0)
        {
            throw new TableException(
                $"Column {Wording.Quote(variables[clash])} is a variable of the model, "
                + "so --ignore, --truth, --labels and --weights cannot name it.");
        }

        VariableMatching.NoteUnused(_table, [.. reserved, .. matched], _notify);
        return matched;
    }

    private void ReadRow(Span<double> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = _variablesGiven ? _table.Number(_stored[i].Column) : _stored[i].Read(_table);
        }

        foreach (ColumnTally tally in _text)
        {
            tally.Read(_table);
        }

        _truth?.Read(_table);
        _labels?.Read(_table);
    }

    /// <summary>A spreadsheet pads a footnote or a subheading to the table's width, which makes it a row.</summary>
    private void NoteEmptyRow(DataSet data)
    {
        int width = data.Variables.Count;
        for (int row = 0; row < data.Count; row++)
        {
            if (!data.Values.Span.Slice(row * width, width).ContainsAnyExcept(double.NaN))
            {
                _notify($"Line {data.Lines[row]} is the first row with no value for any variable. "
                    + $"If it is a note or a heading, use --skip-lines {data.Lines[row]}.");
                return;
            }
        }
    }

    private double ReadWeight(int column) => _table.Number(column) is double weight and >= 0
        ? weight
        : throw TableException.At(
            _table.Line, Columns[column], $"the weight {Wording.Quote(_table.Text(column))} is missing or negative. Use 0 to leave a row out.");

    /// <summary>The positions of the stored columns that are numeric. Every other column is explained or refused.</summary>
    private List<int> ChooseVariables()
    {
        List<ColumnTally> text = [];
        foreach (ColumnTally tally in _stored.Concat(_text).OrderBy(tally => tally.Column))
        {
            string name = Wording.Quote(Columns[tally.Column]);
            if (tally.IsText)
            {
                text.Add(tally);
            }
            else if (tally.Fault is not null)
            {
                throw tally.Fault;
            }
            else if (tally.Numbers == 0 && !Columns.IsUnnamed(tally.Column))
            {
                throw new TableException($"Column {name} has no values: every cell is missing. Leave it out with --ignore {name}.");
            }
        }

        ExplainText(text);
        List<int> kept = [.. Enumerable.Range(0, _stored.Length).Where(position => _stored[position] is { IsText: false, Numbers: > 0 })];
        Dictionary<string, int> seen = [];
        foreach (int column in kept.Select(position => _stored[position].Column))
        {
            if (!seen.TryAdd(Columns[column], column))
            {
                throw Columns.Duplicate(seen[Columns[column]], column);
            }
        }

        return kept.Count > 0
            ? kept
            : throw new TableException("The table has no numeric column to use as a variable. Check --separator, --decimal and --ignore.");
    }

    private void ExplainText(List<ColumnTally> text)
    {
        // A column with digits in it may have been meant as a variable, so it gets a line of its own.
        foreach (ColumnTally tally in text.FindAll(tally => tally.Numbers > 0))
        {
            string example = Wording.Quote(tally.Example!);
            _warn($"Left out column {Wording.Quote(Columns[tally.Column])}: it has {Wording.Count(tally.Numbers, "number")}, "
                + $"but mostly text such as {example}. If that marks a missing value, use --missing {example}.");
        }

        string[] plain = [.. text.Where(tally => tally.Numbers == 0)
            .Select(tally => $"{Wording.Quote(Columns[tally.Column])} (such as {Wording.Quote(tally.Example!)})")];
        if (plain.Length > 0)
        {
            _notify($"Left out {Wording.Count(plain.Length, "column")} of text or dates: {Wording.Join(plain, 20)}.");
        }
    }
}
