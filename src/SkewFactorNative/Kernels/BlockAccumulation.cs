using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>
/// Adds chosen rows to one component's Σ w e∘e and Σ w e hᵀ, with e = y − μ and missing cells as 0. Variables are in lanes,
/// so rows that the component does not own cost nothing, and no sum runs across lanes.
/// </summary>
/// <param name="block">The rows. What follows a row in the table reaches only the sums' padding.</param>
/// <param name="members">Rows as positions in the block, in the order of <paramref name="latent"/>.</param>
/// <param name="slots">Which of the members to add.</param>
/// <param name="latent">Planes <see cref="Stride"/> apart: w, then each entry of h.</param>
/// <param name="location">μ, padded.</param>
/// <param name="sums">A plane for Σ w e∘e, then one for each entry of h.</param>
internal readonly unsafe ref struct BlockAccumulation(
    RowBlock block, ReadOnlySpan<int> members, ReadOnlySpan<int> slots, ReadOnlySpan<double> latent, ReadOnlySpan<double> location, Planes sums)
    : ILaneKernel
{
    /// <summary>A constant, so that the loop needs no register to address each plane.</summary>
    public const int Stride = RowBlock.MaxRows + Simd.MaxLanes;

    private readonly RowBlock _block = block;
    private readonly ReadOnlySpan<int> _members = members;
    private readonly ReadOnlySpan<int> _slots = slots;
    private readonly ReadOnlySpan<double> _latent = latent;
    private readonly ReadOnlySpan<double> _location = location;
    private readonly Planes _sums = sums;

    /// <summary>The variables to add, which start at a whole register.</summary>
    public Range Variables { get; init; } = ..;

    private interface IFlag
    {
        static abstract bool IsSet { get; }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        int p = _block.Variables, columns = (_sums.Values.Length / _sums.Stride) - 1;
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(_location.Length, _sums.Stride), Simd.Pad(p));
        (int left, int width) = Variables.GetOffsetAndLength(p);
        ArgumentOutOfRangeException.ThrowIfNotEqual(left, Simd.Pad(left));
        if (_slots.IsEmpty)
        {
            return;
        }

        // A row's last register reads past its end, so the table's last rows are read from a copy with room after it.
        using Scratch scratch = Scratch.Open();
        int overrun = left + Simd.Pad(width) - p, copied = overrun > _block.Slack ? Math.Max(_block.Table.Length - width - Simd.MaxLanes, 0) : int.MaxValue;
        Span<double> copy = copied == int.MaxValue ? default : scratch.TakeZeroed(width + (2 * Simd.MaxLanes));
        _block.Table[Math.Min(copied, _block.Table.Length)..].CopyTo(copy);
        double** addresses = stackalloc double*[2 * RowBlock.MaxRows];
        fixed (double* table = _block.Table, end = copy, latent = _latent[..((columns + 1) * Stride)], location = _location, sums = _sums.Values)
        {
            int count = Math.Min(_slots.Length, RowBlock.MaxRows);
            for (int i = 0; i < count; i++)
            {
                int offset = (_block.Rows[_members[_slots[i]]] * p) + left;
                addresses[2 * i] = offset < copied ? table + offset : end + (offset - copied);
                addresses[(2 * i) + 1] = latent + Math.Min((uint)_slots[i], Stride - 1);
            }

            if (_block.IsComplete)
            {
                Sweep<TV, No>(addresses, count, width, columns, location + left, sums + left, _sums.Stride);
            }
            else
            {
                Sweep<TV, Yes>(addresses, count, width, columns, location + left, sums + left, _sums.Stride);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Sweep<TV, TMasked>(double** addresses, int count, int p, int columns, double* location, double* sums, int stride)
        where TV : unmanaged, ILanes<TV>
        where TMasked : struct, IFlag
    {
        int j = 0;
        for (; j + TV.Count < p; j += 2 * TV.Count)
        {
            ResidualProducts.Add<TV, Source<TV, Yes, TMasked>>(new(addresses, location + j, j), count, columns, sums + j, sums + stride + j, stride);
        }

        if (j < p)
        {
            ResidualProducts.Add<TV, Source<TV, No, TMasked>>(new(addresses, location + j, j), count, columns, sums + j, sums + stride + j, stride);
        }
    }

    private readonly struct Source<TV, TPaired, TMasked>(double** addresses, double* location, nint variable) : IResidualSource<TV>
        where TV : unmanaged, ILanes<TV>
        where TPaired : struct, IFlag
        where TMasked : struct, IFlag
    {
        public static bool Paired => TPaired.IsSet;

        public static int CoefficientStride => Stride;

        [MethodImpl(Simd.Inline)]
        public double* Read(nint step, out TV first, out TV second, out TV weight)
        {
            double* cells = addresses[2 * step] + variable, latent = addresses[(2 * step) + 1];
            Simd.Prefetch(cells + 32);
            first = Residual(cells, location);
            second = TPaired.IsSet ? Residual(cells + TV.Count, location + TV.Count) : TV.Zero;
            weight = *latent;
            return latent + Stride;
        }

        [MethodImpl(Simd.Inline)]
        private static TV Residual(double* cells, double* location)
        {
            TV e = TV.Load(cells) - TV.Load(location);
            return TMasked.IsSet ? e & TV.Equal(e, e) : e;
        }
    }

    private readonly struct Yes : IFlag
    {
        public static bool IsSet => true;
    }

    private readonly struct No : IFlag
    {
        public static bool IsSet => false;
    }
}
