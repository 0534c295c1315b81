using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The arctangent in lanes.</summary>
internal static class Angle
{
    /// <summary>The angle of the point (x, y) in the first quadrant, within 1e-15 relatively. The squares must stay in range.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Of<TV>(TV x, TV y)
        where TV : unmanaged, ILanes<TV>
    {
        // Each step halves the angle, which leaves a tangent below 0.2 for the Taylor series.
        for (int i = 0; i < 3; i++)
        {
            x += TV.Sqrt(TV.MultiplyAdd(x, x, y * y));
        }

        TV tangent = y / x, z = -(tangent * tangent), z2 = z * z;
        TV even = TV.MultiplyAdd(z2, 1.0 / 21, 1.0 / 17), odd = TV.MultiplyAdd(z2, 1.0 / 19, 1.0 / 15);
        even = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(even, z2, 1.0 / 13), z2, 1.0 / 9), z2, 1.0 / 5);
        odd = TV.MultiplyAdd(TV.MultiplyAdd(TV.MultiplyAdd(odd, z2, 1.0 / 11), z2, 1.0 / 7), z2, 1.0 / 3);
        return TV.MultiplyAdd(TV.MultiplyAdd(even, z, odd), z, 1.0) * tangent * 8.0;
    }
}
