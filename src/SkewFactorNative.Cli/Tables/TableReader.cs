using System.Text.Unicode;

namespace SkewFactorNative.Cli.Tables;

/// <summary>Reads a table of any supported form one row at a time, in constant memory.</summary>
internal sealed class TableReader : IDisposable
{
    private readonly PeekableStream _stream;
    private readonly RecordReader _records;
    private readonly TableSample _sample;
    private readonly TableLayout _layout;
    private readonly TableOptions _options;
    private readonly MissingWords _missing;
    private readonly DecimalMark[] _marks;
    private readonly Action<string> _notify;
    private readonly HashSet<string> _noticesGiven = [];

    /// <summary>Works out the table's form. Whatever is assumed or passed over, now or later, is told to <paramref name="notify"/>.</summary>
    public TableReader(Stream source, TableOptions options, Action<string> notify)
    {
        _notify = notify;
        ArraySegment<byte> head;
        try
        {
            _stream = TextSource.Open(source, options.Encoding);
            head = SeparatorDetection.PeekHead(_stream);
        }
        catch (InvalidDataException)
        {
            throw DamagedArchive();
        }

        _options = SeparatorDetection.ApplyDeclaration(head, options);
        _missing = new MissingWords(options.MissingWords);
        _sample = SeparatorDetection.Sample(head, _options);
        _layout = TableLayout.Detect(_sample, _options, notify);
        _marks = DecimalDetection.Detect(_sample, _layout, options.Decimal);
        _records = new RecordReader(_stream, _sample.Separator, _options);
        if (Columns.Count == 0)
        {
            while (NextRecord())
            {
                // A fault that cut the sample short is a better explanation than emptiness.
            }

            throw new TableException("The table is empty: it has no header and no rows at its start. Check the file, or what wrote it.");
        }

        int headLines = Math.Max(1, Math.Max(head.AsSpan().Count((byte)'\n'), head.AsSpan().Count((byte)'\r')));
        EstimatedRows = (long)((double)(_stream.KnownLength ?? 0) * headLines / head.Count);
        NoteMixedMarks();
        if (Columns.HasHeader && !Utf8.IsValid(head))
        {
            NoteLegacyEncoding();
        }
    }

    public TableColumns Columns => _layout.Columns;

    /// <summary>The number of columns, not counting those that trailing separators make.</summary>
    public int RequiredCells => _layout.RequiredCells;

    /// <summary>The line on which the current row starts.</summary>
    public long Line => _records.Line;

    /// <summary>A guess from the file's size, or 0 for a pipe or an archive.</summary>
    public long EstimatedRows { get; }

    /// <summary>Whether the first rows hold words in this column, and few or no numbers.</summary>
    public bool StartsAsText(int column) =>
        !(column < _sample.Width && _sample.IsNumeric[column])
        && _sample.Body.Exists(record => record.Line >= _layout.FirstLine && record.KindAt(column) == CellKind.Word);

