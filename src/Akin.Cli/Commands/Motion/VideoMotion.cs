using System.Diagnostics;
using Akin.Imaging;
using Akin.IO;
using Akin.Motion;

namespace Akin.Cli;

/// <summary>Takes <c>akin motion</c> through a video, with three frames in memory: the pair, and the next as it is read.</summary>
internal static class VideoMotion
{
    public static void Run(
        Invocation run, string path, (int Min, int Max)? frames, MotionOptions options, MotionFiles files, MotionSummary summary)
    {
        string name = path == "-" ? "standard input" : $"'{path}'";
        if (path == "-" && !Console.IsInputRedirected)
        {
            throw new ArgumentException("The name - reads YUV4MPEG2 from standard input, but nothing is piped in.");
        }

        (long from, long to) = (frames?.Min ?? 0, frames?.Max ?? long.MaxValue);
        using VideoReader video = path == "-"
            ? VideoReader.Open(new BufferedStream(Console.OpenStandardInput(), 1 << 16), name, run.Cancellation)
            : VideoReader.Open(path, run.Cancellation);
        files.Rate = video.Rate;
        try
        {
            if (run.Track(() => Follow(run, video, from, to, options, files, summary)) == 0)
            {
                throw new ArgumentException(video.Position switch
                {
                    0 => $"There are no frames in {name}.",
                    1 => $"There is only one frame in {name}, and motion needs two. Give a longer video, or a second picture.",
                    _ => $"--frames {from}:{to} leaves no pair of frames, because {name} has the frames 0:{video.Position - 1}.",
                });
            }
        }
        catch (InvalidDataException error) when (video.GoodFrames is { } good && good >= 2)
        {
            throw new InvalidDataException($"{error.Message} Use --frames {(from < good - 1 ? from : 0)}:{good - 1}.", error);
        }
    }

    /// <summary>Returns the number of pairs.</summary>
    private static long Follow(
        Invocation run, VideoReader video, long from, long to, MotionOptions options, MotionFiles files, MotionSummary summary)
    {
        while (video.Position < from && video.Skip())
        {
        }

        var tracker = new MotionTracker(options);
        Picture? spent = null, last = null;
        long frame = from;
        for (Picture? current = video.Position == from ? video.Read() : null; current is not null; frame++)
        {
            Picture? buffer = spent;
            Task<Picture?> next = frame < to
                ? Task.Factory.StartNew(() => video.Read(buffer), run.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                : Task.FromResult<Picture?>(null);
            if (Match(run, tracker, last, current, options) is { } field)
            {
                files.Add(frame - 1, last!, current, field);
                summary.Add(frame - 1, field);
            }

            double end = Math.Min(to, video.Length - 1 ?? to);
            run.Progress?.Report(Math.Min(1, (frame - from) / Math.Max(1, end - from)));
            (spent, last, current) = (last, current, next.GetAwaiter().GetResult());
        }

        return Math.Max(0, frame - from - 1);
    }

    private static MotionField? Match(Invocation run, MotionTracker tracker, Picture? last, Picture current, MotionOptions options)
    {
        // A repeat does the whole job, so it cannot lean on what the tracker keeps.
        if (run.Repeat > 1)
        {
            return last is null ? null : run.Compute(() => BlockMotion.Estimate(last, current, options, run.Cancellation));
        }

        long start = Stopwatch.GetTimestamp();
        MotionField? field = tracker.Add(current, run.Cancellation);
        run.Milliseconds += Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        return field;
    }
}
