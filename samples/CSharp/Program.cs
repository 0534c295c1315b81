using SkewFactorNative;

// A tour of the library. Each step checks its own result, and the exit code is the number of checks that failed.
int failures = 0;
string path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
Console.WriteLine($"{SkewFactorRuntime.SimdBits}-bit SIMD, {SkewFactorRuntime.DescribeBlas()}");

// Build a model from known parameters, and draw rows from it.
double[,] loadings = { { 1.0 }, { 0.8 }, { -0.6 }, { 0.4 } };
double[,] skewness = { { 2.0 }, { 0.0 }, { 1.0 }, { -1.5 } };
double[] uniquenesses = [0.3, 0.5, 0.4, 0.6];
SkewFactorModel truth = new(
[
    new MixtureComponent(0.4, [0, 0, 0, 0], loadings, uniquenesses, Tail.StudentT(6), errorSkewness: skewness),
    new MixtureComponent(0.6, [9, -7, 5, 8], loadings, uniquenesses, Tail.StudentT(9), errorSkewness: skewness),
]);
double[][] rows = truth.Sample(rows: 1000, seed: 1);

// Fit a mixture.
using CancellationTokenSource cancellation = new();
FitOptions options = new() { Seed = 1, Starts = 3, MaxThreads = 2 };
FitResult fit = SkewFactorMixture.Fit(rows, ModelSpec.SkewErrors(components: 2, factors: 1), options, cancellation.Token);
Console.WriteLine($"{fit.Spec}: log-likelihood {fit.LogLikelihood:F1}, BIC {fit.Bic:F1}, {fit.Warnings.Count} warnings");
Check(fit.LogLikelihood >= rows.Sum(drawn => truth.LogDensity(drawn)), "the fit is at least as likely as the generating model");

// Choose among several forms.
ModelSpec[] candidates = [ModelSpec.SkewErrors(1, 1), ModelSpec.SkewErrors(2, 1), ModelSpec.Named("mfa", 2, 1)];
SelectionResult selection = SkewFactorMixture.Select(rows, candidates, InformationCriterion.Bic, options);
Check(selection.Best.Spec == fit.Spec, "BIC chooses the generating form");

// Save and load.
fit.Model.Save(path);
SkewFactorModel model = SkewFactorModel.Load(path);
File.Delete(path);

// Score one row, without allocating.
ReadOnlySpan<double> row = [1.5, 0.2, 0.9, -1.0];
Span<double> posteriors = stackalloc double[model.Components.Count];
double logDensity = model.LogDensity(row);
int component = model.Predict(row, posteriors);
Check(logDensity == fit.Model.LogDensity(row), "the loaded model scores to the same bits");
Check(posteriors[component] > 0.99, "a typical row has a clear component");

// Score many rows, laid end to end.
double[] batch = new double[20_000 * model.Variables.Count];
model.Sample(batch, components: null, seed: 2);
double[] logDensities = new double[20_000];
model.Score(batch, logDensities, components: null, posteriors: null);

// Flag the rarest 1%.
double threshold = model.AnomalyThreshold(share: 0.01);
int flagged = logDensities.Count(value => value < threshold);
Check(flagged is > 150 and < 250, "about 1% of the model's own rows are flagged");

// NaN is a missing cell.
double[] partial = [1.5, double.NaN, 0.9, double.NaN];
double[] completed = new double[partial.Length];
model.Impute(partial, completed);
bool[] observed = [.. partial.Select(cell => !double.IsNaN(cell))];
bool isAnomaly = model.LogDensity(partial) < model.AnomalyThreshold(0.01, observed);
Check(completed[3] is > -3 and < 0 && !isAnomaly, "a typical row with missing cells is completed, and not flagged");

// Describe the row's component.
MixtureComponent cluster = model.Components[component];
double[]? mean = cluster.HasMean ? cluster.GetMean() : null;
double[] scores = new double[model.Spec.Factors];
model.FactorScores(row, scores);
double[]? standardScores = cluster.HasNormalizedFactors ? cluster.GetNormalizedFactors().Normalize(scores) : null;
Check(mean is not null && Math.Abs(mean[0] - truth.Components[0].GetMean()[0]) < 0.4, "the component's mean is recovered");
Check(standardScores is [> -2 and < 2], "a typical row has an ordinary factor score");

// A t vector, cut to the positive orthant.
double[] cutMean = new double[2];
double[] secondMoment = new double[4];
double logProbability = TruncatedT.Moments([0, 0], [1, 0.5, 0.5, 1], 5, cutMean, secondMoment);
Check(Math.Abs(Math.Exp(logProbability) - (1.0 / 3)) < 1e-9, "a correlation of one half leaves a third in the orthant");

return failures;

void Check(bool holds, string claim)
{
    Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {claim}");
    failures += holds ? 0 : 1;
}
