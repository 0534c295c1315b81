using SkewFactorNative.Tests.Support;

namespace SkewFactorNative.Tests.Scoring;

public class ReferenceModelTests
{
    public static TheoryData<string> Models => [.. Directory.GetFiles(ReferenceFiles.PathOf("models"), "*.json").Select(Path.GetFileNameWithoutExtension)];

    [Theory]
    [MemberData(nameof(Models))]
    public void EveryRowMatchesAloneAndInABatch(string name)
    {
        var model = SkewFactorModel.Load(ReferenceFiles.PathOf($"models/{name}.json"));
        var lines = ReferenceFiles.Read($"models/{name}.csv");
        int p = model.Variables.Count, g = model.Components.Count;
        var (densityTolerance, posteriorTolerance) = name switch
        {
            "diagonal-t" => (1e-5, 1e-5),
            "sfe-t-three" => (1e-7, 1e-7),
            _ => (1e-9, 1e-8),
        };
        var (densities, components, posteriors, own) = (new double[lines.Length], new int[lines.Length], new double[lines.Length * g], new double[g]);
        model.Score([.. lines.SelectMany(line => line[..p])], densities, components, posteriors);
        Assert.Contains(lines, line => line.Any(double.IsNaN));
        foreach (var (i, line) in lines.Index())
        {
            var expected = line[(p + 1)..];
            Assert.Equal(line[p], densities[i], densityTolerance);
            Assert.Equal(line[p], model.LogDensity(line.AsSpan(0, p)), densityTolerance);
            Assert.Equal(Array.IndexOf(expected, expected.Max()), components[i]);
            Assert.Equal(components[i], model.Predict(line.AsSpan(0, p), own));
            Assert.All(expected, (probability, k) => Assert.Equal(probability, posteriors[(i * g) + k], posteriorTolerance));
            Assert.All(expected, (probability, k) => Assert.Equal(probability, own[k], posteriorTolerance));
        }
    }
}
