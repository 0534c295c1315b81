using System.Runtime.InteropServices;

namespace SkewFactorNative.Fitting.Data;

/// <summary>Compares the rows of a table, named by their index: by label and cells, or by which cells are missing.</summary>
internal static class RowIndex
{
    public static IEqualityComparer<int> ByCells(ReadOnlyMemory<double> table, int variables, int[] labels)
    {
        return EqualityComparer<int>.Create(
            (a, b) => Bytes(a).SequenceEqual(Bytes(b)) && (labels.Length == 0 || labels[a] == labels[b]),
            row =>
            {
                HashCode hash = default;
                hash.AddBytes(Bytes(row));
                return hash.ToHashCode();
            });

        ReadOnlySpan<byte> Bytes(int row) => MemoryMarshal.AsBytes(table.Span.Slice(row * variables, variables));
    }

    public static IEqualityComparer<int> ByMissingCells(ReadOnlyMemory<double> table, int variables) => EqualityComparer<int>.Create(
        (a, b) =>
        {
            ReadOnlySpan<double> first = table.Span.Slice(a * variables, variables), second = table.Span.Slice(b * variables, variables);
            int j = 0;
            while (j < variables && double.IsNaN(first[j]) == double.IsNaN(second[j]))
            {
                j++;
            }

            return j == variables;
        },
        row =>
        {
            ReadOnlySpan<double> cells = table.Span.Slice(row * variables, variables);
            HashCode hash = default;
            for (int j = 0; j < variables; j++)
            {
                if (double.IsNaN(cells[j]))
                {
                    hash.Add(j);
                }
            }

            return hash.ToHashCode();
        });
}
