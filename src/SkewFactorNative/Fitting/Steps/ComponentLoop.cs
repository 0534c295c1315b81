using SkewFactorNative.Inference;

namespace SkewFactorNative.Fitting.Steps;

/// <summary>
/// Runs one stage of a step for every component, on several threads if the components are large. What the components return is
/// added in order, so the bits do not depend on the threads. A stage is a static lambda, and so allocates nothing.
/// </summary>
/// <typeparam name="TOwner">What holds the stage's arguments.</typeparam>
internal sealed class ComponentLoop<TOwner>
{
    /// <summary>The doubles in a component from which a sweep over them outlasts the handing over.</summary>
    private const int WorthSharing = 4096;

    private readonly TOwner _owner;
    private readonly double[] _results;
    private readonly bool _worthSharing;
    private readonly Action<int, int> _task;
    private Func<TOwner, int, double>? _stage;

    public ComponentLoop(TOwner owner, ModelShape shape)
    {
        (_owner, _results, _worthSharing) = (owner, new double[shape.Components], Parameters.ComponentLength(shape) >= WorthSharing);
        _task = (k, _) => _results[k] = _stage!(_owner, k);
    }

    /// <summary>Runs the stage, and gives the sum of its results.</summary>
    public double Sum(WorkerTeam? team, Func<TOwner, int, double> stage)
    {
        _stage = stage;
        bool shared = _worthSharing && team is not null;
        if (shared)
        {
            team!.For(_results.Length, _task);
        }

        double sum = 0;
        for (int k = 0; k < _results.Length; k++)
        {
            sum += shared ? _results[k] : stage(_owner, k);
        }

        return sum;
    }
}
