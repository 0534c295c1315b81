using SkewFactorNative;

// Fits two distant clusters through the package, and fails unless the saved model tells them apart.
Random random = new(1);
double[][] rows = [.. Enumerable.Range(0, 300).Select(i => Enumerable.Range(0, 6).Select(_ => (10 * (i % 2)) + random.NextDouble()).ToArray())];
SkewFactorMixture.Fit(rows, ModelSpec.SkewFactorsAndErrors(components: 2, factors: 1), new FitOptions { MaxPasses = 30 }).Model.Save("model.json");

SkewFactorModel model = SkewFactorModel.Load("model.json");
int[] clusters = [.. rows.Select(row => model.Predict(row))];
bool separated = clusters.Index().All(entry => entry.Item == (clusters[0] + entry.Index) % 2);
double logDensity = model.LogDensity(rows[0]);
Console.WriteLine($"Separated: {separated}. Log density: {logDensity}. BLAS: {SkewFactorRuntime.DescribeBlas()}.");
return separated && double.IsFinite(logDensity) ? 0 : 1;
