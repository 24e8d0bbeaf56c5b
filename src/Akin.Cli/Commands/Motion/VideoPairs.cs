using System.Diagnostics;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Cli;

/// <summary>Two frames that follow each other, with the number and the time of the first.</summary>
internal readonly record struct FramePair(long Frame, TimeSpan Time, Picture First, Picture Second);

/// <summary>
/// Takes <c>akin motion</c> or <c>akin flow</c> through a video, with three frames in memory: the pair, and the next as it is read.
/// </summary>
internal sealed class VideoPairs : IDisposable
{
    private readonly Invocation run;
    private readonly VideoReader video;
    private readonly string name;
    private readonly long from, to;

    public VideoPairs(Invocation run, string path, (int Min, int Max)? frames)
    {
        (this.run, name) = (run, path == "-" ? "standard input" : $"'{path}'");
        (from, to) = (frames?.Min ?? 0, frames?.Max ?? long.MaxValue);
        video = run.OpenVideo(path);
    }

    public (int Frames, int Seconds) Rate => video.Rate;

    /// <summary>Declares --frames, which is refused beside a second picture.</summary>
    public static Flag<(int Min, int Max)?> FramesFlag(JobCommand command, Flag<string?> second)
    {
        Flag<(int Min, int Max)?> frames = command.Range("--frames", "The first and the last frame of a video to read, counted from 0.");
        command.Then(() =>
        {
            if (frames.Value is { } range && (second.IsGiven || range.Min < 0 || range.Min == range.Max))
            {
                throw new ArgumentException(second.IsGiven
                    ? "--frames is for a video. Leave it out for two pictures."
                    : "--frames needs at least two frames, counted from 0, such as 0:1.");
            }
        });
        return frames;
    }

    /// <summary>Hands each pair and its result on. A repeat does the whole job, so it estimates anew instead of tracking.</summary>
    public void Follow<T>(Func<Picture, CancellationToken, T?> track, Func<Picture, Picture, T> estimate, Action<FramePair, T> take)
        where T : class
    {
        T? Match(Picture? last, Picture current)
        {
            if (run.Repeat > 1)
            {
                return last is null ? null : run.Compute(() => estimate(last, current));
            }

            long start = Stopwatch.GetTimestamp();
            T? result = track(current, run.Cancellation);
            run.Milliseconds += Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            return result;
        }

        try
        {
            if (run.Track(() => Walk(Match, take)) == 0)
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

    public void Dispose() => video.Dispose();

    /// <summary>Returns the number of pairs.</summary>
    private long Walk<T>(Func<Picture?, Picture, T?> match, Action<FramePair, T> take)
        where T : class
    {
        while (video.Position < from && video.Skip())
        {
        }

        Picture? spent = null, last = null;
        TimeSpan lastTime = default;
        long frame = from;
        for (Picture? current = video.Position == from ? video.Read() : null; current is not null; frame++)
        {
            (Picture? buffer, TimeSpan time) = (spent, video.Time);
            Task<Picture?> next = frame < to
                ? Task.Factory.StartNew(() => video.Read(buffer), run.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                : Task.FromResult<Picture?>(null);
            if (match(last, current) is { } result)
            {
                take(new FramePair(frame - 1, lastTime, last!, current), result);
            }

            double end = Math.Min(to, video.Length - 1 ?? to);
            run.Progress?.Report(Math.Min(1, (frame - from) / Math.Max(1, end - from)));
            (spent, last, lastTime, current) = (last, current, time, next.GetAwaiter().GetResult());
        }

        return Math.Max(0, frame - from - 1);
    }
}
