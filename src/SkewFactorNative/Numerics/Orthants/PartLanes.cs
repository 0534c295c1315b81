using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// Lets a lone row fill the lanes with its parts (the edges of its orthant, say) in place of other rows. A part is a struct of
/// registers, with its inputs first. The results are the same to the bit as in a full register of rows.
/// </summary>
internal static class PartLanes
{
    /// <summary>Moves lane 0 of each part's inputs into consecutive lanes of the first parts, and returns how many those are.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Pack<TV, TPart>(Span<TPart> parts, int inputs)
        where TV : unmanaged, ILanes<TV>
        where TPart : unmanaged
    {
        Span<double> values = MemoryMarshal.Cast<TPart, double>(parts);
        int size = Unsafe.SizeOf<TPart>() / sizeof(double), used = (parts.Length + TV.Count - 1) / TV.Count;
        for (int p = 0; p < used * TV.Count; p++)
        {
            int from = Math.Min(p, parts.Length - 1) * size, to = (p / TV.Count * size) + (p % TV.Count);
            for (int field = 0; field < inputs * TV.Count; field += TV.Count)
            {
                values[to + field] = values[from + field];
            }
        }

        return used;
    }

    /// <summary>Gives each part its own lane's values again, in every lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Unpack<TV, TPart>(Span<TPart> parts)
        where TV : unmanaged, ILanes<TV>
        where TPart : unmanaged
    {
        int size = Unsafe.SizeOf<TPart>() / sizeof(double);
        for (int p = parts.Length - 1; p >= 0; p--)
        {
            ReadOnlySpan<double> from = MemoryMarshal.Cast<TPart, double>(parts).Slice((p / TV.Count * size) + (p % TV.Count));
            Span<TV> to = MemoryMarshal.Cast<TPart, TV>(parts.Slice(p, 1));
            for (int field = 0; field < to.Length; field++)
            {
                to[field] = from[field * TV.Count];
            }
        }
    }
}
