using System.Buffers;
using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Cli;

/// <summary>One run of a command: it reads the pictures, times the job and prints the report.</summary>
internal sealed class Invocation(string name, FileGuard files, bool json, int? threads, int repeat, CancellationToken cancellation)
{
    private readonly Lock timing = new();

    public int? Threads => threads;

    public int Repeat => repeat;

    public CancellationToken Cancellation => cancellation;

    public Work Work => new(threads ?? Environment.ProcessorCount, cancellation);

    /// <summary>The bar of the running <see cref="Compute{T}"/> or <see cref="Track"/>; null outside them and off a terminal.</summary>
    public IProgress<double>? Progress { get; private set; }

    /// <summary>The time that the report gives. Each <see cref="Compute{T}"/> adds its median.</summary>
    public double Milliseconds { get; set; }

    /// <summary>Refuses to go on if an output would replace this file, for inputs that turn up in a folder.</summary>
    public void Protect(string input) => files.Protect(input);

    /// <summary>Reads one picture with no word about its scale, such as a mask.</summary>
    public Picture ReadPicture(string path)
    {
        Protect(path);
        return PictureFile.Read(path, Terminal.Warn);
    }

    /// <summary>
    /// Reads pictures that will be matched, side by side and into one colour space. It warns where a float picture's scale is unclear.
    /// </summary>
    public Picture[] ReadPictures(params string[] paths)
    {
        Array.ForEach(paths, Protect);
        return PictureSet.Read(paths, Terminal.Warn, Work);
    }

    /// <summary>Opens a video, which the name - takes from standard input.</summary>
    public VideoReader OpenVideo(string path) => path != "-" ? VideoReader.Open(path, cancellation)
        : Console.IsInputRedirected
            ? VideoReader.Open(new BufferedStream(Console.OpenStandardInput(), 1 << 16), "standard input", cancellation)
        : throw new ArgumentException("The name - reads YUV4MPEG2 from standard input, but nothing is piped in.");

    /// <summary>Runs a job --repeat times under the progress bar. It gets its options with the threads and the bar filled in.</summary>
    public T Compute<TOptions, T>(TOptions options, Func<TOptions, CancellationToken, T> job)
        where TOptions : JobOptions =>
            Compute(() => job((TOptions)((JobOptions)options with { Threads = threads, Progress = Progress }), cancellation));

    /// <summary>Runs a job --repeat times under the progress bar, and returns its last result.</summary>
    public T Compute<T>(Func<T> job) => Track(() => Time(job));

    /// <summary>Runs a job --repeat times, and adds its median to the report's time. Several threads may call it at once.</summary>
    public T Time<T>(Func<T> job)
    {
        var times = new double[repeat];
        T result = default!;
        for (int i = 0; i < repeat; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            long start = Stopwatch.GetTimestamp();
            result = job();
            times[i] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        Array.Sort(times);
        lock (timing)
        {
            Milliseconds += (times[(repeat - 1) / 2] + times[repeat / 2]) / 2;
        }

        return result;
    }

    /// <summary>Shows the progress bar during work that is neither repeated nor timed as a whole, such as a video's frames.</summary>
    public T Track<T>(Func<T> work)
    {
        if (Progress is not null || !Terminal.IsInteractive)
        {
            return work();
        }

        using var bar = new ProgressBar(name);
        try
        {
            Progress = bar;
            return work();
        }
        finally
        {
            Progress = null;
        }
    }

    /// <summary>Whether the report is for a program, not for people.</summary>
    public bool IsJson => json;

    /// <summary>Prints the properties of one JSON object, to which "milliseconds" is added, or else the summary for people.</summary>
    public void Report(Action<Utf8JsonWriter> properties, Action<TextWriter> summary)
    {
        try
        {
            if (json)
            {
                PrintJson(properties);
                return;
            }

            using var text = new StringWriter { NewLine = "\n" };
            summary(text);
            if (repeat > 1)
            {
                text.WriteLine($"Median of {repeat} runs: {Milliseconds:0.###} ms");
            }

            Console.Out.Write(Terminal.Printable(text.ToString()).ReplaceLineEndings());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write the report to standard output. {error.Message.TrimEnd('.')}.", error);
        }
    }

    private void PrintJson(Action<Utf8JsonWriter> properties)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            writer.WriteStartObject();
            properties(writer);
            writer.Number("milliseconds", Milliseconds, 4);
            writer.WriteEndObject();
        }

        buffer.Write("\n"u8);
        using Stream output = Console.OpenStandardOutput();
        output.Write(buffer.WrittenSpan);
    }
}
