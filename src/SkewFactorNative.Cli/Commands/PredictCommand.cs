using System.CommandLine;
using SkewFactorNative.Cli.Scoring;
using SkewFactorNative.Cli.Shell;
using SkewFactorNative.Cli.Tables;

namespace SkewFactorNative.Cli.Commands;

internal sealed class PredictCommand : ToolCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _data;
    private readonly Option<bool> _factors;
    private readonly Option<bool> _impute;
    private readonly Option<string> _anomalyShare;
    private readonly Option<string[]> _keep;
    private readonly Option<string> _output;
    private readonly TableFlags _table;

    public PredictCommand()
        : base("predict", "Score each row of a table, as CSV: cluster, logDensity and the posteriors p1 to pG.")
    {
        _model = AddModelPath();
        _data = AddDataPath();
        _factors = AddSwitch("--factors", "Add the factor scores.");
        _impute = AddSwitch("--impute", "Add the variables, with missing cells filled in.");
        _anomalyShare = AddValue("--anomaly-share", "X", "Add a flag that this share of the model's own rows would get, such as 0.01.");
        _keep = AddRepeated("--keep", "COLUMNS", "Copy these columns, such as an ID, to the front of the output.");
        _output = AddValue("--output", "FILE", "Write to this file. Default: standard output.");
        _table = new TableFlags(this);
    }

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        double? share = line.Real(_anomalyShare, value => value is > 0 and < 1, "a share between 0 and 1, such as 0.01");
        string modelPath = line.GetRequiredValue(_model);
        string dataPath = line.GetRequiredValue(_data);
        SkewFactorModel model = InputFiles.LoadModel(modelPath, terminal);
        using OutputFile output = OutputFile.Open(line.GetValue(_output), terminal, [modelPath, dataPath], cancellation);
        using TableReader table = _table.Open(line, dataPath, model.Variables, terminal);

        List<int> kept = table.Columns.FindListed(line.GetValue(_keep) ?? [], "--keep");
        int[] variables = VariableMatching.Match(table, model.Variables, reserved: [], terminal.Note);
        if (!table.Columns.HasHeader)
        {
            // The names x1, x2 are only positions, so a column to spare may mean that all of them are out of place.
            VariableMatching.NoteUnused(table, [.. variables, .. kept], terminal.Note);
        }

        string[] keptNames = [.. kept.Select(column => table.Columns[column])];
        PredictionColumns columns = new(keptNames, line.GetValue(_factors), line.GetValue(_impute), share);
        PredictionWriter writer = new(model, columns, new CsvWriter(output.Stream), cancellation);
        TotalsCheck totals = new(variables.Length);
        double[] values = new double[variables.Length];
        string[] texts = new string[kept.Count];
        while (table.Read())
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = table.Number(variables[i]);
            }

            for (int i = 0; i < texts.Length; i++)
            {
                texts[i] = table.Text(kept[i]);
            }

            writer.Add(values, texts);
            totals.Add(values, table.Line);
        }

        writer.Finish();
        output.Commit();
        if (totals.Finding() is string finding)
        {
            terminal.Warn(finding);
        }
    }
}
