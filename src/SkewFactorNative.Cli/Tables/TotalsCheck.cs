namespace SkewFactorNative.Cli.Tables;

/// <summary>Watches rows go by, to tell whether the last one is a spreadsheet's row of totals.</summary>
internal sealed class TotalsCheck(int width)
{
    private const int FewestTerms = 10;
    private const double Tolerance = 1e-4;

    private readonly double[] _last = new double[width];
    private readonly double[] _sums = new double[width];
    private readonly long[] _terms = new long[width];
    private long _lastLine;

    public void Add(ReadOnlySpan<double> row, long line)
    {
        for (int column = 0; column < row.Length; column++)
        {
            if (Math.Abs(_last[column]) > 0)
            {
                _sums[column] += _last[column];
                _terms[column]++;
            }
        }

        row.CopyTo(_last);
        _lastLine = line;
    }

    /// <summary>A message if most cells of the last row are the sums of the cells above them.</summary>
    public string? Finding()
    {
        int telling = 0;
        int totals = 0;
        for (int column = 0; column < _last.Length; column++)
        {
            double size = Math.Abs(_last[column]);
            telling += size > 0 ? 1 : 0;
            totals += _terms[column] >= FewestTerms && Math.Abs(_last[column] - _sums[column]) < Tolerance * size ? 1 : 0;
        }

        return totals >= Math.Min(2, _last.Length) && 2 * totals > telling
            ? $"Line {_lastLine}: this row holds the totals of the rows above it. Leave it out with --skip-lines {_lastLine}."
            : null;
    }
}
