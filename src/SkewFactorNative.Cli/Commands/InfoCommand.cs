using System.CommandLine;
using System.Runtime.InteropServices;
using SkewFactorNative.Cli.Shell;

namespace SkewFactorNative.Cli.Commands;

internal sealed class InfoCommand : ToolCommand
{
    private readonly BackendFlags _backend;

    public InfoCommand()
        : base("info", "Show the version, the SIMD width and the BLAS in use.") => _backend = new BackendFlags(this);

    public override void Run(ParseResult line, Terminal terminal, CancellationToken cancellation)
    {
        string blas = SkewFactorRuntime.DescribeBlas(_backend.Backend(line), _backend.Library(line));
        terminal.Text.WriteLine($"Version:  skewfactor {typeof(SkewFactorModel).Assembly.GetName().Version?.ToString(3)}");
        terminal.Text.WriteLine($"Runtime:  {RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}");
        terminal.Text.WriteLine($"Cores:    {Environment.ProcessorCount}");
        terminal.Text.WriteLine($"SIMD:     {SkewFactorRuntime.SimdBits} bits");
        terminal.Text.WriteLine($"BLAS:     {Wording.Harmless(blas)}");
    }
}
