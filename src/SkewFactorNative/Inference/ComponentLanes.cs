using System.Runtime.CompilerServices;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;
using SkewFactorNative.Numerics.Orthants;

namespace SkewFactorNative.Inference;

/// <summary>
/// Scores one complete row with the components in lanes. Taken one at a time, each would cost a long chain of dependent steps in a
/// single lane. A component takes a lane for each of its skewing variables, and the last one also fills the spare lanes.
/// </summary>
internal sealed class ComponentLanes
{
    /// <summary>With more columns of loadings the projection outweighs the rest, and the tables outgrow the cache.</summary>
    private const int MostColumns = 32;

    // The slots of a lane's plan. The reduction has the rows for w, then that for the lane's own entry of c. The orthant's plan follows.
    private const int ConstantAt = 0, InverseDegreesAt = 1, AlphaAt = 2, ReductionAt = 3;

    private readonly PreparedModel _model;
    private readonly int _width;
    private readonly int _reduced;
    private readonly int _orthantAt;
    private readonly int _slots;
    private readonly int _lanes;
    private readonly AlignedBuffer _plans;

    private ComponentLanes(PreparedModel model)
    {
        ModelShape shape = model.Shape;
        _model = model;
        _width = Math.Max(shape.Skewing, 1);
        _reduced = Conditional.WhitenedPlanes(shape) + Math.Min(shape.Skewing, 1);
        _orthantAt = ReductionAt + (_reduced * shape.Columns);
        _slots = _orthantAt + (shape.Skewing > 0 ? MixedOrthants.PlanLength(shape.Skewing) : 0);
        _lanes = Simd.Pad(shape.Components * _width);
        _plans = new AlignedBuffer(_lanes * _slots);
        double[] plan = new double[_slots];
        for (int lane = 0; lane < _lanes; lane++)
        {
            Prepare(Math.Min(lane / _width, shape.Components - 1), lane % _width, plan);
            for (int slot = 0; slot < _slots; slot++)
            {
                _plans.Span[(((lane / Simd.Lanes * _slots) + slot) * Simd.Lanes) + (lane % Simd.Lanes)] = plan[slot];
            }
        }
    }

    /// <summary>The tables for a model that will not be prepared again, or null if its family has no such path.</summary>
    public static ComponentLanes? For(PreparedModel model) =>
        model.Shape is { HasClosedFormTail: true, IsDiagonal: false, Skewing: <= MixedOrthants.MaxDimension, Columns: <= MostColumns } ? new(model) : null;

    /// <summary>Fills a register in each component's plane with log π + log f.</summary>
    public void Score(ReadOnlySpan<double> row, Planes scores)
    {
        Kernel kernel = new(this, row, scores);
        Simd.Run(ref kernel);
    }

    private void Prepare(int k, int coordinate, Span<double> plan)
    {
        ModelShape shape = _model.Shape;
        Conditional conditional = _model.Complete(k);
        double degrees = shape.Spec.TailFamily == TailFamily.Normal ? double.PositiveInfinity : _model.Parameters.Tail(k)[0];
        int whitened = Conditional.WhitenedPlanes(shape) * shape.Columns;
        plan[ConstantAt] = conditional.LogConstant + conditional.Plan[TailPlan.LogConstant];
        (plan[InverseDegreesAt], plan[AlphaAt]) = (1 / degrees, 0.5 * (degrees + shape.Variables));
        conditional.Reduction[..whitened].CopyTo(plan[ReductionAt..]);
        if (shape.Skewing > 0)
        {
            conditional.Reduction.Slice(whitened + (coordinate * shape.Columns), shape.Columns).CopyTo(plan[(ReductionAt + whitened)..]);
            MixedOrthants.Prepare(TailPlan.OrthantPart(conditional.Plan), coordinate, plan[_orthantAt..]);
        }
    }

    private readonly ref struct Kernel(ComponentLanes tables, ReadOnlySpan<double> row, Planes scores) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> _row = row;
        private readonly Planes _scores = scores;

        [MethodImpl(Simd.Hot)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            ModelShape shape = tables._model.Shape;
            int g = shape.Components, width = tables._width, together = TV.Count / width;
            using Scratch scratch = Scratch.Open();
            Span<double> sums = scratch.Take(1 + shape.Columns), weighted = scratch.Take(shape.Stride), results = scratch.Take(TV.Count);
            Span<double> projections = scratch.Take(sums.Length * TV.Count);
            for (int first = 0, register = 0; first < g; first += together, register++)
            {
                int count = Math.Min(together, g - first);
                for (int i = 0; i < count; i++)
                {
                    // A component takes its own lanes and all later ones, in whole registers that the next load need not wait for.
                    tables._model.Project(first + i, _row, weighted, sums);
                    TV own = Simd.LaneNumbers<TV>() >= i * width;
                    for (int a = 0; a < sums.Length; a++)
                    {
                        TV.Select(own, sums[a], TV.Load(projections, a * TV.Count)).Store(projections, a * TV.Count);
                    }
                }

                int length = tables._slots * TV.Count;
                Evaluate(new PlanLanes<TV, InterleavedPlans>(tables._plans.Span.Slice(register * length, length)), projections).Store(results, 0);
                for (int i = 0; i < count; i++)
                {
                    _scores[first + i][..Simd.MaxLanes].Fill(results[i * width]);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private TV Evaluate<TV>(PlanLanes<TV, InterleavedPlans> plans, ReadOnlySpan<double> projections)
            where TV : unmanaged, ILanes<TV>
        {
            ModelShape shape = tables._model.Shape;
            int columns = shape.Columns, whitened = Conditional.WhitenedPlanes(shape);
            TV explained = TV.Zero, location = TV.Zero;
            for (int a = 0, slot = ReductionAt; a < tables._reduced; a++)
            {
                location = TV.Zero;
                for (int b = 1; b <= columns; b++)
                {
                    location = TV.MultiplyAdd(plans[slot++], TV.Load(projections, b * TV.Count), location);
                }

                explained = a < whitened ? TV.MultiplyAdd(location, location, explained) : explained;
            }

            TV distance = DistanceKernel.Distance(TV.Load(projections, 0), explained, out TV near), symmetric = distance * -0.5;
            location &= near;
            if (shape.Spec.TailFamily != TailFamily.Normal)
            {
                symmetric = LaneMath.Log1P(distance * plans[InverseDegreesAt]) * -plans[AlphaAt];
                location /= TV.Sqrt((distance + (1.0 / plans[InverseDegreesAt])) * 0.5);
            }

            symmetric += plans[ConstantAt];
            return shape.Skewing == 0
                ? symmetric
                : symmetric + MixedOrthants.LogProbability(shape.Skewing, plans.Slice(tables._orthantAt, tables._slots - tables._orthantAt), location);
        }
    }
}
