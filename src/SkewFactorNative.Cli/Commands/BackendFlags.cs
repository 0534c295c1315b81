using System.CommandLine;

namespace SkewFactorNative.Cli.Commands;

/// <summary>The options that choose the linear algebra.</summary>
internal sealed class BackendFlags(ToolCommand command)
{
    private readonly Option<string> _backend =
        command.AddValue("--backend", "auto|managed|native", "Whether to use a native BLAS. Default: auto, which does if one loads.");

    private readonly Option<string> _library = command.AddValue("--blas", "LIBRARY", "The BLAS/LAPACK library to load.");

    public Backend Backend(ParseResult line) => line.Choice<Backend>(_backend) ?? SkewFactorNative.Backend.Auto;

    public string? Library(ParseResult line) => line.GetValue(_library);
}
