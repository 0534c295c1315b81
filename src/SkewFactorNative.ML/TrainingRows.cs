using System.Buffers;
using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace SkewFactorNative.ML;

/// <summary>The features and weights of a data view, read into memory in one pass.</summary>
internal sealed record TrainingRows(DataRows Features, IReadOnlyList<double>? Weights)
{
    public static TrainingRows Read(
        IDataView input, DataViewSchema.Column features, DataViewSchema.Column? weights, CancellationToken cancellation)
    {
        using DataViewRowCursor cursor = input.GetRowCursor(weights is { } column ? [features, column] : [features]);
        int size = InputColumns.Size(features);
        List<double> weightValues = [];
        Func<double>? readWeight = weights is not { } found ? null
            : InputColumns.HoldsSingles(found) ? ScalarReader<float>(cursor, found) : ScalarReader<double>(cursor, found);
        DataRows rows = InputColumns.HoldsSingles(features) ? new DataRows(ReadAll<float>(), size) : new DataRows(ReadAll<double>(), size);
        return new TrainingRows(rows, weights is null ? null : weightValues);

        ReadOnlyMemory<T> ReadAll<T>()
        {
            ValueGetter<VBuffer<T>> getFeatures = cursor.GetGetter<VBuffer<T>>(features);
            ArrayBufferWriter<T> values = new();
            VBuffer<T> row = default;
            while (cursor.MoveNext())
            {
                cancellation.ThrowIfCancellationRequested();
                getFeatures(ref row);
                CheckRow(row.Length, size, cursor.Position, values.WrittenCount);
                row.CopyTo(values.GetSpan(size));
                values.Advance(size);
                if (readWeight is not null)
                {
                    weightValues.Add(readWeight());
                }
            }

            return values.WrittenMemory;
        }
    }

    private static void CheckRow(int length, int size, long position, int valuesSoFar)
    {
        if (length != size)
        {
            throw new ArgumentException($"Row {position + 1} has {length} features, but its column is declared to have {size}.");
        }

        if (valuesSoFar > Array.MaxLength - size)
        {
            throw new InsufficientMemoryException($"The features have more than {Array.MaxLength} cells. Fit a sample of the rows.");
        }
    }

    private static Func<double> ScalarReader<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T>
    {
        ValueGetter<T> getValue = row.GetGetter<T>(column);
        return () =>
        {
            T value = default;
            getValue(ref value);
            return double.CreateTruncating(value);
        };
    }
}
