using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>How a plan's values reach the lanes. It is a type, so that the compiler drops the other way of reading.</summary>
internal interface IPlanLayout
{
    static abstract bool IsInterleaved { get; }
}

/// <summary>One plan serves every lane.</summary>
internal readonly struct SharedPlan : IPlanLayout
{
    public static bool IsInterleaved => false;
}

/// <summary>Each lane has a plan of its own, and each slot of the plans is a register.</summary>
internal readonly struct InterleavedPlans : IPlanLayout
{
    public static bool IsInterleaved => true;
}

/// <summary>Reads the slots of a plan as registers.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly ref struct PlanLanes<TV, TLayout>(ReadOnlySpan<double> values)
    where TV : unmanaged, ILanes<TV>
    where TLayout : struct, IPlanLayout
{
    private readonly ReadOnlySpan<double> _values = values;

    private static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => TLayout.IsInterleaved ? TV.Count : 1;
    }

    public TV this[int slot]
    {
        [MethodImpl(Simd.Inline)]
        get => TLayout.IsInterleaved ? TV.Load(_values, slot * TV.Count) : _values[slot];
    }

    /// <summary>A slot that is the same in every lane.</summary>
    [MethodImpl(Simd.Inline)]
    public double Common(int slot) => _values[slot * Width];

    [MethodImpl(Simd.Inline)]
    public PlanLanes<TV, TLayout> Slice(int slot, int count) => new(_values.Slice(slot * Width, count * Width));
}
