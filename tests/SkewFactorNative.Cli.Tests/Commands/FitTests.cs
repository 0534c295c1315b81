using System.Diagnostics;
using System.Text.Json;

namespace SkewFactorNative.Cli.Tests.Commands;

public class FitTests : CommandTest
{
    private static readonly string[] Variables = ["a", "b", "c", "d"];

    private string Data => Draw(Separated(2, Variables), 200);

    [Fact]
    public void JsonDescribesTheSavedModel()
    {
        JsonElement json = Fit(Data, $"--components 2 --factors 1 --truth cluster --json --output {PathOf("m.json")}").Json;
        Assert.Equal("sfe", json.GetProperty("model").GetString());
        Assert.Equal((2, 1, 200), (Whole(json, "components"), Whole(json, "factors"), Whole(json, "rows")));
        Assert.Equal(1, json.GetProperty("adjustedRand").GetDouble());
        Assert.All(["aic", "icl", "converged", "passes", "trace", "seconds", "warnings"], name => Assert.True(json.TryGetProperty(name, out _)));

        double logLikelihood = Succeed("predict", PathOf("m.json"), Data).Numbers("logDensity").Sum();
        Assert.Equal(logLikelihood, json.GetProperty("logLikelihood").GetDouble(), 1e-6);
        Assert.Equal((-2 * logLikelihood) + (Whole(json, "parameters") * Math.Log(200)), json.GetProperty("bic").GetDouble(), 1e-5);
        Assert.Equal(Variables, SkewFactorModel.Load(PathOf("m.json")).Variables);
    }

    [Fact]
    public void SelectionHasARowForEveryCandidate()
    {
        const string Options = "--components 1..2 --factors 0,1,4 --model mfa,msnfa --ignore cluster --criterion icl";
        JsonElement json = Fit(Data, Options + " --json").Json;
        JsonElement[] candidates = [.. json.GetProperty("candidates").EnumerateArray()];
        Assert.Equal(("mfa", 2, 0), (json.GetProperty("model").GetString(), Whole(json, "components"), Whole(json, "factors")));
        Assert.Equal([.. Enumerable.Repeat(false, 6), .. Enumerable.Repeat(true, 6)], candidates.Select(row => row.TryGetProperty("error", out _)));
        double[] ranked = [.. candidates[..6].Select(row => row.GetProperty("icl").GetDouble())];
        Assert.Equal(ranked.Order(), ranked);
        Assert.Equal(6, Fit(Data, Options).Lines.Count(line => line.Contains("failed:", StringComparison.Ordinal)));
    }

    [Fact]
    public void SkewAndTailOptionsApplyToTheModelsThatHaveThem()
    {
        Invocation run = Fit(Data, "--components 1 --factors 2 --model mfa,se,sf --factor-skew 2 --tail t --fix-tail nu=3 --ignore cluster");
        Assert.All(
            ["mfa g=1 q=2 ", "se g=1 q=2 s=1 fixed t (nu = 3)", "sf g=1 q=2 r=2 fixed t (nu = 3)"],
            candidate => Assert.Single(run.Lines, line => line.StartsWith(candidate, StringComparison.Ordinal)));
        Assert.DoesNotContain("failed", run.Output);
    }

    [Fact]
    public void StartSetsTheDefaultsAndMatchesColumnsByName()
    {
        string model = PathOf("m.json");
        string options = "--components 2 --factors 1 --model se --fix-tail nu=4 --shared uniquenesses --ignore cluster";
        JsonElement first = Fit(Data, $"{options} --json --output {model}").Json;
        string reversed = Write("reversed.csv", string.Join('\n', File.ReadLines(Data).Select(line => string.Join(',', line.Split(',').Reverse()))));
        JsonElement second = Fit(reversed, $"--start {model} --output {model} --json").Json;

        Assert.Equal(("se", Whole(first, "parameters")), (second.GetProperty("model").GetString(), Whole(second, "parameters")));
        Assert.Equal(first.GetProperty("logLikelihood").GetDouble(), second.GetProperty("trace")[0].GetDouble(), 1e-6);
        Assert.All(SkewFactorModel.Load(model).Components, component => Assert.Equal(4, component.Tail.Nu));
    }

    [Fact]
    public void LabelsGiveTheComponentsAndTheClassColumn()
    {
        Fit(Data, $"--labels cluster --factors 1 --model mfa --output {PathOf("m.json")}");
        Invocation run = Succeed("predict", PathOf("m.json"), Data, "--keep", "cluster");
        Assert.Equal(run.Column("cluster_2"), run.Column("class"));
    }

    [Fact]
    public void WeightOfTwoIsTheRowTwice()
    {
        // The cluster column, 1 or 2, serves as the weight.
        string[] lines = File.ReadAllLines(Data);
        string repeated = Write("repeated.csv", string.Join('\n', lines.Concat(lines.Where(line => line.EndsWith(",2", StringComparison.Ordinal)))));
        JsonElement weighted = Fit(Data, "--components 1 --factors 0 --model mfa --weights cluster --json").Json;
        JsonElement plain = Fit(repeated, "--components 1 --factors 0 --model mfa --ignore cluster --json").Json;
        Assert.Equal(plain.GetProperty("bic").GetDouble(), weighted.GetProperty("bic").GetDouble(), 1e-6);
        Assert.Equal(plain.GetProperty("clusterSizes")[0].GetInt64(), weighted.GetProperty("clusterSizes")[0].GetInt64());
    }

