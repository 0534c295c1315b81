using System.Numerics.Tensors;

namespace SkewFactorNative.Fitting.Data;

/// <summary>The caller's rows in one of their four forms, read one at a time as doubles.</summary>
internal ref struct RowSource
{
    public int Count;
    public int Variables;
    public double[][]? DoubleRows;
    public float[][]? SingleRows;
    public ReadOnlySpan<double> Doubles;
    public ReadOnlySpan<float> Singles;

    public static int CountRows(int length, int variables) => variables > 0 && length % variables == 0
        ? length / variables
        : throw new ArgumentException($"{length} values are not whole rows of {variables} variables. Pass the length of one row.", nameof(variables));

    public readonly void CopyRow(int row, Span<double> destination)
    {
        if (DoubleRows is not null || !Doubles.IsEmpty)
        {
            (DoubleRows is null ? Doubles.Slice(row * Variables, Variables) : DoubleRows[row]).CopyTo(destination);
        }
        else
        {
            TensorPrimitives.ConvertChecked(SingleRows is null ? Singles.Slice(row * Variables, Variables) : SingleRows[row], destination);
        }
    }
}
