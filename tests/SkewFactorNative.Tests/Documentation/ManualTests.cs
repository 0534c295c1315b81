using System.Text.RegularExpressions;
using SkewFactorNative.Tests.Storage;

namespace SkewFactorNative.Tests.Documentation;

/// <summary>Keeps the manual's code the same as code that is compiled and run.</summary>
public sealed partial class ManualTests
{
    private static readonly string s_folder = Path.Combine(AppContext.BaseDirectory, "Manual");

    [Theory]
    [InlineData("library.md", "csharp", "Program.cs")]
    [InlineData("library.md", "fsharp", "Program.fs")]
    [InlineData("library.md", "vb", "Program.vb")]
    [InlineData("ml-net.md", "csharp", "ManualTests.cs")]
    public void CodeIsQuotedFromAProgram(string page, string language, string program)
    {
        string source = WithoutLayout(File.ReadAllText(Path.Combine(s_folder, program)));
        string[] blocks = Blocks(page, language);

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(WithoutLayout(block), source));
    }

    [Fact]
    public void TheExampleModelFileLoads() =>
        Assert.Equal(ModelSpec.SkewErrors(1, 1), ModelText.Load(Blocks("model-file.md", "json").Single()).Spec);

    private static string WithoutLayout(string code) => string.Concat(code.Where(c => !char.IsWhiteSpace(c)));

    private static string[] Blocks(string page, string language) =>
    [
        .. Fence().Matches(File.ReadAllText(Path.Combine(s_folder, page)))
            .Where(match => match.Groups[1].Value == language)
            .Select(match => match.Groups[2].Value),
    ];

    [GeneratedRegex(@"```(\w+)(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fence();
}
