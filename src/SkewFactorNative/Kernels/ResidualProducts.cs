using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>Feeds <see cref="ResidualProducts"/> a sequence of steps, each with residuals, a weight and coefficients.</summary>
/// <typeparam name="TV">The register.</typeparam>
internal unsafe interface IResidualSource<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>Whether a step has two registers of residuals rather than one.</summary>
    static abstract bool Paired { get; }

    /// <summary>The distance between a step's coefficients.</summary>
    static abstract int CoefficientStride { get; }

    /// <summary>Reads one step, and gives the address of its first coefficient.</summary>
    double* Read(nint step, out TV first, out TV second, out TV weight);
}

/// <summary>
/// The register-blocked loop where a pass spends its time. Over steps with residual e, weight w and coefficients a, it
/// adds Σ w e² and each Σ w e aₖ to its outputs. Projection steps over variables with rows in lanes; accumulation steps
/// over rows with variables in lanes.
/// </summary>
internal static unsafe class ResidualProducts
{
    /// <summary>A constant in a type, so that the compiler drops the accumulators that a column count does not need.</summary>
    private interface ICount
    {
        static abstract int Value { get; }
    }

    /// <summary>Adds the sums of squares to <paramref name="squares"/>, and column k's to <c>products + k·stride</c>.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Add<TV, TSource>(TSource source, int steps, int columns, double* squares, double* products, nint stride)
        where TV : unmanaged, ILanes<TV>
        where TSource : struct, IResidualSource<TV>
    {
        // Two accumulators a column must fit in 32 registers with AVX-512, and in 16 without.
        int widest = TV.Count == 8 ? 12 : 5;
        int first = 0;
        do
        {
            int left = columns - first;
            int width = left <= widest ? left : left <= 2 * widest ? (left + 1) / 2 : widest;
            Loops<TV, TSource>.ByWidth[width](source, steps, first, first == 0 ? squares : null, products + (first * stride), stride);
            first += width;
        }
        while (first < columns);
    }

    [MethodImpl(Simd.Hot)]
    private static void Loop<TV, TSource, TWidth>(TSource steps, int count, int first, double* squares, double* products, nint stride)
        where TV : unmanaged, ILanes<TV>
        where TSource : struct, IResidualSource<TV>
        where TWidth : struct, ICount
    {
        TSource source = steps;
        nint skip = (nint)first * TSource.CoefficientStride;
        TV s = default, a0 = s, a1 = s, a2 = s, a3 = s, a4 = s, a5 = s, a6 = s, a7 = s, a8 = s, a9 = s, a10 = s, a11 = s;
        TV t = default, b0 = s, b1 = s, b2 = s, b3 = s, b4 = s, b5 = s, b6 = s, b7 = s, b8 = s, b9 = s, b10 = s, b11 = s;
        for (nint step = 0; step < count; step++)
        {
            double* c = source.Read(step, out TV e, out TV f, out TV weight) + skip;
            TV x = e * weight, y = f * weight;
            TV.AddProduct(ref s, x, e);
            TV.AddProduct(ref t, y, f);
            Column<TV, TSource, TWidth>(0, c, x, y, ref a0, ref b0);
            Column<TV, TSource, TWidth>(1, c, x, y, ref a1, ref b1);
            Column<TV, TSource, TWidth>(2, c, x, y, ref a2, ref b2);
            Column<TV, TSource, TWidth>(3, c, x, y, ref a3, ref b3);
            Column<TV, TSource, TWidth>(4, c, x, y, ref a4, ref b4);
            Column<TV, TSource, TWidth>(5, c, x, y, ref a5, ref b5);
            Column<TV, TSource, TWidth>(6, c, x, y, ref a6, ref b6);
            Column<TV, TSource, TWidth>(7, c, x, y, ref a7, ref b7);
            Column<TV, TSource, TWidth>(8, c, x, y, ref a8, ref b8);
            Column<TV, TSource, TWidth>(9, c, x, y, ref a9, ref b9);
            Column<TV, TSource, TWidth>(10, c, x, y, ref a10, ref b10);
            Column<TV, TSource, TWidth>(11, c, x, y, ref a11, ref b11);
        }

        Flush<TV, TSource>(squares != null, squares, s, t);
        Flush<TV, TSource>(TWidth.Value > 0, products, a0, b0);
        Flush<TV, TSource>(TWidth.Value > 1, products + stride, a1, b1);
        Flush<TV, TSource>(TWidth.Value > 2, products + (2 * stride), a2, b2);
        Flush<TV, TSource>(TWidth.Value > 3, products + (3 * stride), a3, b3);
        Flush<TV, TSource>(TWidth.Value > 4, products + (4 * stride), a4, b4);
        Flush<TV, TSource>(TWidth.Value > 5, products + (5 * stride), a5, b5);
        Flush<TV, TSource>(TWidth.Value > 6, products + (6 * stride), a6, b6);
        Flush<TV, TSource>(TWidth.Value > 7, products + (7 * stride), a7, b7);
        Flush<TV, TSource>(TWidth.Value > 8, products + (8 * stride), a8, b8);
        Flush<TV, TSource>(TWidth.Value > 9, products + (9 * stride), a9, b9);
        Flush<TV, TSource>(TWidth.Value > 10, products + (10 * stride), a10, b10);
        Flush<TV, TSource>(TWidth.Value > 11, products + (11 * stride), a11, b11);
    }

