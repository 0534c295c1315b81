using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>The first half of one row's projection, with variables in lanes: D⁻¹e and eᵀD⁻¹e, where missing cells count as 0.</summary>
/// <param name="row">y, with NaN for a missing cell.</param>
/// <param name="location">μ, padded.</param>
/// <param name="precisions">1/D, padded.</param>
/// <param name="weighted">Receives D⁻¹e, padded with 0.</param>
internal unsafe ref struct RowResiduals(ReadOnlySpan<double> row, ReadOnlySpan<double> location, ReadOnlySpan<double> precisions, Span<double> weighted)
    : ILaneKernel
{
    private readonly ReadOnlySpan<double> _row = row;
    private readonly ReadOnlySpan<double> _location = location[..Simd.Pad(row.Length)];
    private readonly ReadOnlySpan<double> _precisions = precisions[..Simd.Pad(row.Length)];
    private readonly Span<double> _weighted = weighted[..Simd.Pad(row.Length)];

    /// <summary>eᵀD⁻¹e.</summary>
    public double Squares { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        fixed (double* y = _row, mu = _location, w = _precisions, output = _weighted)
        {
            TV sum = TV.Zero;
            int p = _row.Length, padded = _weighted.Length;
            for (int j = 0; j < padded; j += TV.Count)
            {
                TV cell = j <= p - TV.Count ? TV.Load(y + j) : Last<TV>(y + j, p - j);
                TV e = (cell - TV.Load(mu + j)) & TV.Equal(cell, cell);
                TV f = e * TV.Load(w + j);
                f.Store(output + j);
                sum = TV.MultiplyAdd(e, f, sum);
            }

            Squares = TV.Sum(sum);
        }
    }

    /// <summary>The row's last cells, and 0 in place of what lies beyond them.</summary>
    [MethodImpl(Simd.Inline)]
    private static TV Last<TV>(double* cells, int count)
        where TV : unmanaged, ILanes<TV>
    {
        TV last = TV.Zero;
        for (int i = 0; i < count; i++)
        {
            last = TV.Select(TV.Equal(Simd.LaneNumbers<TV>(), i), cells[i], last);
        }

        return last;
    }
}
