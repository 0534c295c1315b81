using System.Text.Json.Nodes;

namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>The tool's reading of a large table against pandas' read_csv.</summary>
internal sealed class CsvSuite : ISuite
{
    private const int Variables = 50;

    public string Name => "csv";

    public string Title => "Reading a CSV file";

    public void Run(BenchContext context)
    {
        Console.WriteLine("The tool's time is a whole run of `fit`, start-up included, less the fitting. pandas' is the call alone.\n");
        using MarkdownTable table = new("file", "digits", "skewfactor", "pandas", "speed", "goal");
        foreach (int digits in context.Pick<int[]>([17], [17], [17, 7]))
        {
            string path = BenchContext.OutputPath("table.csv");
            try
            {
                Write(path, context.Pick(1_000_000, 200_000_000), digits);
                int repeats = context.Pick(1, 2, 3);
                double ours = Enumerable.Range(0, repeats).Min(_ => ReadingTime(path));
                double? pandas = Peers.Python("pandas", Environment.ProcessorCount, "read_csv", path, repeats)?[0];
                table.Row(
                    Show.Megabytes(new FileInfo(path).Length), $"{digits}", Show.Time(ours), Show.Time(pandas),
                    Show.Ratio(pandas / ours), Show.AtLeast(pandas / ours, 1));
            }
            finally
            {
                File.Delete(path);
            }
        }
    }

    private static double ReadingTime(string path)
    {
        Command run = Command.Tool("fit", path, "--model", "mfa", "--components", 1, "--factors", 1, "--starts", 1, "--max-passes", 1, "--json");
        return run.Seconds - (double)JsonNode.Parse(run.Output)!["seconds"]!;
    }

    private static void Write(string path, long bytes, int digits)
    {
        string format = $"G{digits}";
        string[] lines = [.. new Workload("se", 10_000, Variables, 3).Sample().Chunk(Variables)
            .Select(row => string.Join(',', row.Select(cell => cell.ToString(format, null))))];
        using StreamWriter writer = new(path);
        writer.WriteLine(string.Join(',', Enumerable.Range(1, Variables).Select(column => $"x{column}")));
        for (int row = 0; writer.BaseStream.Position < bytes; row++)
        {
            writer.WriteLine(lines[row % lines.Length]);
        }
    }
}
