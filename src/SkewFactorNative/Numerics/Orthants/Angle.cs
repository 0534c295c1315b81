using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>The arctangent in lanes.</summary>
internal static class Angle
{
    /// <summary>The angle of a point (x, y) of the first quadrant other than the origin, within 5e-16 relatively.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Of<TV>(TV x, TV y)
        where TV : unmanaged, ILanes<TV>
    {
        // Turning back by 0, 45 or 90 degrees leaves a tangent within tan(π/8), the range of this Chebyshev fit.
        const double Octant = 0.41421356237309503;
        TV flat = y <= x * Octant, steep = x < y * Octant;
        TV tangent = TV.Select(flat, y, TV.Select(steep, -x, y - x)) / TV.Select(flat, x, TV.Select(steep, y, y + x));
        TV z = tangent * tangent, z2 = z * z;
        TV even = TV.MultiplyAdd(z2, -0.04483334622272886, -0.06649613695291669);
        TV odd = TV.MultiplyAdd(z2, 0.02275052699336167, 0.05736332165907643);
        even = TV.MultiplyAdd(even, z2, -0.09090852557176049);
        odd = TV.MultiplyAdd(odd, z2, 0.0769105515839315);
        even = TV.MultiplyAdd(even, z2, -0.1428571426609662);
        odd = TV.MultiplyAdd(odd, z2, 0.11111109636534361);
        even = TV.MultiplyAdd(even, z2, -0.3333333333333325);
        odd = TV.MultiplyAdd(odd, z2, 0.19999999999898407);
        return TV.MultiplyAdd(TV.MultiplyAdd(odd, z, even), z * tangent, tangent) + (TV.Select(steep, Math.PI / 2, Math.PI / 4) & ~flat);
    }
}
