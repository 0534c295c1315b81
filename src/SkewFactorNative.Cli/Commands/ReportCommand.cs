using System.CommandLine;
using System.Text;
using SkewFactorNative.Cli.Report;
using SkewFactorNative.Cli.Shell;
using SkewFactorNative.Cli.Tables;

namespace SkewFactorNative.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _data;
    private readonly Option<string> _truth;
    private readonly Option<string> _output;
    private readonly TableFlags _table;

    public ReportCommand()
        : base("report", "Show a model and a table together on one self-contained HTML page.")
    {
        _model = AddModelPath();
        _data = AddDataPath();
        _truth = AddValue("--truth", "COLUMN", "Compare the clusters with the classes in this column.");
        _output = AddValue("--output", "FILE", "Write to this file. Default: standard output, if it is redirected.");
        _table = new TableFlags(this);
    }

    public static void Write(OutputFile output, ReportInput input)
    {
        using (StreamWriter writer = new(output.Stream, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true))
        {
            HtmlReport.Write(writer, input);
        }

        output.Commit();
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        if (line.GetValue(_output) is null && terminal.OutputIsScreen)
        {
            throw new UsageException("Say where the page goes, as in --output report.html.");
        }

        string modelPath = line.GetRequiredValue(_model);
        string dataPath = line.GetRequiredValue(_data);
        SkewFactorModel model = InputFiles.LoadModel(modelPath, terminal);
        using OutputFile output = OutputFile.Open(line.GetValue(_output), terminal, [modelPath, dataPath], cancellation);
        ColumnRoles roles = new() { Variables = model.Variables, Truth = line.GetValue(_truth) };
        DataSet data = _table.Load(line, dataPath, roles, terminal, terminal.Warn, cancellation);
        ReportInput input = new(InputFiles.Title(dataPath), model, data.Values, data.Lines, Fit: null, Selection: null, data.Truth);
        Write(output, input with { Cancellation = cancellation });
    }
}
