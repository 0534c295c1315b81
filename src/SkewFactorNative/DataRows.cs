using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Kernels;

namespace SkewFactorNative;

/// <summary>
/// Rows to fit, in whichever form you hold them. Arrays convert to it by themselves. NaN is a missing cell. It copies
/// nothing, and a fit never changes the values.
/// </summary>
public sealed class DataRows
{
    private readonly double[][]? _doubleRows;
    private readonly float[][]? _singleRows;
    private readonly Array? _matrix;
    private readonly ReadOnlyMemory<double> _doubles;
    private readonly ReadOnlyMemory<float> _singles;

    /// <summary>Takes an array for each row.</summary>
    /// <param name="rows">The rows, all of one length.</param>
    /// <exception cref="ArgumentException">A row is null, or the rows differ in length.</exception>
    public DataRows(double[][] rows) => (_doubleRows, VariableCount, Count) = (rows, CommonLength(rows), rows.Length);

    /// <inheritdoc cref="DataRows(double[][])"/>
    public DataRows(float[][] rows) => (_singleRows, VariableCount, Count) = (rows, CommonLength(rows), rows.Length);

    /// <summary>Takes a matrix.</summary>
    /// <param name="rows">The values by row and variable.</param>
    public DataRows(double[,] rows)
        : this((Array)rows)
    {
    }

    /// <inheritdoc cref="DataRows(double[,])"/>
    public DataRows(float[,] rows)
        : this((Array)rows)
    {
    }

    /// <summary>Takes rows that lie one after another.</summary>
    /// <param name="values">The values.</param>
    /// <param name="variables">The length of a row.</param>
    /// <exception cref="ArgumentException">The values are not whole rows.</exception>
    public DataRows(ReadOnlyMemory<double> values, int variables) =>
        (_doubles, VariableCount, Count) = (values, variables, RowSource.CountRows(values.Length, variables));

    /// <inheritdoc cref="DataRows(ReadOnlyMemory{double}, int)"/>
    public DataRows(ReadOnlyMemory<float> values, int variables) =>
        (_singles, VariableCount, Count) = (values, variables, RowSource.CountRows(values.Length, variables));

    private DataRows(Array rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        (_matrix, VariableCount, Count) = (rows, rows.GetLength(1), rows.GetLength(0));
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The length of a row.</summary>
    public int VariableCount { get; }

    internal RowSource Source => new()
    {
        Count = Count,
        Variables = VariableCount,
        DoubleRows = _doubleRows,
        SingleRows = _singleRows,
        Doubles = _matrix is double[,] doubles ? MatrixView.Flat(doubles) : _doubles.Span,
        Singles = _matrix is float[,] singles ? MatrixView.Flat(singles) : _singles.Span,
    };

    /// <inheritdoc cref="DataRows(double[][])"/>
    public static implicit operator DataRows(double[][] rows) => new(rows);

    /// <inheritdoc cref="DataRows(double[][])"/>
    public static implicit operator DataRows(float[][] rows) => new(rows);

    /// <inheritdoc cref="DataRows(double[,])"/>
    public static implicit operator DataRows(double[,] rows) => new(rows);

    /// <inheritdoc cref="DataRows(double[,])"/>
    public static implicit operator DataRows(float[,] rows) => new(rows);

    private static int CommonLength<T>(T[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] is null || rows[i].Length != rows[0].Length)
            {
                string fault = rows[i] is null ? "is null" : $"has {rows[i].Length} values, but the first has {rows[0].Length}";
                throw new ArgumentException($"The row at index {i} {fault}. Give every row a value for each variable, or NaN.", nameof(rows));
            }
        }

        return rows.Length == 0 ? 0 : rows[0].Length;
    }
}
