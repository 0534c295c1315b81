using System.Runtime.CompilerServices;
using SkewFactorNative.Inference;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics;

namespace SkewFactorNative.Fitting.Data;

/// <summary>
/// The standard units in which a fit works: each column less its median, over its interquartile range as a normal's standard
/// deviation. They make the starts, the floor and the stopping rule the same in any units, and one wild cell cannot move them.
/// </summary>
internal sealed class ColumnScales
{
    private const int SampleRows = 1024;
    private const int ColumnsPerTask = 32;
    private const double Largest = 1e60;

    private readonly double[] _centers;
    private readonly double[] _scales;

    private ColumnScales(int variables)
    {
        _centers = new double[variables];
        _scales = new double[variables];
        Resolutions = new double[variables];
        IsConstant = new bool[variables];
    }

    /// <summary>The smallest gap seen between two values of each column, in standard units, or 0.</summary>
    public double[] Resolutions { get; }

    public bool[] IsConstant { get; }

    /// <summary>The weighted sum of log scale over the observed cells.</summary>
    public double LogJacobian { get; private set; }

    /// <summary>Measures the columns, and rewrites the rows in standard units.</summary>
    public static ColumnScales Standardize(TrainingRows rows, IReadOnlyList<string> names, WorkerTeam team, CancellationToken cancellation)
    {
        int p = rows.Variables, count = Math.Min(rows.Count, SampleRows);
        RandomSource random = new(0);
        int[] sample = new int[count];
        for (int i = 0; i < count; i++)
        {
            int first = (int)((long)i * rows.Count / count);
            sample[i] = first + random.Next((int)((i + 1L) * rows.Count / count) - first);
        }

        ColumnScales scales = new(p);
        team.For((p + ColumnsPerTask - 1) / ColumnsPerTask, (task, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            double[] values = new double[count];
            for (int j = task * ColumnsPerTask; j < Math.Min(p, (task + 1) * ColumnsPerTask); j++)
            {
                scales.Measure(rows, sample, j, values, Require.Excerpt(names[j]));
            }
        });
        scales.Apply(rows, names, cancellation);
        return scales;
    }

    public void ToUserUnits(Parameters parameters) => Rescale(parameters, toUser: true);

    public void ToStandardUnits(Parameters parameters) => Rescale(parameters, toUser: false);

    private static Span<double> Observed(TrainingRows rows, int[]? sample, int j, double[] buffer)
    {
        int count = 0;
        for (int i = 0; i < buffer.Length; i++)
        {
            buffer[count] = rows[sample?[i] ?? i][j];
            count += double.IsNaN(buffer[count]) ? 0 : 1;
        }

        Span<double> values = buffer.AsSpan(0, count);
        values.Sort();
        return values;
    }

    private void Measure(TrainingRows rows, int[] sample, int j, double[] buffer, string name)
    {
        Span<double> values = Observed(rows, sample, j, buffer);
        if (sample.Length < rows.Count && (values.Length < 32 || values[0] == values[^1]))
        {
            values = Observed(rows, null, j, new double[rows.Count]);
        }

        Require.That(!values.IsEmpty, $"Variable '{name}' has no observed value. Leave it out.");
        _centers[j] = values[values.Length / 2];

        // Where more than half of the values are tied, wider quantiles give the scale.
        double spread = 0;
        for (int tail = values.Length / 4, last = -1; spread == 0 && last != 0; last = tail, tail /= 2)
        {
            spread = values[^(tail + 1)] - values[tail];
        }

        IsConstant[j] = spread == 0;
        _scales[j] = spread > 0 ? spread / 1.349 : Math.Max(Math.Abs(_centers[j]), 1);
        Require.That(
            _scales[j] is >= 1 / Largest and <= Largest && Math.Abs(_centers[j]) <= Largest,
            $"The values of variable '{name}' are too large or too close together to square. Rescale it to lie within 1e-60 to 1e60.");
        double gap = spread;
        for (int i = 1; i < values.Length; i++)
        {
            gap = values[i] > values[i - 1] ? Math.Min(gap, values[i] - values[i - 1]) : gap;
        }

        Resolutions[j] = gap / _scales[j];
    }

    [MethodImpl(Simd.Hot)]
    private void Apply(TrainingRows rows, IReadOnlyList<string> names, CancellationToken cancellation)
    {
        double[] centers = _centers, inverses = Array.ConvertAll(_scales, scale => 1 / scale), lacking = new double[rows.Variables];
        for (int i = 0; i < rows.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> row = rows[i];
            for (int j = 0; j < row.Length; j++)
            {
                double value = (row[j] - centers[j]) * inverses[j];
                if (!(Math.Abs(value) <= Largest))
                {
                    CheckMissing(row[j], names[j]);
                    lacking[j] += rows.Weights[i];
                }

                row[j] = value;
            }
        }

        LogJacobian = _scales.Select((scale, j) => (rows.TotalWeight - lacking[j]) * Math.Log(scale)).Sum();

        static void CheckMissing(double value, string name) => Require.That(
            double.IsNaN(value),
            $"Variable '{Require.Excerpt(name)}' has the value {value}, over 1e60 times the spread of the rest. Correct it, or mark it as missing.");
    }

    private void Rescale(Parameters parameters, bool toUser)
    {
        for (int k = 0; k < parameters.Shape.Components; k++)
        {
            Planes coefficients = parameters.Coefficients(k);
            Span<double> location = coefficients[0], uniquenesses = parameters.Uniquenesses(k);
            for (int j = 0; j < _scales.Length; j++)
            {
                double factor = toUser ? _scales[j] : 1 / _scales[j];
                location[j] = toUser ? _centers[j] + (location[j] * factor) : (location[j] - _centers[j]) * factor;
                uniquenesses[j] *= factor * factor;
                for (int a = 1; a < parameters.Shape.Coefficients; a++)
                {
                    coefficients[a][j] *= factor;
                }
            }
        }
    }
}
