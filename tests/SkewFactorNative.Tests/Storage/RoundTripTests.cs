using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using SkewFactorNative.Tests.Models;

namespace SkewFactorNative.Tests.Storage;

public sealed class RoundTripTests
{
    public static TheoryData<string> ReferenceFiles() => [.. ModelText.ReferencePaths.Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(ReferenceFiles))]
    public void ReferenceFilesAreWrittenBackWithTheSameContent(string name)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Reference", "models", name);
        string saved = ModelText.Save(SkewFactorModel.Load(path));

        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(path)), JsonNode.Parse(saved)));
    }

    [Fact]
    public void VersionOneLoadsWithEveryOptionalField()
    {
        SkewFactorModel model = ModelText.Load(ModelText.VersionOne);

        SharedParameters both = SharedParameters.Tail | SharedParameters.Uniquenesses;
        Assert.Equal(ModelSpec.SkewFactorsAndErrors(2, 2).WithShared(both).WithFixedTail(Tail.StudentT(4.5)), model.Spec);
        Assert.Equal(["length", "Größe", "mass"], model.Variables);
        Assert.Equal(["benign", "malignant"], model.ClassNames);
        Assert.Equal([1, 0, 0.5, 0, -1.25, 0.1 + 0.2], model.Components[0].Loadings.ToArray());
        Assert.Equal(ModelText.VersionOne, ModelText.Save(model));
    }

    [Fact]
    public void EveryNameSurvives() => Assert.All(ModelSpec.Names, name =>
    {
        ModelSpec spec = ModelSpec.Named(name, 2, 1);
        SkewFactorModel model = new(spec, ExampleModels.Random(spec, 3).Components, null, null);
        Assert.Equal(spec, ModelText.Load(ModelText.Save(model)).Spec);
    });

    [Fact]
    public void DoublesKeepTheirBits() => Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(x => Math.Abs(x) <= 1e300).Array[500].Sample(
        drawn =>
        {
            double[] location = [.. drawn, -0.0, double.Epsilon];
            MixtureComponent component = new(1, location, new double[location.Length, 0], [.. location.Select(_ => 1.0)], Tail.Normal);
            SkewFactorModel loaded = ModelText.Load(ModelText.Save(new SkewFactorModel([component])));
            Assert.Equal(location.Select(BitConverter.DoubleToInt64Bits), loaded.Components[0].Location.Select(BitConverter.DoubleToInt64Bits));
        },
        seed: "0N0XIzNsQ0O2",
        iter: 10,
        threads: 1);

    [Fact]
    public void AwkwardNamesSurviveInAnyCulture()
    {
        string[] names = ["a\"b\\c", "line\nbreak\0", "</script>", "😀 µ", " "];
        SkewFactorModel model = new(ExampleModels.Random(ModelSpec.Symmetric(1, 1), 5).Components, names);
        string expected = ModelText.Save(model);
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        try
        {
            Assert.Equal(expected, ModelText.Save(ModelText.Load(expected)));
            Assert.Equal(names, ModelText.Load(expected).Variables);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void AByteOrderMarkIsUnderstood(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(ModelText.VersionOne.ReplaceLineEndings("\r\n"))];

        Assert.Equal(ModelText.VersionOne, ModelText.Save(ModelText.Load(bytes)));
    }

    [Theory]
    [InlineData("[[1], [2]]", 1)]
    [InlineData("[]", 0)]
    public void AnEmptyListIsAnAbsentMatrix(string loadings, int factors)
    {
        string text = $$"""
            {"format": "skewfactor-model", "version": 1, "variables": ["a", "b"], "components": [{
              "weight": 1, "location": [0, 0], "loadings": {{loadings}}, "uniquenesses": [1, 1], "tail": {"family": "normal"},
              "factorSkewness": [], "errorSkewness": [], "diagonalSkewness": [], "drift": []
            }]}
            """;
        Assert.Equal(ModelSpec.Named("mfa", 1, factors), ModelText.Load(text).Spec);
    }

    [Theory]
    [InlineData("\"format\"")]
    [InlineData("\"name\"")]
    [InlineData("\"weight\"")]
    [InlineData("\"family\"")]
    public void UnknownFieldsAndNullsArePassedOver(string before)
    {
        string text = ModelText.Edited(before, """ "fit": {"version": 9, "trace": [[1], {}]}, "note": "x", "drift": null, """ + before);
        Assert.Equal(ModelText.VersionOne, ModelText.Save(ModelText.Load(text)));
    }

    [Fact]
    public void FieldsMayComeInAnyOrder()
    {
        JsonObject reversed = new(
            JsonNode.Parse(ModelText.VersionOne)!.AsObject().Reverse().Select(f => KeyValuePair.Create(f.Key, f.Value?.DeepClone())));
        Assert.Equal(ModelText.VersionOne, ModelText.Save(ModelText.Load(reversed.ToJsonString())));
    }

    [Fact]
    public void StreamsNeedNotSeekAndAreLeftOpen()
    {
        SkewFactorModel model = ExampleModels.Random(ModelSpec.SkewErrors(2, 3), 800);
        using MemoryStream compressed = new();
        using (GZipStream zip = new(compressed, CompressionLevel.Fastest, leaveOpen: true))
        {
            model.Save(zip);
            Assert.True(zip.CanWrite);
        }

        compressed.Position = 0;
        using GZipStream unzip = new(compressed, CompressionMode.Decompress);
        Assert.Equal(ModelText.Save(model), ModelText.Save(SkewFactorModel.Load(unzip)));
        Assert.True(unzip.CanRead);
    }
}
