using SkewFactorNative.Numerics;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>How well default fits do on real data: the maxima that they find, the passes that they need, and imputation.</summary>
internal sealed class MaximaSuite : ISuite
{
    private static readonly string[] Models = ["mtfa", "sf", "se", "sfe"];

    /// <summary>For mtfa, sf and se: the best of ten 200-pass starts of an independent plain implementation.</summary>
    private static readonly Dictionary<string, double[]> Independent = new()
    {
        ["wdbc"] = [16908.2, 17007.3, 18601.6],
        ["ais"] = [-4653.3, -4617.8, -4589.8],
        ["wine27"] = [-10939.9, -10902.4, -10715.6],
        ["olive"] = [-21049.3, -20961.6, -20900.7],
        ["banknote"] = [-731.1, -717.9, -670.0],
    };

    public string Name => "maxima";

    public string Title => "The maxima that default fits reach";

    public Depth? RunsFrom => null;

    public void Run(BenchContext context)
    {
        List<RealData> sets = RealData.Standard(context);
        FitOptions options = context.Pick(new FitOptions { Starts = 2, MaxPasses = 5 }, new FitOptions());
        Seeds(sets, options, context.Pick(1, 10));
        Passes(sets, context.Pick(20, 1000));
        Imputation(sets[0], options);
    }

    private static void Seeds(List<RealData> sets, FitOptions options, int seeds)
    {
        using MarkdownTable table = new("data", "model", "independent best", "our lowest", "our highest", $"seeds of {seeds} within 0.5 of it or above");
        foreach (RealData data in sets)
        {
            ILookup<string, double> found = Enumerable.Range(0, seeds)
                .SelectMany(seed => SkewFactorMixture.Select(data.Rows, Models.Select(data.Spec), options: options with { Seed = seed }).Candidates)
                .ToLookup(candidate => candidate.Spec.Name, candidate => candidate.Fit?.LogLikelihood ?? double.NegativeInfinity);
            foreach ((int i, string model) in Models.Index())
            {
                double? known = i < 3 ? Independent[data.Name][i] : null;
                string reached = known is null ? "" : $"{found[model].Count(value => value >= known - 0.5)}";
                table.Row(data.Name, model, $"{known:F1}", $"{found[model].Min():F1}", $"{found[model].Max():F1}", reached);
            }

            table.Row(data.Name, "mghfa, one seed", "", $"{SkewFactorMixture.Fit(data.Rows, data.Spec("mghfa"), options).LogLikelihood:F1}", "", "");
        }
    }

    private static void Passes(List<RealData> sets, int aecmPasses)
    {
        List<int> all = [];
        using MarkdownTable table = new($"passes to match {aecmPasses:N0} of AECM from one start", "sf", "se", "sfe");
        foreach (RealData data in sets)
        {
            int[] needed = [.. Models[1..].Select(model => PassesToMatch(data, data.Spec(model), aecmPasses))];
            table.Row([data.Name, .. needed.Select(passes => passes > aecmPasses ? "a lower maximum" : $"{passes}")]);
            all.AddRange(needed);
        }

        table.Row("median of all", $"{all.Order().ElementAt(all.Count / 2)}", "", "");
    }

    /// <summary>Bisects on the limit of passes, so that refused steps count too.</summary>
    private static int PassesToMatch(RealData data, ModelSpec spec, int aecmPasses)
    {
        double Reached(FitAlgorithm algorithm, int passes) =>
            SkewFactorMixture.Fit(data.Rows, spec, new FitOptions { Starts = 1, Tolerance = 0, Algorithm = algorithm, MaxPasses = passes }).LogLikelihood;

        double goal = Reached(FitAlgorithm.Aecm, aecmPasses);
        (int few, int enough) = (0, aecmPasses + 1);
        while (enough - few > 1)
        {
            int middle = (few + enough) / 2;
            (few, enough) = Reached(FitAlgorithm.Accelerated, middle) >= goal ? (few, middle) : (middle, enough);
        }

        return enough;
    }

    private static void Imputation(RealData data, FitOptions options)
    {
        RandomSource random = new(1);
        int p = data.Rows[0].Length;
        double[] whole = [.. data.Rows.SelectMany(row => row)], completed = new double[whole.Length];
        double[] holed = Array.ConvertAll(whole, cell => random.NextDouble() < 0.2 ? double.NaN : cell);
        double[] means = [.. Enumerable.Range(0, p).Select(j => holed.Where((cell, i) => i % p == j && !double.IsNaN(cell)).Average())];
        double[] variances = [.. means.Select((mean, j) => data.Rows.Average(row => (row[j] - mean) * (row[j] - mean)))];
        double Error(Func<int, double> guess) => Math.Sqrt(
            Enumerable.Range(0, whole.Length).Where(i => double.IsNaN(holed[i])).Average(i => Math.Pow(guess(i) - whole[i], 2) / variances[i % p]));

        FitResult fit = SkewFactorMixture.Fit(holed, p, data.Spec("sfe"), options);
        fit.Model.Impute(holed, completed);
        using MarkdownTable table = new($"{data.Name} with a fifth of its cells removed", "RMS error in standard deviations", "time of the fit");
        table.Row("sfe", $"{Error(i => completed[i]):F3}", Show.Time(fit.Elapsed.TotalSeconds));
        table.Row("column means", $"{Error(i => means[i % p]):F3}", "");
    }
}
