namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>The three formulations side by side, on rows drawn from each and on real data, and how often BIC finds the truth.</summary>
internal sealed class ChoosingSuite : ISuite
{
    private const int Folds = 5;

    private static readonly string[] Models = ["mtfa", "sf", "se", "sfe"];

    public string Name => "choosing";

    public string Title => "Choosing a model";

    public Depth? RunsFrom => null;

    public void Run(BenchContext context)
    {
        FitOptions options = context.Pick(new FitOptions { Starts = 2, MaxPasses = 5 }, new FitOptions());
        Simulated(options, context.Pick(1, 5));
        Rates(options with { Starts = context.Pick(2, 8) }, context.Pick(1, 10));
        Real(RealData.Standard(context), options);
    }

    /// <summary>Two overlapping clusters of 12 variables and 2 factors, with t tails.</summary>
    private static RealData Draw(string model, int count, int run, int seed)
    {
        Workload workload = new(model, count, Variables: 12, Factors: 2) { Groups = 2, Spread = 1, FactorSkewness = 3, Seed = 100 + (2 * run) };
        double[] values = new double[count * workload.Variables];
        int[] clusters = new int[count];
        workload.CreateModel().Sample(values, clusters, seed + (2 * run));
        return new RealData(model, 2, 2, [.. values.Chunk(workload.Variables)], [.. clusters.Select(cluster => $"{cluster}")]);
    }

    private static void Simulated(FitOptions options, int runs)
    {
        using MarkdownTable table = new("drawn from", "fitted", "BIC over the best", "held-out log-likelihood a row", "adjusted Rand", "time");
        foreach (string truth in Models[1..])
        {
            (FitResult[] Fits, RealData HeldOut)[] results =
            [
                .. Enumerable.Range(0, runs).Select(run => (FitAll(Draw(truth, 1000, run, seed: 0), options), Draw(truth, 5000, run, seed: 1))),
            ];
            foreach ((int i, string model) in Models.Index())
            {
                table.Row(
                    truth,
                    model,
                    $"{results.Average(run => run.Fits[i].Bic - run.Fits.Min(fit => fit.Bic)):F0}",
                    $"{results.Average(run => run.HeldOut.Rows.Average(row => run.Fits[i].Model.LogDensity(row))):F3}",
                    $"{results.Average(run => run.HeldOut.AdjustedRand(run.Fits[i].Model)):F3}",
                    Show.Time(results.Average(run => run.Fits[i].Elapsed.TotalSeconds)));
            }
        }
    }

    private static FitResult[] FitAll(RealData data, FitOptions options) =>
        [.. Models.Select(model => SkewFactorMixture.Fit(data.Rows, data.Spec(model), options))];

    private static void Rates(FitOptions options, int runs)
    {
        ModelSpec[] specs =
            [.. from model in Models from g in Enumerable.Range(1, 3) from q in Enumerable.Range(1, 3) select ModelSpec.Named(model, g, q)];
        using MarkdownTable table = new("drawn from", $"BIC's g right, of {runs}", "q right", "formulation right", "all three");
        foreach (string truth in Models[1..])
        {
            ModelSpec[] picks =
                [.. Enumerable.Range(0, runs).Select(run => SkewFactorMixture.Select(Draw(truth, 1000, run, 0).Rows, specs, options: options).Best.Spec)];
            table.Row(
                truth,
                $"{picks.Count(pick => pick.Components == 2)}",
                $"{picks.Count(pick => pick.Factors == 2)}",
                $"{picks.Count(pick => pick.Name == truth)}",
                $"{picks.Count(pick => pick == ModelSpec.Named(truth, 2, 2))}");
        }
    }

    private static void Real(List<RealData> sets, FitOptions options)
    {
        using MarkdownTable table = new("data", "model", "BIC over the best", "held-out log-likelihood a row", "adjusted Rand", "time");
        foreach (RealData data in sets)
        {
            ModelSpec[] specs = [.. Models.Select(data.Spec), data.Spec("se").WithShared(SharedParameters.Uniquenesses)];
            FitResult[] fits = [.. specs.Select(spec => SkewFactorMixture.Fit(data.Rows, spec, options))];
            ILookup<ModelSpec, double> heldOut = Enumerable.Range(0, Folds)
                .SelectMany(fold => HeldOut(data, specs, fold, options)).ToLookup(entry => entry.Spec, entry => entry.LogLikelihood);
            foreach (FitResult fit in fits)
            {
                table.Row(
                    data.Name,
                    fit.Spec.Shared == SharedParameters.None ? fit.Spec.Name : $"{fit.Spec.Name}, shared",
                    $"{fit.Bic - fits.Min(other => other.Bic):F0}",
                    $"{heldOut[fit.Spec].Sum() / data.Rows.Length:F2}",
                    $"{data.AdjustedRand(fit.Model):F3}",
                    Show.Time(fit.Elapsed.TotalSeconds));
            }
        }
    }

    private static IEnumerable<(ModelSpec Spec, double LogLikelihood)> HeldOut(RealData data, ModelSpec[] specs, int fold, FitOptions options)
    {
        double[][] training = [.. data.Rows.Where((_, i) => i % Folds != fold)], held = [.. data.Rows.Where((_, i) => i % Folds == fold)];
        return SkewFactorMixture.Select(training, specs, options: options).Candidates
            .Select(candidate => (candidate.Spec, held.Sum(row => candidate.Fit?.Model.LogDensity(row) ?? double.NaN)));
    }
}
