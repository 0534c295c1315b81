using System.Globalization;
using System.Text;
using System.Text.Json;
using SkewFactorNative.Cli.Shell;

namespace SkewFactorNative.Cli.Tests.Commands;

/// <summary>What one run of the tool, in this process, printed and returned.</summary>
internal sealed record Invocation(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.TrimEnd('\n').Split('\n');

    public JsonElement Json => JsonElement.Parse(Output);

    public static Invocation Of(string[] arguments, byte[]? input = null, bool onScreen = false, CancellationToken cancellation = default)
    {
        using MemoryStream output = new();
        using StringWriter error = new();
        Terminal terminal = new(() => new MemoryStream(input ?? []), output, error) { ErrorIsScreen = onScreen, UsesStyles = onScreen };
        int code = Tool.Run(arguments, terminal, cancellation);
        return new Invocation(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>A column of CSV output that has no quoted cells.</summary>
    public string[] Column(string name)
    {
        int column = Array.IndexOf(Lines[0].Split(','), name);
        return [.. Lines.Skip(1).Select(line => line.Split(',')[column])];
    }

    public double[] Numbers(string name) => Array.ConvertAll(Column(name), cell => double.Parse(cell, CultureInfo.InvariantCulture));
}
