using System.Numerics.Tensors;
using SkewFactorNative.Inference;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Fitting.Steps;

/// <summary>Limited-memory BFGS within a box, with the expanded EM step as its first guess at the inverse curvature.</summary>
internal sealed class QuasiNewton
{
    private readonly FitSettings _settings;
    private readonly Preconditioner _preconditioner;
    private readonly Parameters _point;
    private readonly Parameters _gradient;
    private readonly Parameters _direction;
    private readonly Parameters _work;
    private readonly Parameters?[] _steps;
    private readonly Parameters?[] _changes;
    private readonly double[] _curvatures;
    private readonly double[] _shares;
    private FreeCoordinates _coordinates;
    private int _newest;
    private int _count;

    public QuasiNewton(ModelShape shape, FitSettings settings)
    {
        _settings = settings;
        _preconditioner = new Preconditioner(shape, settings.Algebra);
        (_point, _gradient, _direction, _work) = (new(shape), new(shape), new(shape), new(shape));

        // Wide models get a short memory, which would otherwise outgrow the cache and then the data.
        int memory = Math.Clamp((1 << 19) / _point.Values.Length, 3, 24);
        (_steps, _changes, _curvatures, _shares) = (new Parameters?[memory], new Parameters?[memory], new double[memory], new double[memory]);
    }

    /// <summary>The log-likelihood's slope along the direction. Half of it is the gain that the quadratic model leaves.</summary>
    public double Slope { get; private set; }

    /// <summary>The slope at the end of the last step as a share of that at its start: near 1 if the step was far too short.</summary>
    public double SlopeLeft { get; private set; }

    /// <summary>The longest step along the direction that keeps the quadratic model plausible.</summary>
    public double LongestStep => 2 / Math.Max(FreeCoordinates.LargestLogChange(_direction), 1e-3);

    /// <summary>Forgets the past, and aims from the parameters that the model was just prepared with.</summary>
    public void Restart(PreparedModel model, Statistics sums, in TailLimits limits)
    {
        _coordinates = new FreeCoordinates(limits, sums.Rows.Scales.LogFloors, _settings);
        _count = 0;
        SlopeLeft = 0;
        FreeCoordinates.ToFree(model.Parameters, _point);
        _coordinates.Gradient(model.Parameters, sums, _gradient);
        Aim(model, sums);
    }

    /// <summary>Writes the parameters that lie some way along the direction.</summary>
    public void Propose(double length, Parameters trial)
    {
        TensorPrimitives.MultiplyAdd(_direction.Values, length, _point.Values, _work.Values);
        _coordinates.FromFree(_work, trial);
    }

    /// <summary>Moves to the last proposal, which the model was just prepared with, and aims again.</summary>
    public void Accept(PreparedModel model, Statistics sums)
    {
        int slot = (_newest + 1) % _steps.Length;
        Parameters step = _steps[slot] ??= new Parameters(_point.Shape), change = _changes[slot] ??= new Parameters(_point.Shape);
        TensorPrimitives.Subtract(_work.Values, _point.Values, step.Values);
        double before = PlaneMath.Dot(step.Values, _gradient.Values);
        change.CopyFrom(_gradient);
        _point.CopyFrom(_work);
        _coordinates.Gradient(model.Parameters, sums, _gradient);
        TensorPrimitives.Subtract(change.Values, _gradient.Values, change.Values);
        _coordinates.Hold(_point, _gradient, change);
        _curvatures[slot] = PlaneMath.Dot(step.Values, change.Values);
        SlopeLeft = 1 - (_curvatures[slot] / before);
        if (before > 0 && _curvatures[slot] > 1e-3 * before)
        {
            (_newest, _count) = (slot, Math.Min(_count + 1, _steps.Length));
        }
        else
        {
            _count = Math.Min(_count, _steps.Length - 1);
        }

        Aim(model, sums);
    }

    /// <summary>The two-loop recursion.</summary>
    private void Aim(PreparedModel model, Statistics sums)
    {
        _preconditioner.Update(model, sums, _gradient);
        _work.CopyFrom(_gradient);
        _coordinates.Hold(_point, _gradient, _work);
        for (int age = 0; age < _count; age++)
        {
            int i = (_newest - age + _steps.Length) % _steps.Length;
            _shares[i] = PlaneMath.Dot(_steps[i]!.Values, _work.Values) / _curvatures[i];
            PlaneMath.AddScaled(-_shares[i], _changes[i]!.Values, _work.Values);
        }

        _coordinates.Hold(_point, _gradient, _work);
        _preconditioner.Apply(model.Parameters, sums, _work, _direction);
        _coordinates.Hold(_point, _gradient, _direction);
        for (int age = _count - 1; age >= 0; age--)
        {
            int i = (_newest - age + _steps.Length) % _steps.Length;
            double back = PlaneMath.Dot(_changes[i]!.Values, _direction.Values) / _curvatures[i];
            PlaneMath.AddScaled(_shares[i] - back, _steps[i]!.Values, _direction.Values);
        }

        _coordinates.Hold(_point, _gradient, _direction);
        Slope = PlaneMath.Dot(_direction.Values, _gradient.Values);
    }
}
