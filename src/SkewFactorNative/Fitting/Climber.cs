using SkewFactorNative.Fitting.Data;
using SkewFactorNative.Fitting.Steps;
using SkewFactorNative.Inference;
using SkewFactorNative.Inference.Tails;
using SkewFactorNative.Kernels;

namespace SkewFactorNative.Fitting;

/// <summary>How far to take an ascent.</summary>
/// <param name="Passes">The passes that it may have taken in all.</param>
/// <param name="Tolerance">The remaining gain below which it has converged, or 0 to go on regardless.</param>
/// <param name="StopAtCollapse">Whether to give up once a component has collapsed.</param>
/// <param name="OnPass">Told after each accepted step.</param>
internal readonly record struct ClimbGoal(int Passes, double Tolerance, bool StopAtCollapse, Action<Ascent>? OnPass = null);

/// <summary>
/// Takes ascents uphill, one at a time, in buffers that it reuses. Every step is a trial that costs one pass, and is kept only
/// if the log-likelihood did not fall.
/// </summary>
internal sealed class Climber : IDisposable
{
    private const int Backtracks = 3;

    /// <summary>The EM steps with which a start begins.</summary>
    private const int ExpectationSteps = 6;

    private readonly FitSettings _settings;
    private readonly BufferPool.Lease _buffers;
    private readonly Pass _pass;
    private QuasiNewton? _quasiNewton;
    private Parameters _current;
    private Parameters _trial;
    private Statistics _currentSums;
    private Statistics _trialSums;
    private Ascent _ascent = null!;
    private ClimbGoal _goal;
    private TailLimits _limits;

    public Climber(ModelShape shape, TrainingRows rows, FitSettings settings)
    {
        (Shape, Rows, _settings, _buffers) = (shape, rows, settings, settings.Buffers.Open());
        (_current, _trial) = (new Parameters(shape, _buffers), new Parameters(shape, _buffers));
        (_currentSums, _trialSums) = (new Statistics(shape, rows, _buffers), new Statistics(shape, rows, _buffers));
        _pass = new Pass(_current, rows, settings, _buffers);
    }

    public ModelShape Shape { get; }

    public TrainingRows Rows { get; }

    /// <summary>Threads that are free to share each pass.</summary>
    public WorkerTeam? Team { get; set; }

    private bool IsOver =>
        _ascent.Converged || _ascent.IsStuck || _ascent.Passes >= _goal.Passes
        || (_goal.StopAtCollapse && _ascent.Degeneracy.IsCollapsed) || LighterTail is not null;

    private double? LighterTail => _ascent.Degeneracy.LighterTail(Shape, Rows, _ascent.MinimumDegrees);

    /// <summary>Improves parameters in place by a few EM steps with each row's component given.</summary>
    public void FitPartition(Parameters parameters, int[] labels, int steps, double minimumDegrees)
    {
        _current.CopyFrom(parameters);
        for (int step = 0; step <= steps && _pass.Run(_current, _currentSums, Team, labels); step++)
        {
            parameters.CopyFrom(_current);
            Maximization.Step(StepKind.Expanded, _current, _currentSums, Shape.Limits(minimumDegrees), _settings);
        }
    }

    /// <summary>Each row's most probable component.</summary>
    public int[] Assign(Parameters parameters)
    {
        int[] assignments = new int[Rows.Count];
        _pass.Run(parameters, _currentSums, Team, null, assignments);
        return assignments;
    }

    /// <summary>Takes an ascent to its goal. If its tail lets a component collapse, it begins again with a lighter one.</summary>
    public void Climb(Ascent ascent, in ClimbGoal goal)
    {
        (_ascent, _goal) = (ascent, goal);
        for (Climb(ascent); LighterTail is double degrees; Climb(ascent))
        {
            ascent.Restart(Constraints.Impose(ascent.Origin.Clone(ascent.Buffers), Rows.Scales.Floors, degrees), degrees);
        }
    }

    public void Dispose() => _buffers.End();

