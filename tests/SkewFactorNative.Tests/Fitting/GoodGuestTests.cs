using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Fitting;

public class GoodGuestTests
{
    private static readonly ModelSpec Spec = ModelSpec.SkewFactorsAndErrors(2, 2);
    private static readonly SkewFactorModel Model = Simulation.Model(Spec, 20);
    private static readonly double[][] Rows = Simulation.RemoveCells(Simulation.Draw(Model, 1500).Rows, 0.002);
    private static readonly FitOptions Quick = new() { Starts = 4, MaxPasses = 20 };

    [Fact]
    public void TheSameSeedGivesTheSameBitsAtAnyThreadCountAndSideBySide()
    {
        var files = new string[4];
        Parallel.For(0, 4, i =>
        {
            using var file = new MemoryStream();
            SkewFactorMixture.Fit(Rows, Spec, Quick with { MaxThreads = i + 1, Tolerance = 0, MaxPasses = 25 }).Model.Save(file);
            files[i] = Convert.ToBase64String(file.ToArray());
        });
        Assert.Single(files.Distinct());
    }

    [Theory]
    [InlineData(FitAlgorithm.Accelerated)]
    [InlineData(FitAlgorithm.Aecm)]
    public void BackEndsAgreeToRounding(FitAlgorithm algorithm)
    {
        var rows = Simulation.Draw(Model, 500).Rows;
        var options = new FitOptions { Start = Model, Tolerance = 0, MaxPasses = 15, Algorithm = algorithm };
        var (found, managed) = (SkewFactorMixture.Fit(rows, Spec, options), SkewFactorMixture.Fit(rows, Spec, options with { Backend = Backend.Managed }));
        Assert.Equal(managed.Trace, found.Trace, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    /// <summary>CI runs this at every SIMD width and on each back end, which makes them agree with one another.</summary>
    [Theory]
    [InlineData(FitAlgorithm.Aecm, -47422.66690342)]
    [InlineData(FitAlgorithm.Accelerated, -47414.95249461)]
    public void TwelvePassesGiveTheRecordedLikelihood(FitAlgorithm algorithm, double expected)
    {
        var options = new FitOptions { Algorithm = algorithm, Tolerance = 0, MaxPasses = 12, Start = Model };
        Assert.Equal(expected, SkewFactorMixture.Fit(Rows, Spec, options).LogLikelihood, 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void APassAllocatesNothingInSteadyState(int threads)
    {
        var marks = new List<long>(1000);
        var progress = new Observer(_ => marks.Add(GC.GetAllocatedBytesForCurrentThread()));
        var start = Simulation.Model(Spec, 20, seed: 8);
        SkewFactorMixture.Fit(Rows, Spec, new FitOptions { Start = start, Tolerance = 0, MaxPasses = 100, MaxThreads = threads, Progress = progress });

        // The quasi-Newton memory is full by the 40th step, and the trace does not grow between the 33rd and the 64th.
        Assert.Equal(0, marks[62] - marks[45]);
    }

    [Fact]
    public void ProgressRisesToOne()
    {
        var fractions = new List<double>();
        SkewFactorMixture.Fit(Rows, Spec, Quick with { Progress = new Observer(report => fractions.Add(report.Fraction)) });
        Assert.True(fractions.Distinct().Count() > 4);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((0, 1), (fractions[0], fractions[^1]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(null)]
    public void CancellationEndsTheFitAtItsNextPass(int? starts)
    {
        using var source = new CancellationTokenSource();
        int reports = 0;
        var progress = new Observer(_ =>
        {
            if (++reports == 2)
            {
                source.Cancel();
            }
        });
        var options = new FitOptions { Starts = starts, Tolerance = 0, MaxPasses = int.MaxValue, Progress = progress };
        Assert.Throws<OperationCanceledException>(() => SkewFactorMixture.Fit(Rows, Spec, options, source.Token));
        Assert.Equal(2, reports);
    }

    [Theory]
    [InlineData("sfe")]
    [InlineData("se shared=3")]
    public void AStepThatThreadsShareGivesTheSameBitsAsOnOne(string family)
    {
        var spec = Simulation.Spec(family, 3, 2);
        var model = Simulation.Model(spec, 900);
        var rows = Simulation.Draw(model, 300).Rows;
        var options = new FitOptions { Start = model, Tolerance = 0, MaxPasses = 20 };
        var alone = SkewFactorMixture.Fit(rows, spec, options with { MaxThreads = 1 });
        Assert.True(alone.Trace.Count > 12);
        Assert.Equal(alone.Trace, SkewFactorMixture.Fit(rows, spec, options with { MaxThreads = 3 }).Trace);
    }

    [Fact]
    public void MoreStartsOfAWideModelTakeNoMoreVectors()
    {
        var rows = new DataRows(Simulation.Draw(Simulation.Model(Spec, 3000), 40).Rows.Flat(), 3000);
        long Allocated(int starts)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            SkewFactorMixture.Fit(rows, Spec, new FitOptions { Starts = starts, MaxPasses = 2, MaxThreads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Four models are searched, each start has two vectors, and a vector has five planes for each of two components.
        const long EveryStartItsOwn = 4 * 24 * 2 * (5 * 2 * 3000 * sizeof(double));
        Assert.InRange(Allocated(24), 0, EveryStartItsOwn * 3 / 4);
    }

    [Fact]
    public void ASmallCandidateAfterALargeOneTakesVectorsOfItsOwnSize()
    {
        var rows = new DataRows(Simulation.Draw(Simulation.Model(Spec, 500), 100).Rows.Flat(), 500);
        var (large, small) = (ModelSpec.Named("mtfa", 8, 10), ModelSpec.Named("mtfa", 1, 1));
        long Allocated(params ModelSpec[] specs)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            SkewFactorMixture.Select(rows, specs, InformationCriterion.Bic, new FitOptions { Starts = 2, MaxPasses = 40, MaxThreads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long apart = Allocated(large) + Allocated(small);
        Assert.InRange(Allocated(large, small), 0, apart * 5 / 4);
    }

    private sealed class Observer(Action<FitProgress> observe) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => observe(value);
    }
}
