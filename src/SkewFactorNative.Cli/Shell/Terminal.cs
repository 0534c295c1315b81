using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SkewFactorNative.Cli.Shell;

/// <summary>The three standard streams. Results go to the output, and everything else to the error stream.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, TextWriter error)
{
    public const int DefaultWidth = 80;

    private const int BrokenPipe = 32;

    /// <summary>The output, for bytes.</summary>
    public Stream Output => output;

    /// <summary>The output, for text. It is flushed when the command ends.</summary>
    public TextWriter Text { get; private init; } = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public bool UsesStyles { get; init; }

    public int Width { get; init; } = DefaultWidth;

    public static Terminal FromConsole()
    {
        bool capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        bool errorIsScreen = capable && !Console.IsErrorRedirected;
        if (Console.IsOutputRedirected)
        {
            return new Terminal(OpenStandardInput, OpenRedirectedOutput(), Console.Error) { ErrorIsScreen = errorIsScreen };
        }

        return new Terminal(OpenStandardInput, Console.OpenStandardOutput(), Console.Error)
        {
            Text = Console.Out,
            OutputIsScreen = true,
            ErrorIsScreen = errorIsScreen,

            // The classic Windows console prints escape sequences as they are.
            UsesStyles = capable && !OperatingSystem.IsWindows() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            Width = Console.WindowWidth is int width and > 0 ? Math.Clamp(width, 60, 120) : DefaultWidth,
        };
    }

    public static bool IsClosedPipe(IOException error) => error.HResult == BrokenPipe;

    public Stream OpenInput() => openInput();

    public void Note(string message) => Say("note", message);

    public void Warn(string message) => Say("warning", message);

    public void Error(string message) => Say("error", message.ReplaceLineEndings(" "));

    /// <summary>A bar on the error stream, or null if no one is watching it.</summary>
    public ProgressBar? StartProgress() => ErrorIsScreen ? new ProgressBar(error, Width) : null;

    /// <summary>
    /// If the shell closed the input, its number has gone to one of the runtime's own pipes, on which a read would wait for ever.
    /// Such a pipe is marked close-on-exec, which an inherited one cannot be.
    /// </summary>
    private static Stream OpenStandardInput()
    {
        const string Description = "/proc/self/fdinfo/0", Flags = "flags:";
        const int CloseOnExec = 0x80000;
        bool closed = File.Exists(Description) && File.ReadLines(Description)
            .Any(line => line.StartsWith(Flags, StringComparison.Ordinal) && (Convert.ToInt64(line[Flags.Length..].Trim(), 8) & CloseOnExec) != 0);
        return closed ? throw new IOException("Standard input is closed. Pipe a table in, or name a file.") : Console.OpenStandardInput();
    }

    /// <summary>The console's own stream ignores a closed pipe, which would leave "sample | head" running to the end.</summary>
    private static Stream OpenRedirectedOutput()
    {
        if (!OperatingSystem.IsWindows())
        {
            FileStream pipe = new(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }

    private void Say(string kind, string message)
    {
        try
        {
            error.WriteLine($"{kind}: {Wording.Harmless(message)}");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // With the error stream closed or on a full disk there is nowhere to say so. The result and the exit code still stand.
        }
    }
}
