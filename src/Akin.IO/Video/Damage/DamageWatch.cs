namespace Akin.IO;

/// <summary>
/// Decides how many frames of a video are good. The ffmpeg that decodes uses every core, so the order of its log depends on timing.
/// Its complaints only start an <see cref="Inspection"/>, which gives the answer. A video without complaints is decoded once.
/// </summary>
internal sealed class DamageWatch(ContainerDamage container, int stream, Func<Inspection> startInspection) : IDisposable
{
    // More frames than ffmpeg's queues and threads can hold between a complaint and its frame.
    private const int Lead = 96;

    private readonly long? packetsBeforeLoss = container.PacketsBeforeLoss.TryGetValue(stream, out long count) ? count : null;
    private Inspection? inspection;
    private long inspectedTo;
    private long? goodFrames;

    /// <summary>How many frames are good, if damage is known. It is known by the time that it matters for the frame at hand.</summary>
    public long? GoodFrames(long position, long lastComplaintAt)
    {
        bool isSuspect = (lastComplaintAt >= 0 && inspectedTo < lastComplaintAt + Lead) || position + Lead > packetsBeforeLoss
            || inspection?.Evidence.HasOpenDoubt == true;
        if (goodFrames is null && isSuspect && position + Lead > inspectedTo)
        {
            Inspect(inspectedTo = position + (2 * Lead));
        }

        return goodFrames;
    }

    /// <summary>The same once ffmpeg has ended.</summary>
    public long? GoodFramesAtEnd(long frames, long lastComplaintAt, bool hasSucceeded)
    {
        bool isBroken = !hasSucceeded || container.IsCut || packetsBeforeLoss is not null;
        if (goodFrames is null && (isBroken || (lastComplaintAt >= 0 && inspectedTo < lastComplaintAt + Lead)
            || inspection?.Evidence.HasOpenDoubt == true))
        {
            Inspect(long.MaxValue);
        }

        return goodFrames ?? (isBroken ? frames : null);
    }

    public void Dispose() => inspection?.Dispose();

    private void Inspect(long frames)
    {
        inspection ??= startInspection();
        inspection.ReadTo(frames);
        goodFrames = inspection.Evidence.GoodFrames(packetsBeforeLoss, container.IsCut);
    }
}

/// <summary>A second ffmpeg, which decodes on one thread and logs every packet and frame. It waits whenever its log is not read.</summary>
internal sealed class Inspection(string path, string[] selection, int stream, CancellationToken cancellation) : IDisposable
{
    private readonly Ffmpeg ffmpeg = new(
        path,
        "debug",
        ["-debug_ts", "-copyts", "-fdebug", "ts", "-threads", "1"],
        [.. selection, "-vf", "setpts=N/TB", "-f", "null", "-"],
        cancellation);

    public DamageEvidence Evidence { get; } =
        new(stream, new Lazy<bool>(() => InputFile.Read(path, TransportStream.JumpsOnlyBetweenFrames)));

    public void ReadTo(long frames)
    {
        while (!Evidence.HasEnded && !Evidence.IsSettled && Evidence.Frames < frames)
        {
            Evidence.Take(ffmpeg.Log.ReadLine());
        }
    }

    public void Dispose()
    {
        ffmpeg.Dispose();
        ffmpeg.Log.Dispose();
    }
}
