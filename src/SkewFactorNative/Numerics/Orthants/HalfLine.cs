using System.Runtime.CompilerServices;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Numerics.Orthants;

/// <summary>
/// A half-line under a <see cref="RadialLaw{TV, TLayout}"/>. It runs from −<see cref="Reach"/> to ∞, measured from the foot of the perpendicular
/// from the centre. Integrals along it are given in units of exp(−α·depth) at its end where <see cref="AtEnd"/>, and otherwise at the foot.
/// </summary>
internal struct HalfLine<TV>
    where TV : unmanaged, ILanes<TV>
{
    /// <summary>How far it reaches past the foot: negative if it stops short.</summary>
    public TV Reach;

    /// <summary>The square of the reach over 1 + εh², with h the distance of the foot.</summary>
    public TV ReachSquare;

    public TV FootDepth;

    /// <summary>How much deeper the end lies than the foot.</summary>
    public TV ExtraDepth;

    /// <summary>exp(−α·<see cref="ExtraDepth"/>).</summary>
    public TV Fall;

    /// <summary>A mask: the density along the line falls by more than a factor of e between the foot and the end.</summary>
    public TV Far;

    /// <summary>A mask: the foot is on the half-line.</summary>
    public readonly TV Past
    {
        [MethodImpl(Simd.Inline)]
        get => Reach > 0.0;
    }

    /// <summary>A mask: the end is the nearest point, and much deeper than the foot.</summary>
    public readonly TV AtEnd
    {
        [MethodImpl(Simd.Inline)]
        get => Far & ~Past;
    }

    [MethodImpl(Simd.Inline)]
    public void Set<TLayout>(RadialLaw<TV, TLayout> law, TV footSquare, TV footDepth, TV reach)
        where TLayout : struct, IPlanLayout
    {
        Reach = reach;
        ReachSquare = reach * reach * law.Shrink(footSquare);
        FootDepth = footDepth;
        ExtraDepth = law.Depth(ReachSquare);
        Fall = law.Fall(ExtraDepth);
        Far = ExtraDepth * law.DecayRate > 1.0;
    }

    /// <summary>The share of the whole line's mass that is on the half-line, from the share beyond its end in the end's units.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly TV Share(TV beyond) => TV.Select(Past, 1.0 - (beyond * Fall), TV.Select(Far, beyond, beyond * Fall));

    /// <summary>
    /// An integral over the half-line, from those over the whole line, from its end outwards, and from its foot to its end.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public readonly Mass<TV> Combine(in Mass<TV> whole, in Mass<TV> beyond, in Mass<TV> between)
    {
        Weigh(out TV ofWhole, out TV ofBeyond, out TV ofBetween);
        return (whole * ofWhole) + (beyond * ofBeyond) + (between * ofBetween);
    }

    /// <inheritdoc cref="Combine(in Mass{TV}, in Mass{TV}, in Mass{TV})"/>
    [MethodImpl(Simd.Inline)]
    public readonly TV Combine(TV whole, TV beyond, TV between)
    {
        Weigh(out TV ofWhole, out TV ofBeyond, out TV ofBetween);
        return (whole * ofWhole) + (beyond * ofBeyond) + (between * ofBetween);
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Weigh(out TV whole, out TV beyond, out TV between)
    {
        TV past = Past;
        whole = TV.Select(Far, past & 1.0, 0.5);
        beyond = TV.Select(past, -Fall, 1.0) & Far;
        between = TV.Select(past, 1.0, -1.0) & ~Far;
    }
}