    private void Climb(Ascent ascent)
    {
        _limits = Shape.Limits(ascent.MinimumDegrees);
        if (IsOver)
        {
            return;
        }

        _current.CopyFrom(ascent.Parameters);
        ascent.Passes++;
        if (!_pass.Run(_current, _currentSums, Team))
        {
            return;
        }

        if (ascent.Trace.Count == 0)
        {
            Record();
        }

        if (_settings.Options.Algorithm == FitAlgorithm.Aecm)
        {
            ClimbByCycles();
        }
        else
        {
            ClimbAccelerated();
        }

        ascent.Parameters = ascent.Parameters == ascent.Origin ? new Parameters(Shape, ascent.Buffers) : ascent.Parameters;
        ascent.Parameters.CopyFrom(_current);
        ascent.Origin = ascent.Converged && !ascent.Degeneracy.IsCollapsed ? ascent.Parameters : ascent.Origin;
    }

    private void ClimbByCycles()
    {
        for (int refused = 0; !IsOver;)
        {
            bool first = (_ascent.Trace.Count + refused) % 2 == 1;
            refused = TryStep(first ? StepKind.FirstCycle : StepKind.SecondCycle) ? 0 : refused + 1;

            // Gains that shrink by a steady ratio leave a geometric series.
            double recent = _ascent.RecentGain(), earlier = _ascent.RecentGain(Ascent.Window);
            double left = recent < earlier && double.IsFinite(earlier) ? recent * recent / (earlier - recent) : double.PositiveInfinity;
            _ascent.Converged = _goal.Tolerance > 0 && !_ascent.IsStuck && (refused >= 2 || recent == 0 || recent + left < _goal.Tolerance);
        }
    }

    private void ClimbAccelerated()
    {
        // EM goes first, while the clusters are still moving, and again whenever the quasi-Newton model fails.
        bool expectationNext = _ascent.Trace.Count <= ExpectationSteps;
        while (!IsOver)
        {
            if (expectationNext && !TryStep(StepKind.Expanded) && !IsOver && !TryStep(StepKind.Joint))
            {
                _ascent.Converged = _goal.Tolerance > 0 && !_ascent.IsStuck;
                continue;
            }

            expectationNext = true;
            if (_ascent.Trace.Count > ExpectationSteps && !IsOver)
            {
                ClimbByQuasiNewton();
            }
        }
    }

    /// <summary>Goes on until the ascent is over, or a direction leads nowhere.</summary>
    private void ClimbByQuasiNewton()
    {
        QuasiNewton model = _quasiNewton ??= new QuasiNewton(_pass.Model, _settings, _buffers);
        model.Restart(_currentSums, _limits, Team);
        double stretch = 1;
        while (!IsOver)
        {
            _ascent.Converged = _goal.Tolerance > 0 && _ascent.RecentGain() + (0.5 * Math.Abs(model.Slope)) < _goal.Tolerance;
            if (IsOver || !(model.Slope is > 0 and < double.PositiveInfinity) || !SearchLine(model, Math.Min(stretch, model.LongestStep)))
            {
                return;
            }

            model.Accept(_currentSums);
            stretch = model.SlopeLeft > 0.9 ? 3 * stretch : 1;
        }
    }

    private bool SearchLine(QuasiNewton model, double length)
    {
        for (int attempt = 0; attempt < Backtracks && !IsOver; attempt++)
        {
            model.Propose(length, _trial);
            double gain = Try();
            if (gain >= 0)
            {
                return true;
            }

            // The top of the parabola through the slope and the loss.
            double expected = model.Slope * length;
            length *= Math.Max(0.5 * expected / (expected - gain), 0.1);
        }

        return false;
    }

    private bool TryStep(StepKind kind)
    {
        _trial.CopyFrom(_current);
        Maximization.Step(kind, _trial, _currentSums, _limits, _settings);
        double gain = Try();
        _ascent.IsStuck = kind != StepKind.Expanded && double.IsNegativeInfinity(gain);
        return gain >= 0;
    }

    /// <summary>Evaluates the trial, keeps it if it is no worse, and gives its gain.</summary>
    private double Try()
    {
        _ascent.Passes++;
        double gain = _pass.Run(_trial, _trialSums, Team) ? _trialSums.LogLikelihood - _ascent.LogLikelihood : double.NegativeInfinity;
        if (gain >= 0)
        {
            (_current, _trial, _currentSums, _trialSums) = (_trial, _current, _trialSums, _currentSums);
            Record();
        }

        return gain;
    }

    private void Record()
    {
        _ascent.Trace.Add(_currentSums.LogLikelihood);
        _ascent.Doubt = _currentSums.Doubt;
        _ascent.Degeneracy = Degeneracy.Measure(_currentSums, Rows);
        _goal.OnPass?.Invoke(_ascent);
    }
}
