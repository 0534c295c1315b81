using System.Runtime.InteropServices;

namespace SkewFactorNative.Fitting.Data;

/// <summary>Compares the rows of a table, named by their index: by label and cells, or by which cells are missing.</summary>
internal static class RowIndex
{
    public static IEqualityComparer<int> ByCells(double[] table, int variables, int[] labels)
    {
        return EqualityComparer<int>.Create(
            (a, b) => Bytes(a).SequenceEqual(Bytes(b)) && (labels.Length == 0 || labels[a] == labels[b]),
            row =>
            {
                HashCode hash = default;
                hash.AddBytes(Bytes(row));
                return hash.ToHashCode();
            });

        ReadOnlySpan<byte> Bytes(int row) => MemoryMarshal.AsBytes(table.AsSpan(row * variables, variables));
    }

    public static IEqualityComparer<int> ByMissingCells(double[] table, int variables)
    {
        return EqualityComparer<int>.Create(
            (a, b) =>
            {
                int j = 0;
                while (j < variables && IsMissing(a, j) == IsMissing(b, j))
                {
                    j++;
                }

                return j == variables;
            },
            row =>
            {
                HashCode hash = default;
                for (int j = 0; j < variables; j++)
                {
                    if (IsMissing(row, j))
                    {
                        hash.Add(j);
                    }
                }

                return hash.ToHashCode();
            });

        bool IsMissing(int row, int j) => double.IsNaN(table[(row * variables) + j]);
    }
}
