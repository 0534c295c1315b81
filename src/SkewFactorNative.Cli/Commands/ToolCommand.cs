using System.CommandLine;
using SkewFactorNative.Cli.Shell;

namespace SkewFactorNative.Cli.Commands;

/// <summary>A command of the tool. Options are declared as text, and read by <see cref="OptionValues"/>.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>Runs the command. A failure is an exception.</summary>
    public abstract void Run(ParseResult line, Terminal terminal, CancellationToken cancellation);

    public Option<string> AddValue(string flag, string placeholder, string help) =>
        Declare(new Option<string>(flag) { HelpName = placeholder, Description = help });

    /// <summary>Adds an option that may be given several times.</summary>
    public Option<string[]> AddRepeated(string flag, string placeholder, string help) =>
        Declare(new Option<string[]>(flag) { HelpName = placeholder, Description = help });

    public Option<bool> AddSwitch(string flag, string help) => Declare(new Option<bool>(flag) { Description = help });

    protected Argument<string> AddModelPath() => AddPath("MODEL", "A model file, as fit --output writes it.");

    protected Argument<string> AddDataPath() => AddPath("DATA", "A table, which may be gzipped, or - for standard input.");

    private Argument<string> AddPath(string placeholder, string help)
    {
        Argument<string> argument = new(placeholder) { Description = help };
        Arguments.Add(argument);
        return argument;
    }

    private Option<T> Declare<T>(Option<T> option)
    {
        Options.Add(option);
        return option;
    }
}
