namespace SkewFactorNative.Storage;

/// <summary>Replaces a file in one step: a reader, or the disk after a crash, has all of the old content or all of the new.</summary>
internal static class AtomicFile
{
    /// <summary>Writes beside the file, and renames over it. A symbolic link is followed, and the file's permissions are kept.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        FileInfo target = new(path);
        if (Directory.Exists(path))
        {
            throw new IOException($"Cannot save to '{path}', which is a folder. Name a file.");
        }

        if (TryWriteToDevice(target, write))
        {
            return;
        }

        string destination = target.LinkTarget is null ? target.FullName : target.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string folder = Path.GetDirectoryName(destination)!;
        if (!Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException($"Cannot save to '{path}', because the folder '{folder}' does not exist. Create it first.");
        }

        Replace(destination, Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"), write);
    }

    private static void Replace(string destination, string temporary, Action<Stream> write)
    {
        FileStream stream = new(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (stream)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(destination))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(destination));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, destination, overwrite: true);
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Writes straight to a pipe or device, which a rename would destroy. A read-only file is refused here too.</summary>
    private static bool TryWriteToDevice(FileInfo target, Action<Stream> write)
    {
        using FileStream? existing = OpenIfPresent(target);
        if (existing is null || IsRegularFile(existing))
        {
            return false;
        }

        write(existing);
        return true;
    }

    private static FileStream? OpenIfPresent(FileInfo target)
    {
        try
        {
            return target.Open(FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>.NET does not tell a file's type, but a device has no length and cannot be given one.</summary>
    private static bool IsRegularFile(FileStream stream)
    {
        try
        {
            if (stream.CanSeek && stream.Length == 0)
            {
                stream.SetLength(0);
            }

            return stream.CanSeek;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
