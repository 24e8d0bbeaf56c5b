using Akin.Compute;

namespace Akin.IO;

/// <summary>Memory ran out while a file was read. Unlike the runtime's own, the message is for the user.</summary>
internal sealed class FileTooLargeException(string message, Exception cause) : OutOfMemoryException(message, cause);

/// <summary>
/// Opens files for parsers. A parser throws <see cref="InvalidDataException"/> with a sentence about the content, and the file's name
/// is put before it here.
/// </summary>
internal static class InputFile
{
    /// <summary>Parses a file. The stream can always seek: a pipe is read into memory first.</summary>
    public static T Read<T>(string path, Func<Stream, T> parse)
    {
        using FileStream file = Open(path);
        return Read(file, $"'{path}'", parse);
    }

    /// <summary>Parses a stream from its current position. The name stands in messages as it is.</summary>
    public static T Read<T>(Stream stream, string name, Func<Stream, T> parse)
    {
        Stream seekable = Seekable(stream, name);
        return Naming(name, () => parse(seekable));
    }

    /// <summary>The stream itself, or the rest of it in memory. It is not empty.</summary>
    public static Stream Seekable(Stream stream, string name) => Naming(name, () =>
        (stream.CanSeek ? stream : Buffer(stream)) is var seekable && seekable.Remaining() > 0
            ? seekable
            : throw new InvalidDataException("It is empty."));

    /// <summary>Runs a step of reading, and puts the name before its errors.</summary>
    public static T Naming<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException error)
        {
            throw new FileTooLargeException($"Cannot read {name}. There is not enough memory for it: free some, or crop it.", error);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InvalidDataException($"Cannot read {name}. {(error is EndOfStreamException ? CutOff() : error).Message}", error);
        }
        catch (IOException error)
        {
            throw new IOException($"Cannot read {name}. {error.Message}", error);
        }
    }

    /// <summary>Reads bytes as a stream, without a copy.</summary>
    public static unsafe T Over<T>(ReadOnlySpan<byte> bytes, Func<Stream, T> read)
    {
        fixed (byte* start = bytes)
        {
            using Stream stream = bytes.IsEmpty ? Stream.Null : new UnmanagedMemoryStream(start, bytes.Length);
            return read(stream);
        }
    }

    /// <summary>Opens a file or a pipe, with a plain sentence for each way in which that fails.</summary>
    public static FileStream Open(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException($"Cannot read '{path}'. There is no such file: check the name and the folder.", path, error);
        }
        catch (UnauthorizedAccessException error)
        {
            string cause = Directory.Exists(path) ? "It is a folder: name a file in it." : "You have no permission to read it.";
            throw new UnauthorizedAccessException($"Cannot read '{path}'. {cause}", error);
        }
    }

    public static InvalidDataException CutOff() => new("It is cut off: it ends before its content does. Copy or save it again.");

    public static long Remaining(this Stream stream) => stream.Length - stream.Position;

    /// <summary>Holds a header to its promise before any memory is taken for it.</summary>
    public static void Require(this Stream stream, long bytes)
    {
        if (stream.CanSeek && stream.Remaining() < bytes)
        {
            throw new InvalidDataException(
                $"It is cut off: its header promises {bytes} bytes, but only {stream.Remaining()} follow. Copy or save it again.");
        }
    }

    /// <summary>The next bytes, without moving past them. There are fewer at the end of the stream.</summary>
    public static ReadOnlySpan<byte> Peek(this Stream stream, int count)
    {
        var bytes = new byte[count];
        int read = stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        stream.Position -= read;
        return bytes.AsSpan(0, read);
    }

    /// <summary>Whether the rest of two streams is the same, without moving in either.</summary>
    public static bool HasBytesOf(this Stream first, Stream second)
    {
        const int BlockBytes = 1 << 16;
        if (first.Remaining() != second.Remaining())
        {
            return false;
        }

        (long firstStart, long secondStart) = (first.Position, second.Position);
        using var blocks = new Scratch<byte>(2 * BlockBytes);
        bool areEqual = true;
        for (long left = first.Remaining(); areEqual && left > 0; left -= BlockBytes)
        {
            int count = (int)Math.Min(left, BlockBytes);
            Span<byte> one = blocks.Span[..count], other = blocks.Span.Slice(BlockBytes, count);
            first.ReadExactly(one);
            second.ReadExactly(other);
            areEqual = one.SequenceEqual(other);
        }

        (first.Position, second.Position) = (firstStart, secondStart);
        return areEqual;
    }

    private static MemoryStream Buffer(Stream stream)
    {
        var memory = new MemoryStream();
        var block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0;)
        {
            if (memory.Length + read > 1 << 30)
            {
                throw new InvalidDataException("A pipe may bring at most 1 GB. Save the data as a file.");
            }

            memory.Write(block, 0, read);
        }

        memory.Position = 0;
        return memory;
    }
}
