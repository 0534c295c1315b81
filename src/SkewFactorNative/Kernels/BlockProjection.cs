using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>
/// Projects complete rows on every component: eᵀD⁻¹e, then LᵀD⁻¹e, with e = y − μ. Two registers of rows are turned into
/// lanes a slab of variables at a time, and stay in the first-level cache while all the components use them.
/// </summary>
/// <param name="block">The rows.</param>
/// <param name="packed">For each component and variable: μ, 1/D and that variable's row of L.</param>
/// <param name="columns">The columns of L.</param>
/// <param name="destination">1 + columns planes a component, with room for whole panels. The padding repeats the last row.</param>
internal readonly unsafe ref struct BlockProjection(RowBlock block, ReadOnlySpan<double> packed, int columns, Planes destination) : ILaneKernel
{
    /// <summary>The most rows in a panel.</summary>
    public const int PanelRows = 2 * Simd.MaxLanes;

    private const int SlabVariables = 128;

    private readonly RowBlock _block = block;
    private readonly ReadOnlySpan<double> _packed = packed;
    private readonly Planes _destination = destination;

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        int p = _block.Variables, record = columns + 2, components = _packed.Length / (p * record);
        int height = 2 * TV.Count, stride = _destination.Stride, count = Simd.Pad(_block.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, (count + height - 1) & -height);
        Span<double> sums = _destination.Values[..(components * (columns + 1) * stride)];
        sums.Clear();

        using Scratch scratch = Scratch.Open();
        double** rows = stackalloc double*[2 * PanelRows];
        fixed (double* table = _block.Table, coefficients = _packed, output = sums, panel = scratch.Take(SlabVariables * PanelRows))
        {
            for (int top = 0; top < count; top += height)
            {
                for (int i = 0; i < 2 * height; i++)
                {
                    // After the block's last row comes, most likely, the next block's first.
                    int last = _block.Count - 1, row = top + i <= last ? _block.Rows[top + i] : _block.Rows[last];
                    rows[i] = table + (((nint)row + (i < height ? 0 : Math.Max(top + i - last, 0))) * p);
                }

                for (int left = 0; left < p; left += SlabVariables)
                {
                    int width = Math.Min(SlabVariables, p - left), next = left + width < p ? left + width : 0;
                    int pace = (Math.Min(SlabVariables, p - next) << 8) / (width * components);
                    Transpose<TV>(rows, left, width, panel);
                    for (int k = 0; k < components; k++)
                    {
                        double* squares = output + ((nint)k * (columns + 1) * stride) + top, records = coefficients + ((((nint)k * p) + left) * record);
                        Source<TV> source = new(panel, records, record, next > 0 ? rows : rows + height, (next << 8) + (k * width * pace), pace);
                        ResidualProducts.Add<TV, Source<TV>>(source, width, columns, squares, squares + stride, stride);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Transpose<TV>(double** rows, int left, int width, double* panel)
        where TV : unmanaged, ILanes<TV>
    {
        int height = 2 * TV.Count;
        if (width < TV.Count)
        {
            for (int i = 0; i < height; i++)
            {
                for (int j = 0; j < width; j++)
                {
                    panel[(j * height) + i] = rows[i][left + j];
                }
            }

            return;
        }

        for (int next = 0; next < width; next += TV.Count)
        {
            // The last square overlaps the one before it rather than read past the row.
            int j = Math.Min(next, width - TV.Count);
            TV.Transpose(rows, left + j, panel + (j * height), height);
            TV.Transpose(rows + TV.Count, left + j, panel + (j * height) + TV.Count, height);
        }
    }

    /// <summary>
    /// Steps over a slab's variables, and meanwhile fetches the next slab from memory: a line of each of the rows
    /// <paramref name="ahead"/> in turn, from a <paramref name="start"/> and at a <paramref name="pace"/> in 256ths of a variable.
    /// </summary>
    private readonly struct Source<TV>(double* panel, double* records, nint record, double** ahead, nint start, nint pace) : IResidualSource<TV>
        where TV : unmanaged, ILanes<TV>
    {
        public static bool Paired => true;

        public static int CoefficientStride => 1;

        [MethodImpl(Simd.Inline)]
        public double* Read(nint step, out TV first, out TV second, out TV weight)
        {
            double* variable = records + (step * record), cells = panel + (step * 2 * TV.Count);
            Simd.Prefetch(ahead[step & ((2 * TV.Count) - 1)] + ((start + (step * pace)) >> 8));
            TV location = variable[0];
            first = TV.Load(cells) - location;
            second = TV.Load(cells + TV.Count) - location;
            weight = variable[1];
            return variable + 2;
        }
    }
}
