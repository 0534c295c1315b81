using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Solves y′ + zy = f down a run of adjoining panels, one in each lane, with z ≥ 0 constant in each. The variable runs from −1 at a
/// panel's upper end to 1 at its lower end. This is Radau's implicit method, which is tridiagonal in Legendre's polynomials, and whose
/// error does not grow with z. It is about 1e-12 for powers of t on panels that double.
/// </summary>
internal static class PanelSolver
{
    /// <summary>The nodes in a panel.</summary>
    public const int Order = 16;

    private const int Half = Order / 2;

    public static readonly GaussRule Rule = GaussRule.Legendre(Order);

    /// <summary>For each node of the first half, the even and then the odd coefficients that its value contributes to.</summary>
    private static readonly double[] ToCoefficients = Tabulate(toCoefficients: true);

    /// <summary>For each even and then each odd degree, its polynomial at the first half of the nodes.</summary>
    private static readonly double[] ToValues = Tabulate(toCoefficients: false);

    /// <summary>1/(2n + 1).</summary>
    private static ReadOnlySpan<double> Odd =>
    [
        1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27,
        1.0 / 29, 1.0 / 31,
    ];

    /// <summary>Where node j lies in panels with the given starts and half-lengths.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Node<TV>(int j, TV starts, TV half)
        where TV : unmanaged, ILanes<TV> => TV.MultiplyAdd(half, 1 - Rule.Nodes[j], starts);

    /// <summary>Replaces f at the nodes by y.</summary>
    /// <param name="values">A register for each node.</param>
    /// <param name="z">The rate of decay.</param>
    /// <param name="above">y at the upper end of the last lane's panel.</param>
    /// <param name="work">Room for 3 × <see cref="Order"/> registers.</param>
    /// <returns>y at the lower end of the first lane's panel.</returns>
    [MethodImpl(Simd.Hot)]
    public static double Solve<TV>(Span<TV> values, TV z, double above, Span<TV> work)
        where TV : unmanaged, ILanes<TV>
    {
        Span<TV> f = work[..Order], own = work.Slice(Order, Order), link = work.Slice(2 * Order, Order);
        for (int j = 0; j < Half; j++)
        {
            (own[j], own[Half + j]) = (values[j] + values[Order - 1 - j], values[j] - values[Order - 1 - j]);
        }

        Multiply<TV>(ToCoefficients, own[..Half], f, 2);
        Multiply<TV>(ToCoefficients.AsSpan(Half * Half), own[Half..], f[1..], 2);
        Eliminate<TV>(f, z, own, link);

        // Each panel hands the next its lower end's value, which is y(−1) + 2 (f₀ − z y₀).
        Span<double> ends = MemoryMarshal.Cast<TV, double>(values[..3]);
        (values[0], values[1]) = (1.0 - (z * link[0] * 2.0), (f[0] - (z * own[0])) * 2.0);
        for (int lane = TV.Count - 1; lane >= 0; lane--)
        {
            ends[(2 * TV.Count) + lane] = above;
            above = (above * ends[lane]) + ends[TV.Count + lane];
        }

        TV coefficient = values[2], lowest = TV.Zero;
        for (int n = 0; n < Order; n++)
        {
            f[((n & 1) * Half) + (n >> 1)] = coefficient = TV.MultiplyAdd(link[n], coefficient, own[n]);
            lowest += coefficient;
        }

        Multiply<TV>(ToValues, f[..Half], own, 1);
        Multiply<TV>(ToValues.AsSpan(Half * Half), f[Half..], own[Half..], 1);
        for (int j = 0; j < Half; j++)
        {
            (values[j], values[Order - 1 - j]) = (own[j] + own[Half + j], own[j] - own[Half + j]);
        }

        return TV.First(lowest);
    }

    /// <summary>Reduces the system to y[n] = own[n] + link[n]·y[n − 1], where y[−1] stands for the value at the upper end.</summary>
    /// <remarks>With w = f − zy the equations are y[n] = w[n − 1]/(2n − 1) − w[n + 1]/(2n + 3), but for the first and the last.</remarks>
    [MethodImpl(Simd.Inline)]
    private static void Eliminate<TV>(ReadOnlySpan<TV> f, TV z, Span<TV> own, Span<TV> link)
        where TV : unmanaged, ILanes<TV>
    {
        TV pivot = TV.MultiplyAdd(z, Odd[Order - 1], 1.0), later = f[Order - 1] * Odd[Order - 1];
        for (int n = Order - 1; n > 0; n--)
        {
            TV inverse = 1.0 / pivot, pull = z * Odd[n];
            own[n] = TV.MultiplyAdd(f[n - 1], Odd[n - 1], later) * inverse;
            link[n] = z * -Odd[n - 1] * inverse;
            pivot = TV.MultiplyAdd(pull * z * Odd[n - 1], inverse, 1.0);
            later = TV.MultiplyAdd(pull, own[n], f[n] * -Odd[n]);
        }

        link[0] = 1.0 / (pivot + z);
        own[0] = (f[0] + later) * link[0];
    }

    /// <summary>Multiplies by an 8 × 8 matrix, stored by columns, and writes the results <paramref name="step"/> apart.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Multiply<TV>(ReadOnlySpan<double> matrix, ReadOnlySpan<TV> source, Span<TV> destination, int step)
        where TV : unmanaged, ILanes<TV>
    {
        TV a = TV.Zero, b = TV.Zero, c = TV.Zero, d = TV.Zero, e = TV.Zero, f = TV.Zero, g = TV.Zero, h = TV.Zero;
        for (int j = 0; j < source.Length; j++)
        {
            ReadOnlySpan<double> column = matrix.Slice(j * Half, Half);
            TV x = source[j];
            (a, b) = (TV.MultiplyAdd(x, column[0], a), TV.MultiplyAdd(x, column[1], b));
            (c, d) = (TV.MultiplyAdd(x, column[2], c), TV.MultiplyAdd(x, column[3], d));
            (e, f) = (TV.MultiplyAdd(x, column[4], e), TV.MultiplyAdd(x, column[5], f));
            (g, h) = (TV.MultiplyAdd(x, column[6], g), TV.MultiplyAdd(x, column[7], h));
        }

        (destination[0], destination[step], destination[2 * step], destination[3 * step]) = (a, b, c, d);
        (destination[4 * step], destination[5 * step], destination[6 * step], destination[7 * step]) = (e, f, g, h);
    }

    private static double[] Tabulate(bool toCoefficients)
    {
        double[] table = new double[Order * Half], polynomials = new double[Order];
        for (int j = 0; j < Half; j++)
        {
            GaussRule.LegendrePolynomials(Rule.Nodes[j], polynomials);
            for (int n = 0; n < Order; n++)
            {
                int at = (n % 2 * Half * Half) + (toCoefficients ? (j * Half) + (n / 2) : (n / 2 * Half) + j);
                table[at] = polynomials[n] * (toCoefficients ? (n + 0.5) * Rule.Weights[j] : 1);
            }
        }

        return table;
    }
}
