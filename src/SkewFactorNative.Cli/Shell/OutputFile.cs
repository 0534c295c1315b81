namespace SkewFactorNative.Cli.Shell;

/// <summary>
/// A destination that is proved writable when it is opened, and appears whole or not at all: the bytes go to a temporary file
/// beside it, which <see cref="Commit"/> renames. The standard output, devices and pipes are written directly.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly bool _ownsStream;
    private readonly (string Temporary, string Target)? _rename;
    private readonly CancellationTokenRegistration _cleanUp;

    private OutputFile(Stream stream, bool ownsStream) => (Stream, _ownsStream) = (stream, ownsStream);

    private OutputFile(string target, CancellationToken cancellation)
    {
        string temporary = Path.Join(Path.GetDirectoryName(target), $".skewfactor-{Path.GetRandomFileName()}.tmp");
        Stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        _ownsStream = true;
        _rename = (temporary, target);

        // An interrupted process may exit without unwinding.
        _cleanUp = cancellation.Register(() => File.Delete(temporary));
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
        }
    }

    public Stream Stream { get; }

    public static bool IsStandardOutput(string? path) => path is InputFiles.StandardStream or "/dev/stdout" or "/dev/fd/1";

    /// <summary>Opens a path, or the standard output for null or "-". It refuses to replace any of <paramref name="otherFiles"/>.</summary>
    public static OutputFile Open(string? path, Terminal terminal, string?[] otherFiles, CancellationToken cancellation)
    {
        if (path is null || IsStandardOutput(path))
        {
            return new OutputFile(terminal.Output, ownsStream: false);
        }

        try
        {
            if (OpenSpecial(path) is FileStream special)
            {
                return new OutputFile(special, ownsStream: true);
            }

            string target = Resolve(path);
            return otherFiles.Any(other => other is { Length: > 0 } and not InputFiles.StandardStream && Resolve(other) == target)
                ? throw new IOException("the command uses that file for something else")
                : new OutputFile(target, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"Cannot write '{path}': {InputFiles.Reason(path, error)}. Choose another path.");
        }
    }

    public void Commit()
    {
        Stream.Flush();
        if (_rename is (string temporary, string target))
        {
            ((FileStream)Stream).Flush(flushToDisk: true);
            Stream.Dispose();
            File.Move(temporary, target, overwrite: true);
        }
    }

    public void Dispose()
    {
        _cleanUp.Dispose();
        if (_ownsStream)
        {
            Stream.Dispose();
        }

        if (_rename is (string temporary, _))
        {
            File.Delete(temporary);
        }
    }

    /// <summary>The full path, through a symbolic link if it is one.</summary>
    private static string Resolve(string path)
    {
        FileInfo file = new(path);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    /// <summary>Opens a device or pipe, which must not be renamed over. For any other existing path, only checks the right to write.</summary>
    private static FileStream? OpenSpecial(string path)
    {
        if (!Path.Exists(path))
        {
            return null;
        }

        FileStream existing = new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!existing.CanSeek || Path.GetDirectoryName(Resolve(path)) == "/dev")
        {
            return existing;
        }

        // A name such as /dev/stderr or /dev/fd/3 stands for a file that the shell has opened, perhaps to add to it.
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd")
        {
            existing.Seek(0, SeekOrigin.End);
            return existing;
        }

        existing.Dispose();
        return null;
    }
}
