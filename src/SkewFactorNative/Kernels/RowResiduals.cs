using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>The first half of one row's projection, with variables in lanes: D⁻¹e and eᵀD⁻¹e, where missing cells count as 0.</summary>
/// <param name="row">y, with NaN for a missing cell.</param>
/// <param name="location">μ.</param>
/// <param name="precisions">1/D.</param>
/// <param name="weighted">Receives D⁻¹e.</param>
internal unsafe ref struct RowResiduals(ReadOnlySpan<double> row, ReadOnlySpan<double> location, ReadOnlySpan<double> precisions, Span<double> weighted)
    : ILaneKernel
{
    private readonly ReadOnlySpan<double> _row = row;
    private readonly ReadOnlySpan<double> _location = location[..row.Length];
    private readonly ReadOnlySpan<double> _precisions = precisions[..row.Length];
    private readonly Span<double> _weighted = weighted[..row.Length];

    /// <summary>eᵀD⁻¹e.</summary>
    public double Squares { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        fixed (double* y = _row, mu = _location, w = _precisions, output = _weighted)
        {
            TV sum = TV.Zero;
            int j = 0, p = _row.Length;
            for (; j <= p - TV.Count; j += TV.Count)
            {
                TV cell = TV.Load(y + j);
                TV e = (cell - TV.Load(mu + j)) & TV.Equal(cell, cell);
                TV f = e * TV.Load(w + j);
                f.Store(output + j);
                sum = TV.MultiplyAdd(e, f, sum);
            }

            double total = TV.Sum(sum);
            for (; j < p; j++)
            {
                double e = double.IsNaN(y[j]) ? 0 : y[j] - mu[j];
                output[j] = e * w[j];
                total += e * output[j];
            }

            Squares = total;
        }
    }
}
