using System.Runtime.CompilerServices;

namespace SkewFactorNative.Kernels;

/// <summary>Tells whether a span is free of NaN and infinity.</summary>
internal ref struct FiniteCheck : ILaneKernel
{
    private ReadOnlySpan<double> _values;
    private bool _finite;

    public static bool All(ReadOnlySpan<double> values)
    {
        FiniteCheck check = new() { _values = values };
        Simd.Run(ref check);
        return check._finite;
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>()
        where TV : unmanaged, ILanes<TV>
    {
        // x − x is 0 for a finite x, and NaN otherwise.
        ReadOnlySpan<double> values = _values;
        TV marks = TV.Zero;
        int j = 0;
        for (; j <= values.Length - TV.Count; j += TV.Count)
        {
            TV x = TV.Load(values, j);
            marks |= x - x;
        }

        double sum = TV.Sum(marks);
        for (; j < values.Length; j++)
        {
            sum += values[j] - values[j];
        }

        _finite = sum == 0;
    }
}
