namespace Akin.IO;

/// <summary>
/// A file that appears whole or not at all. The bytes go to a hidden file beside it, which takes its name on <see cref="Commit"/>.
/// Disposing without a commit leaves any older file as it was.
/// </summary>
internal sealed class AtomicFile : Stream
{
    private static readonly HashSet<string> Unfinished = [];
    private static bool abandoned;

    private readonly string path;
    private readonly string target;
    private readonly string? temporary;
    private readonly FileStream file;

    /// <summary>Starts a file. A symbolic link is written through, and a pipe or a device is written directly.</summary>
    public AtomicFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        this.path = path;
        try
        {
            target = FilePaths.Resolve(path);
            if (OpenIfSpecial(path) is { } special)
            {
                file = special;
                return;
            }

            temporary = Path.Join(Path.GetDirectoryName(target), $".akin-{Path.GetRandomFileName()}.part");
            lock (Unfinished)
            {
                file = abandoned
                    ? throw new OperationCanceledException()
                    : new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16);
                Unfinished.Add(temporary);
            }
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    public override bool CanRead => false;

    public override bool CanSeek => file.CanSeek;

    public override bool CanWrite => file.CanWrite;

    public override long Length => file.Length;

    public override long Position
    {
        get => file.Position;
        set => Seek(value, SeekOrigin.Begin);
    }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file);
        file.Commit();
    }

    /// <summary>Throws what writing would throw for want of a folder or a permission, and leaves nothing behind.</summary>
    public static void Probe(string path)
    {
        // Opening a pipe would wait for its reader, and closing it would end the reader's input.
        if (new FileInfo(FilePaths.Resolve(path)) is not { Exists: true, Length: 0 })
        {
            new AtomicFile(path).Dispose();
        }
    }

    /// <summary>Removes every unfinished file and refuses new ones, for a process that is about to end.</summary>
    public static void AbandonAll()
    {
        lock (Unfinished)
        {
            abandoned = true;
            foreach (string name in Unfinished)
            {
                Remove(name);
            }
        }
    }

    /// <summary>Gives the file its name. Flush any writer on top of this stream first; the stream itself must still be open.</summary>
    public void Commit() => Guard(() =>
    {
        // Without the bytes on the disk first, a power cut could leave an empty file under the new name.
        file.Flush(flushToDisk: temporary is not null);
        file.Dispose();
        if (temporary is null)
        {
            return;
        }

        lock (Unfinished)
        {
            if (abandoned)
            {
                throw new OperationCanceledException();
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target) && File.GetUnixFileMode(target) != File.GetUnixFileMode(temporary))
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }

            File.Move(temporary, target, overwrite: true);
            Unfinished.Remove(temporary);
        }
    });

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            file.Write(buffer);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void WriteByte(byte value) => Write([value]);

    public override void Flush()
    {
        // A writer on top flushes once more when it is disposed, which may be after the commit.
        if (file.CanWrite)
        {
            Guard(file.Flush);
        }
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        Flush();
        return file.Seek(offset, origin);
    }

    public override void SetLength(long value) => Guard(() => file.SetLength(value));

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        try
        {
            file.Dispose();
        }
        catch (Exception error) when (IsFileError(error))
        {
            // The bytes that did not fit are being thrown away.
        }

        lock (Unfinished)
        {
            if (temporary is not null && Unfinished.Remove(temporary))
            {
                Remove(temporary);
            }
        }

        base.Dispose(disposing);
    }

    /// <summary>Opens what already has the name, which also refuses a folder and a read-only file, and keeps a pipe or a device.</summary>
    private static FileStream? OpenIfSpecial(string path)
    {
        if (!Path.Exists(FilePaths.Resolve(path)))
        {
            return null;
        }

        var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            // A pipe cannot seek, and a device has no length and cannot be given one.
            if (existing.Length == 0)
            {
                existing.SetLength(0);
            }
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return existing;
        }

        existing.Dispose();
        return null;
    }

    // The runtime reports a file past the size limit as an argument out of range.
    private static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static void Remove(string name)
    {
        try
        {
            File.Delete(name);
        }
        catch (Exception error) when (IsFileError(error))
        {
            // The error that led here matters more.
        }
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure(error);
        }
    }

    private IOException Failure(Exception error)
    {
        const int NoSpace = 28, WindowsDiskFull = unchecked((int)0x80070070);
        string cause = error switch
        {
            DirectoryNotFoundException or FileNotFoundException => "Its folder does not exist: create it first.",
            UnauthorizedAccessException when Directory.Exists(path) => "It is a folder: name a file.",
            UnauthorizedAccessException => "It or its folder is read-only: choose another place.",
            ArgumentOutOfRangeException => "It is larger than a file may be here: choose another place.",
            { HResult: NoSpace or WindowsDiskFull } => "The disk is full: free some space or choose another place.",
            _ => error.Message.Split(" : '")[0].TrimEnd('.') + ".",
        };
        return new IOException($"Cannot write '{path}'. {cause}", error);
    }
}