    /// <summary>Moves to the next row.</summary>
    public bool Read()
    {
        while (NextRecord())
        {
            if (_records.LastLine > Line)
            {
                NoteSwallowedRows();
            }

            if (Line >= _layout.FirstLine && IsRow())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Classifies a cell of the current row. The value is NaN unless it is a number, which may be infinite.</summary>
    public CellKind Parse(int column, out double value)
    {
        ReadOnlySpan<byte> cell = Cell(column);
        DecimalMark mark = _marks[column];
        if (mark == DecimalMark.Undecided && cell.ContainsAny((byte)'.', (byte)','))
        {
            mark = _marks[column] = Decide(column);
        }

        bool number = NumberSyntax.TryParse(cell, mark, out value);
        if (number && !_missing.IsCode(value, mark))
        {
            return CellKind.Number;
        }

        value = double.NaN;
        return number ? CellKind.Missing : _missing.Classify(cell);
    }

    /// <summary>A cell that has to be a finite number, or missing (NaN).</summary>
    public double Number(int column) =>
        Parse(column, out double value) == CellKind.Word || double.IsInfinity(value) ? throw NotANumber(column) : value;

    /// <summary>A cell as it was written, without quotes and padding.</summary>
    public string Text(int column)
    {
        if (!Utf8.IsValid(Cell(column)))
        {
            NoteLegacyEncoding();
        }

        return column < _records.Count ? _records.Text(column) : "";
    }

    /// <summary>A cell as a class name, or null if it is missing.</summary>
    public string? Label(int column)
    {
        string text = Text(column);
        if (text.Length > 0 && !_missing.IsAbsent(Cell(column)))
        {
            return CellText.Compose(text);
        }

        // NA may have been meant as a region, and the 0 of --missing 0 as a class.
        if (text.Length > 0 && _noticesGiven.Add($"class {column}"))
        {
            _notify($"Read {Wording.Quote(text)} in column {Wording.Quote(Columns[column])}, first on line {Line}, as an unknown class. "
                + "If it is a class, rename it.");
        }

        return null;
    }

    /// <summary>The error for a cell of the current row that holds a word or an infinity.</summary>
    public TableException NotANumber(int column, string furtherRemedy = "")
    {
        string cell = Wording.Quote(Text(column));
        string problem = Parse(column, out _) == CellKind.Number
                ? $"{cell} is infinite, or too large for a double. Correct it, or leave the cell empty."
            : NumberSyntax.Evidence(Cell(column)) != DecimalMark.Undecided
                ? $"{cell} has another decimal mark than the rest. Use one mark throughout, and name it with --decimal point or --decimal comma."
            : !Enumerable.Range(0, Columns.Count).Any(other => Parse(other, out _) == CellKind.Number)
                ? $"{cell} is not a number, nor is anything on this line. If the table's header is here, use --header {Line}. "
                    + $"If this line holds units, a note or the names once more, use --skip-lines {Line}."
            : $"{cell} is not a number. Correct it, or if it marks a missing value, use --missing {cell}.";
        return TableException.At(Line, Columns[column], problem + furtherRemedy);
    }

    public void Dispose() => _stream.Dispose();

    private static TableException DamagedArchive() => new("The gzip data are damaged or cut short. Copy or compress the file again.");

    private ReadOnlySpan<byte> Cell(int column) => column < _records.Count ? _records[column] : default;

    private bool NextRecord()
    {
        try
        {
            return _records.Read();
        }
        catch (InvalidDataException)
        {
            throw DamagedArchive();
        }
    }

    private bool IsRow()
    {
        int used = _records.Count;
        while (used > 0 && CellText.Trim(_records[used - 1]).IsEmpty)
        {
            used--;
        }

        if (used == 0)
        {
            bool hasCells = _records.Count >= RequiredCells;
            if (hasCells && !_options.KeepEmptyRows)
            {
                NoteOnce("empty", $"Skipped the empty row on line {Line}, and any later ones. "
                    + "To read them as missing cells, use --keep-empty-rows.");
            }

            return hasCells && _options.KeepEmptyRows;
        }

        bool fits = _records.Count >= RequiredCells && used <= Columns.Count;
        if (SampleRecord.StartsComment(_records, _missing) && !IsDataAfterAll(used, fits))
        {
            NoteOnce("comment", $"Skipped the comment on line {Line}, and any later ones.");
            return false;
        }

        return fits ? true : throw Ragged(used);
    }

    /// <summary>
    /// A line that starts with # is data if it is half numbers, or if it fits the table and either starts with a word such as #12 or
    /// #DIV/0! or has numbers where the other rows do.
    /// </summary>
    private bool IsDataAfterAll(int used, bool fits)
    {
        if ((fits && used > 1 && _records[0] is [_, not (byte)' ', ..]) || 2 * Enumerable.Range(0, used).Count(IsNumberUnderEitherMark) >= used)
        {
            return true;
        }

        int[] numeric = [.. Enumerable.Range(0, Math.Min(used, _sample.Width)).Where(column => _sample.IsNumeric[column])];
        return fits && numeric.Any(IsNumberUnderEitherMark)
            && numeric.All(column => IsNumberUnderEitherMark(column) || _missing.Classify(_records[column]) != CellKind.Word);
    }

    private bool IsNumberUnderEitherMark(int cell) => NumberSyntax.TryParse(_records[cell], NumberSyntax.Evidence(_records[cell]), out _);

    private TableException Ragged(int used)
    {
        string detail = used > Columns.Count
            ? $"so {Wording.Quote(_records.Text(used - 1))} in column {used} is one too many. Quote cells that hold the separator"
            : $"and ends before column {Wording.Quote(Columns[_records.Count])}. Add the missing cells";
        return TableException.At(
            Line,
            $"the row has {Wording.Count(Math.Max(used, Math.Min(_records.Count, RequiredCells)), "cell")} "
            + $"where the table has {RequiredCells} columns, {detail}, "
            + $"check --separator and --header, or leave the line out with --skip-lines {Line}.");
    }

    /// <summary>Settles a column's mark at its first cell with a point or comma, when the top of the file gave no evidence.</summary>
    private DecimalMark Decide(int column)
    {
        ReadOnlySpan<byte> cell = Cell(column);
        DecimalMark evidence = NumberSyntax.Evidence(cell);
        if (evidence != DecimalMark.Undecided || !NumberSyntax.TryParse(cell, DecimalMark.Point, out double value))
        {
            return evidence;
        }

        bool hasComma = cell.Contains((byte)',');
        if (hasComma && _sample.Separator != ',')
        {
            throw TableException.At(
                Line,
                Columns[column],
                $"{Wording.Quote(Text(column))} may be {value} or {value / 1000}. Say --decimal point or --decimal comma.");
        }

        if (hasComma || _sample.Separator is not ((byte)',' or RecordReader.Spaces))
        {
            NoteOnce("decimal", $"Read {Wording.Quote(Text(column))} on line {Line} as {value}. If that is wrong, use --decimal comma.");
        }

        return DecimalMark.Point;
    }

    /// <summary>A column of lists such as "1,2", or of dates such as 24.12, reads as numbers with a mark of its own.</summary>
    private void NoteMixedMarks()
    {
        int First(DecimalMark mark) =>
            Enumerable.Range(0, Math.Min(_marks.Length, _sample.Width)).FirstOrDefault(i => _sample.IsNumeric[i] && _marks[i] == mark, -1);
        if ((First(DecimalMark.Point), First(DecimalMark.Comma)) is (int point and >= 0, int comma and >= 0))
        {
            _notify($"Read column {Wording.Quote(Columns[point])} with a decimal point, but {Wording.Quote(Columns[comma])} with a decimal comma. "
                + "Check that both hold numbers.");
        }
    }

    /// <summary>Two stray quotes, such as ditto marks, make one cell of the lines between them. It then holds a whole row's separators.</summary>
    private void NoteSwallowedRows()
    {
        for (int column = 0; column < _records.Count; column++)
        {
            ReadOnlySpan<byte> cell = _records[column];
            if (cell.ContainsAny((byte)'\r', (byte)'\n') && cell.Count(_sample.Separator) >= RequiredCells - 1)
            {
                NoteOnce("quote", $"Read lines {Line} to {_records.LastLine} as one, because of the quote that opens column {column + 1}. "
                    + "If they are separate rows, remove that quote and any others like it.");
            }
        }
    }

    private void NoteLegacyEncoding() =>
        NoteOnce("encoding", "Some text is not UTF-8 and was read as Windows-1252. If names look wrong, use --encoding NAME.");

    private void NoteOnce(string topic, string notice)
    {
        if (_noticesGiven.Add(topic))
        {
            _notify(notice);
        }
    }
}
