using System.CommandLine;
using SkewFactorNative.Cli.Scoring;
using SkewFactorNative.Cli.Shell;
using SkewFactorNative.Cli.Tables;

namespace SkewFactorNative.Cli.Commands;

internal sealed class SampleCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Option<string> _rows;
    private readonly Option<string> _seed;
    private readonly Option<string> _output;

    public SampleCommand()
        : base("sample", "Draw rows from a model, as CSV: the variables, then the cluster.")
    {
        _model = AddModelPath();
        _rows = AddValue("--rows", "N", "The number of rows to draw.");
        _seed = AddValue("--seed", "N", "The same seed gives the same rows. Default: 0.");
        _output = AddValue("--output", "FILE", "Write to this file. Default: standard output.");
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        long rows = line.Whole(_rows, least: 0) ?? throw new UsageException("Say how many rows to draw, as in --rows 1000.");
        long seed = line.Whole(_seed, long.MinValue) ?? 0;
        string modelPath = line.GetRequiredValue(_model);
        SkewFactorModel model = InputFiles.LoadModel(modelPath, terminal);
        using OutputFile output = OutputFile.Open(line.GetValue(_output), terminal, [modelPath], cancellation);

        CsvWriter csv = new(output.Stream);
        csv.WriteRow([.. model.Variables, Wording.Unique("cluster", [.. model.Variables])]);
        int width = model.Variables.Count;
        int[] clusters = new int[Blocks.Rows(model)];
        double[] values = new double[clusters.Length * width];
        for (long first = 0; first < rows; first += clusters.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(clusters.Length, rows - first);
            model.Sample(values.AsSpan(0, count * width), clusters.AsSpan(0, count), seed, first);
            for (int row = 0; row < count; row++)
            {
                csv.Write(values.AsSpan(row * width, width));
                csv.Write(clusters[row] + 1);
                csv.EndRow();
            }
        }

        csv.Flush();
        output.Commit();
    }
}