    [Fact]
    public void WeightOfZeroIsTheRowsAbsenceInTheClassesTheSummaryAndTheReport()
    {
        string[] rows = [.. File.ReadLines(Data).Select((line, row) => line + (row == 0 ? ",w" : ",1"))];
        (string[] Summary, string Report) Run(IEnumerable<string> lines)
        {
            string table = Write("weighted.csv", string.Join('\n', lines));
            Invocation run = Fit(table, $"--labels cluster --weights w --factors 1 --model mfa --report {PathOf("fit.html")}");

            // The third line holds the time taken.
            return ([.. run.Lines[..2], .. run.Lines[3..]], File.ReadAllText(PathOf("fit.html")));
        }

        (string[] summary, string report) = Run(rows.Concat(Enumerable.Repeat("9,,50,-50,3,0", 300)));
        (string[] expectedSummary, string expectedReport) = Run(rows);
        Assert.Equal(expectedSummary, summary);
        Assert.Equal(expectedReport, report);
    }

    [Fact]
    public void WarningsGiveFlagsAsRemedies()
    {
        Invocation run = Succeed("fit", Data, "--components", "2", "--factors", "1", "--ignore", "cluster", "--max-passes", "2");
        Assert.Contains("Not converged", run.Output);
        Assert.Contains("--max-passes", run.Error);
        Assert.DoesNotContain("FitOptions", run.Error);
    }

    [Fact]
    public void RefusedFitLeavesTheOutputFileUntouched()
    {
        string output = Write("m.json", "precious");
        Assert.Contains("factors", Refuse("fit", Data, "--components", "2", "--factors", "4", "--ignore", "cluster", "--output", output));
        Assert.Equal("precious", File.ReadAllText(output));
    }

    [Theory]
    [InlineData(2, 4)]
    [InlineData(4, 300)]
    [InlineData(8, 4)]
    [InlineData(20, 4)]
    public void SummaryFitsOneScreenAndIsPlain(int clusters, int variables)
    {
        string[] names = [.. Enumerable.Range(0, variables).Select(column => $"\e[2J{column}" + new string('x', 100))];
        string data = Draw(Separated(clusters, names), 30 * clusters);
        Invocation run = Succeed("fit", data, "--start", PathOf("given.json"), "--max-passes", "5", "--truth", "cluster");
        Assert.InRange(run.Lines.Length, 10, 24);
        Assert.All(run.Lines, line => Assert.True(line.Length <= 80 && !line.Any(char.IsControl), line));
        Assert.Contains("?[2J0x", run.Output);
        Assert.Contains("Adjusted Rand index 1.000", run.Output);
        Assert.DoesNotContain(run.Error.ReplaceLineEndings(""), char.IsControl);
    }

    [Fact]
    public void LongNamesKeepTheEndsThatTellThemApart()
    {
        string[] names = [.. Variables.Select(name => $"How satisfied were you with the service? Part {name}")];
        Assert.Contains("How satisfi...ce? Part a", Fit(Draw(Separated(2, names), 100), "--components 2 --factors 0 --model mfa --ignore cluster").Output);
    }

    [Fact]
    public void ReportRepeatsWarningsAboutTheTable()
    {
        string numbered = Write("numbered.csv", string.Join('\n', File.ReadLines(Data).Select((line, row) => $"{(row == 0 ? "No. in list" : row)},{line}")));
        Fit(numbered, $"--components 1 --factors 0 --model mfa --report {PathOf("fit.html")}");
        Assert.Contains(
            "Column &#39;No. in list&#39; looks like an identifier or a date, but is used as a variable.</strong>", File.ReadAllText(PathOf("fit.html")));
    }

    [Fact]
    public void ProgressAndStylesShowOnAScreen()
    {
        Invocation run = Invocation.Of(["fit", Data, "--components", "2", "--factors", "1", "--model", "mfa", "--ignore", "cluster"], onScreen: true);
        Assert.Matches(@"\r\[[#.]+\] +\d+%", run.Error);
        Assert.Contains("\e[1m", run.Output);
    }

    [Fact]
    public void BothCommandsWriteAReport()
    {
        Fit(Data, $"--components 2 --factors 1 --model mfa --truth cluster --report {PathOf("fit.html")} --output {PathOf("m.json")}");
        Assert.Contains("<svg", File.ReadAllText(PathOf("fit.html")));
        Assert.Contains("<svg", Succeed("report", PathOf("m.json"), Data, "--truth", "cluster").Output);
    }

    /// <summary>A heap of 184 MB holds either candidate, but not the second beside the first one's idle vectors.</summary>
    [Fact]
    public async Task ACandidateMayUseTheMemoryOfTheOneBefore()
    {
        string data = Draw(Separated(10, [.. Enumerable.Range(0, 3000).Select(j => $"v{j}")]), 200);
        const string Options = "--model mtfa --components 9..10 --factors 10 --max-passes 2 --threads 1 --ignore cluster";
        ProcessStartInfo start = new("dotnet", [typeof(Tool).Assembly.Location, "fit", data, .. Options.Split(' ')])
        {
            RedirectStandardOutput = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = "0xB000000" },
        };
        using Process process = Process.Start(start)!;
        string output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.Equal(0, process.ExitCode);
        Assert.DoesNotContain("memory", output, StringComparison.OrdinalIgnoreCase);
    }

    private static int Whole(JsonElement json, string name) => json.GetProperty(name).GetInt32();

    /// <summary>A short fit. Paths in the options are split off whole, as the folder's name may hold spaces.</summary>
    private Invocation Fit(string data, string options) => Succeed(
    [
        "fit", data, "--max-passes", "40", "--starts", "4",
        .. options.Replace(Folder, "\0", StringComparison.Ordinal).Split(' ').Select(word => word.Replace("\0", Folder, StringComparison.Ordinal)),
    ]);
}
