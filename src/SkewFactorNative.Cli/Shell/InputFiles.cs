namespace SkewFactorNative.Cli.Shell;

/// <summary>Opens the files that a command reads.</summary>
internal static class InputFiles
{
    /// <summary>The path that stands for standard input or output.</summary>
    public const string StandardStream = "-";

    public static Stream Open(string path, Terminal terminal)
    {
        try
        {
            // A spreadsheet may have the file open for writing.
            return path == StandardStream
                ? terminal.OpenInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"Cannot read '{path}': {Reason(path, error)}. Check the path.");
        }
    }

    public static SkewFactorModel LoadModel(string path, Terminal terminal)
    {
        using Stream stream = Open(path, terminal);
        try
        {
            return SkewFactorModel.Load(stream);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{path}: {error.Message}");
        }
    }

    public static string Title(string path) => path == StandardStream ? "standard input" : Path.GetFileName(path);

    /// <summary>Why a path could not be opened, in a few words.</summary>
    public static string Reason(string path, Exception error) => error switch
    {
        _ when Directory.Exists(path) => "it is a folder",
        FileNotFoundException => "there is no such file",
        DirectoryNotFoundException => "its folder does not exist",
        UnauthorizedAccessException => "permission is denied",
        ArgumentException => "it is not a valid path",
        _ => error.Message.TrimEnd('.'),
    };
}
