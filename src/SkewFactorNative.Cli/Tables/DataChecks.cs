namespace SkewFactorNative.Cli.Tables;

/// <summary>Looks for numbers that are not measurements.</summary>
internal static class DataChecks
{
    private const int FewestRowsToJudge = 10;
    private const double TotalTolerance = 1e-4;

    private static readonly string[] IdentifierWords = ["id", "identifier", "index", "key", "serial", "date", "timestamp", "zip"];

    /// <summary>Refuses a last row that is the sum of the others in most of its cells.</summary>
    public static void RefuseTotalsRow(DataSet data)
    {
        int width = data.Variables.Count;
        ReadOnlySpan<double> values = data.Values.Span;
        ReadOnlySpan<double> last = values[^width..];
        double[] sums = new double[width];
        int[] terms = new int[width];
        for (int start = 0; start < values.Length - width; start += width)
        {
            for (int column = 0; column < width; column++)
            {
                if (Math.Abs(values[start + column]) > 0)
                {
                    sums[column] += values[start + column];
                    terms[column]++;
                }
            }
        }

        int telling = 0;
        int totals = 0;
        for (int column = 0; column < width; column++)
        {
            double size = Math.Abs(last[column]);
            telling += size > 0 ? 1 : 0;
            totals += terms[column] >= FewestRowsToJudge && Math.Abs(last[column] - sums[column]) < TotalTolerance * size ? 1 : 0;
        }

        if (totals >= Math.Min(2, width) && 2 * totals > telling)
        {
            long line = data.Lines[^1];
            throw TableException.At(line, $"this row holds the totals of the rows above it. Leave it out with --skip-lines {line}.");
        }
    }

    /// <summary>Warnings for columns of whole numbers that are named like an identifier, keep rising, or number the rows in any order.</summary>
    public static IEnumerable<string> FindIdentifiers(DataSet data) => Enumerable.Range(0, data.Variables.Count)
        .Where(column => data.Count >= FewestRowsToJudge && IsIdentifier(data, column))
        .Select(column => Wording.Quote(data.Variables[column]))
        .Select(name => $"Column {name} looks like an identifier or a date, but is used as a variable. To leave it out, use --ignore {name}.");

    private static bool IsIdentifier(DataSet data, int column)
    {
        ReadOnlySpan<double> values = data.Values.Span;
        int width = data.Variables.Count;
        bool rising = true;
        double least = double.PositiveInfinity;
        double greatest = double.NegativeInfinity;
        for (int i = column; i < values.Length; i += width)
        {
            if (!double.IsInteger(values[i]))
            {
                return false;
            }

            rising &= values[i] > greatest;
            least = Math.Min(least, values[i]);
            greatest = Math.Max(greatest, values[i]);
        }

        // Spreadsheets count days from 1900.
        bool serialDates = least > 25_000 && greatest < 55_000 && data.Variables[column].Contains("day", StringComparison.OrdinalIgnoreCase);
        return rising || serialDates || HasIdentifierName(data.Variables[column]) || (greatest - least + 1 == data.Count && AreDistinct(data, column));
    }

    private static bool AreDistinct(DataSet data, int column) =>
        Enumerable.Range(0, data.Count).Select(row => data.Values.Span[(row * data.Variables.Count) + column]).Distinct().Count() == data.Count;

    private static bool HasIdentifierName(string name) =>
        name is [.., >= 'a' and <= 'z', 'I', 'd' or 'D'] || name.Split(' ', '_', '.', '-').Intersect(IdentifierWords, StringComparer.OrdinalIgnoreCase).Any();
}
