namespace Akin.IO;

/// <summary>
/// A file that appears whole or not at all. The bytes go to a hidden file beside it, which takes its name on <see cref="Commit"/>.
/// Disposing without a commit leaves any older file as it was. A file that can be written but not replaced, such as one mounted into
/// a container, gets the finished bytes copied into it.
/// </summary>
internal sealed class AtomicFile : Stream
{
    // An IOException's HResult is the number of the system's error.
    private const int Busy = 16, NoSpace = 28, ReadOnlyVolume = 30;
    private const int WindowsInUse = unchecked((int)0x80070020), WindowsDiskFull = unchecked((int)0x80070070);

    private static readonly HashSet<string> Unfinished = [];
    private static bool abandoned;

    private readonly string path;
    private readonly string target;
    private readonly string? temporary;
    private readonly bool isBesideTarget = true;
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

            try
            {
                file = StartHidden(Path.GetDirectoryName(target), isPrivate: false);
            }
            catch (Exception error) when (error is UnauthorizedAccessException or { HResult: ReadOnlyVolume } && File.Exists(target))
            {
                (file, isBesideTarget) = (StartHidden(Path.GetTempPath(), isPrivate: true), false);
            }

            temporary = file.Name;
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

            if (!(isBesideTarget && TryRename(temporary, target)))
            {
                CopyInto(temporary, target);
                Remove(temporary);
            }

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

    private static FileStream StartHidden(string? folder, bool isPrivate)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Delete,
            BufferSize = 1 << 16,
        };
        if (isPrivate && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        lock (Unfinished)
        {
            FileStream hidden = abandoned
                ? throw new OperationCanceledException()
                : new FileStream(Path.Join(folder, $".akin-{Path.GetRandomFileName()}.part"), options);
            Unfinished.Add(hidden.Name);
            return hidden;
        }
    }

    /// <summary>False if the target is a mount point.</summary>
    private static bool TryRename(string finished, string target)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target) && File.GetUnixFileMode(target) != File.GetUnixFileMode(finished))
        {
            File.SetUnixFileMode(finished, File.GetUnixFileMode(target));
        }

        try
        {
            File.Move(finished, target, overwrite: true);
            return true;
        }
        catch (IOException error) when (error.HResult == Busy)
        {
            return false;
        }
        catch (UnauthorizedAccessException error) when (OperatingSystem.IsWindows() && File.Exists(target))
        {
            // The file and its folder have both proved writable. Windows denies access to a file that is open, too.
            throw new IOException(error.Message, WindowsInUse);
        }
    }

    /// <summary>The bytes past the old end go first, so that a full disk shows while the old content is still whole.</summary>
    private static void CopyInto(string finished, string target)
    {
        using FileStream source = File.OpenRead(finished), old = new(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        long oldLength = old.Length;
        try
        {
            source.Position = old.Position = oldLength;
            source.CopyTo(old);
            old.Flush(flushToDisk: true);
        }
        catch (Exception error) when (IsFileError(error))
        {
            old.SetLength(oldLength);
            throw;
        }

        source.Position = old.Position = 0;
        source.CopyTo(old);
        old.SetLength(source.Length);
        old.Flush(flushToDisk: true);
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
        string cause = error switch
        {
            DirectoryNotFoundException or FileNotFoundException => "Its folder does not exist: create it first.",
            UnauthorizedAccessException when Directory.Exists(path) => "It is a folder: name a file.",
            UnauthorizedAccessException or { HResult: ReadOnlyVolume } => "It or its folder is read-only: choose another place.",
            { HResult: WindowsInUse } => "Another program, such as a viewer, holds it open: close it there.",
            ArgumentOutOfRangeException => "It is larger than a file may be here: choose another place.",
            { HResult: NoSpace or WindowsDiskFull } => "The disk is full: free some space or choose another place.",
            _ => error.Message.Split(" : '")[0].TrimEnd('.') + ".",
        };
        return new IOException($"Cannot write '{path}'. {cause}", error);
    }
}
