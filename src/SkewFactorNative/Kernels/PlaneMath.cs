using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>
/// Small linear algebra over planes. Sums are taken in an order that depends only on their length, never on addresses,
/// which is what keeps a fit's bits the same from run to run.
/// </summary>
internal static unsafe class PlaneMath
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        DotKernel kernel = new(x, y[..x.Length]);
        Simd.Run(ref kernel);
        return kernel.Result;
    }

    /// <summary>y += scale · x.</summary>
    public static void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> y) => TensorPrimitives.MultiplyAdd(x, scale, y[..x.Length], y);

    /// <summary>destination = values + offset, for whole registers of values.</summary>
    public static void Shift(double offset, ReadOnlySpan<double> values, Span<double> destination) => Simd.Run(new ShiftKernel(offset, values, destination));

    public static void Scale(double scale, Span<double> values) => TensorPrimitives.Multiply(values, scale, values);

    /// <summary>Gives values a Euclidean length, unless they are all 0, and tells the length that they had.</summary>
    public static double Normalize(Span<double> values, double length = 1)
    {
        double before = Math.Sqrt(Dot(values, values));
        Scale(before > 1e-150 ? length / before : 0, values);
        return before;
    }

    /// <summary>sums += scale · Σₐ xₐ ∘ yₐ, over the first planes of each.</summary>
    public static void AddProducts(double scale, Planes x, Planes y, int planes, Span<double> sums) =>
        Simd.Run(new ProductsKernel(scale, x, y, planes, sums));

    /// <summary>The dot product of <paramref name="vector"/> with the start of each of the first planes, one a result.</summary>
    public static void Dots(ReadOnlySpan<double> vector, Planes planes, Span<double> results) => Simd.Run(new DotsKernel(vector, planes, results));

    /// <summary>The symmetric matrix of Σ weight · planeₐ · plane_b, for a and b below <paramref name="order"/>.</summary>
    public static void Gram(ReadOnlySpan<double> weights, Planes planes, int order, Span<double> matrix, int stride)
    {
        using Scratch scratch = Scratch.Open();
        Span<double> weighted = scratch.Take(weights.Length);
        for (int a = 0; a < order; a++)
        {
            TensorPrimitives.Multiply(weights, planes[a][..weights.Length], weighted);
            Dots(weighted, planes, matrix.Slice(a * stride, a + 1));
            for (int b = 0; b < a; b++)
            {
                matrix[(b * stride) + a] = matrix[(a * stride) + b];
            }
        }
    }

    /// <summary>Output plane a = Σ_b matrix[a, b] · input plane b, for <paramref name="count"/> rows and their padding.</summary>
    public static void Combine(ReadOnlySpan<double> matrix, int outputs, int inputs, Planes input, Planes output, int count) =>
        Simd.Run(new CombineKernel(matrix[..(outputs * inputs)], outputs, inputs, input, output, Simd.Pad(count)));

    /// <summary>Picks values by position, and repeats the last one through the padding.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(ReadOnlySpan<double> source, ReadOnlySpan<int> positions, Span<double> destination)
    {
        destination = destination[..Simd.Pad(positions.Length)];
        for (int i = 0; i < positions.Length; i++)
        {
            destination[i] = source[positions[i]];
        }

        double last = positions.IsEmpty ? 0 : source[positions[^1]];
        for (int i = positions.Length; i < destination.Length; i++)
        {
            destination[i] = last;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<double> Extent(Planes planes, int count, int length) =>
        planes.Values[..(count == 0 ? 0 : ((count - 1) * planes.Stride) + length)];

    private ref struct DotKernel(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _x = x;
        private readonly ReadOnlySpan<double> _y = y;

        public double Result { get; private set; }

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            fixed (double* x = _x, y = _y)
            {
                TV even = TV.Zero, odd = TV.Zero;
                int i = 0, length = _x.Length;
                for (; i <= length - (2 * TV.Count); i += 2 * TV.Count)
                {
                    even = TV.MultiplyAdd(TV.Load(x + i), TV.Load(y + i), even);
                    odd = TV.MultiplyAdd(TV.Load(x + i + TV.Count), TV.Load(y + i + TV.Count), odd);
                }

                double sum = TV.Sum(even + odd);
                for (; i < length; i++)
                {
                    sum += x[i] * y[i];
                }

                Result = sum;
            }
        }
    }

    private readonly ref struct ShiftKernel(double offset, ReadOnlySpan<double> values, Span<double> destination) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _values = values;
        private readonly Span<double> _destination = destination;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            for (int i = 0; i < _values.Length; i += TV.Count)
            {
                (TV.Load(_values, i) + offset).Store(_destination, i);
            }
        }
    }

    private readonly ref struct ProductsKernel(double scale, Planes x, Planes y, int planes, Span<double> sums) : ILaneKernel
    {
        private readonly Planes _x = x;
        private readonly Planes _y = y;
        private readonly Span<double> _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            Span<double> sums = _sums;
            for (int a = 0; a < planes; a++)
            {
                ReadOnlySpan<double> x = _x[a], y = _y[a];
                for (int j = 0; j < sums.Length; j += TV.Count)
                {
                    TV.MultiplyAdd(TV.Load(x, j) * scale, TV.Load(y, j), TV.Load(sums, j)).Store(sums, j);
                }
            }
        }
    }

    private readonly ref struct DotsKernel(ReadOnlySpan<double> vector, Planes planes, Span<double> results) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _vector = vector;
        private readonly Planes _planes = planes;
        private readonly Span<double> _results = results;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            int length = _vector.Length, last = _results.Length - 1;
            nint stride = _planes.Stride;
            fixed (double* x = _vector, planes = Extent(_planes, _results.Length, length), results = _results)
            {
                // Four planes at a time; past the last plane the extra sums repeat it.
                for (int first = 0; first <= last; first += 4)
                {
                    int second = Math.Min(first + 1, last), third = Math.Min(first + 2, last), fourth = Math.Min(first + 3, last);
                    double* a = planes + (first * stride), b = planes + (second * stride);
                    double* c = planes + (third * stride), d = planes + (fourth * stride);
                    TV va = TV.Zero, vb = va, vc = va, vd = va;
                    nint i = 0;
                    for (; i <= length - TV.Count; i += TV.Count)
                    {
                        TV v = TV.Load(x + i);
                        va = TV.MultiplyAdd(v, TV.Load(a + i), va);
                        vb = TV.MultiplyAdd(v, TV.Load(b + i), vb);
                        vc = TV.MultiplyAdd(v, TV.Load(c + i), vc);
                        vd = TV.MultiplyAdd(v, TV.Load(d + i), vd);
                    }

                    double sa = TV.Sum(va), sb = TV.Sum(vb), sc = TV.Sum(vc), sd = TV.Sum(vd);
                    for (; i < length; i++)
                    {
                        sa += x[i] * a[i];
                        sb += x[i] * b[i];
                        sc += x[i] * c[i];
                        sd += x[i] * d[i];
                    }

                    (results[first], results[second], results[third], results[fourth]) = (sa, sb, sc, sd);
                }
            }
        }
    }

    private readonly ref struct CombineKernel(ReadOnlySpan<double> matrix, int outputs, int inputs, Planes input, Planes output, int count)
        : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _matrix = matrix;
        private readonly Planes _input = input;
        private readonly Planes _output = output;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            nint stride = _input.Stride;
            int width = inputs, rows = count;
            fixed (double* matrix = _matrix, input = Extent(_input, inputs, count), output = Extent(_output, outputs, count))
            {
                for (int a = 0; a < outputs; a++)
                {
                    double* factors = matrix + (a * width), target = output + ((nint)a * _output.Stride);
                    int i = 0;
                    for (; i <= rows - (4 * TV.Count); i += 4 * TV.Count)
                    {
                        TV s0 = TV.Zero, s1 = s0, s2 = s0, s3 = s0;
                        double* x = input + i;
                        for (int b = 0; b < width; b++, x += stride)
                        {
                            TV factor = factors[b];
                            s0 = TV.MultiplyAdd(factor, TV.Load(x), s0);
                            s1 = TV.MultiplyAdd(factor, TV.Load(x + TV.Count), s1);
                            s2 = TV.MultiplyAdd(factor, TV.Load(x + (2 * TV.Count)), s2);
                            s3 = TV.MultiplyAdd(factor, TV.Load(x + (3 * TV.Count)), s3);
                        }

                        s0.Store(target + i);
                        s1.Store(target + i + TV.Count);
                        s2.Store(target + i + (2 * TV.Count));
                        s3.Store(target + i + (3 * TV.Count));
                    }

                    for (; i < rows; i += TV.Count)
                    {
                        TV sum = TV.Zero;
                        for (int b = 0; b < width; b++)
                        {
                            sum = TV.MultiplyAdd(factors[b], TV.Load(input + (b * stride) + i), sum);
                        }

                        sum.Store(target + i);
                    }
                }
            }
        }
    }
}