    [MethodImpl(Simd.Inline)]
    private static void Column<TV, TSource, TWidth>(int column, double* coefficients, TV x, TV y, ref TV a, ref TV b)
        where TV : unmanaged, ILanes<TV>
        where TSource : struct, IResidualSource<TV>
        where TWidth : struct, ICount
    {
        if (column < TWidth.Value)
        {
            TV coefficient = coefficients[column * TSource.CoefficientStride];
            TV.AddProduct(ref a, x, coefficient);
            if (TSource.Paired)
            {
                TV.AddProduct(ref b, y, coefficient);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Flush<TV, TSource>(bool used, double* destination, TV a, TV b)
        where TV : unmanaged, ILanes<TV>
        where TSource : struct, IResidualSource<TV>
    {
        if (used)
        {
            (TV.Load(destination) + a).Store(destination);
            if (TSource.Paired)
            {
                (TV.Load(destination + TV.Count) + b).Store(destination + TV.Count);
            }
        }
    }

    private static class Loops<TV, TSource>
        where TV : unmanaged, ILanes<TV>
        where TSource : struct, IResidualSource<TV>
    {
        public static readonly delegate*<TSource, int, int, double*, double*, nint, void>[] ByWidth =
        [
            &Loop<TV, TSource, Zero>,
            &Loop<TV, TSource, Next<Zero>>,
            &Loop<TV, TSource, Next<Next<Zero>>>,
            &Loop<TV, TSource, Next<Next<Next<Zero>>>>,
            &Loop<TV, TSource, Four>,
            &Loop<TV, TSource, Next<Four>>,
            &Loop<TV, TSource, Next<Next<Four>>>,
            &Loop<TV, TSource, Next<Next<Next<Four>>>>,
            &Loop<TV, TSource, Eight>,
            &Loop<TV, TSource, Next<Eight>>,
            &Loop<TV, TSource, Next<Next<Eight>>>,
            &Loop<TV, TSource, Next<Next<Next<Eight>>>>,
            &Loop<TV, TSource, Next<Next<Next<Next<Eight>>>>>,
        ];
    }

    private readonly struct Zero : ICount
    {
        public static int Value => 0;
    }

    private readonly struct Four : ICount
    {
        public static int Value => 4;
    }

    private readonly struct Eight : ICount
    {
        public static int Value => 8;
    }

    private readonly struct Next<T> : ICount
        where T : struct, ICount
    {
        public static int Value => T.Value + 1;
    }
}
