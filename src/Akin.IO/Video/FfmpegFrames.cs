using Akin.Imaging;

namespace Akin.IO;

/// <summary>The frames of any video that ffmpeg decodes, without one dropped or doubled, and up to the first that is damaged.</summary>
internal sealed class FfmpegFrames : FrameSource
{
    // Frames in one of these are passed on untouched, so that their levels do not depend on FFmpeg's version.
    private const string PixelFormats = "gray|gray10le|gray12le|gray16le|rgb24|rgb48le"
        + "|yuv410p|yuv411p|yuv420p|yuv422p|yuv440p|yuv444p|yuvj420p|yuvj422p|yuvj440p|yuvj444p"
        + "|yuv420p10le|yuv422p10le|yuv444p10le|yuv420p12le|yuv422p12le|yuv444p12le|yuv420p16le|yuv422p16le|yuv444p16le";

    // Side data would fill the log, and times that repeat would make the output complain.
    private const string Filters = $"sidedata=mode=delete,format={PixelFormats},showinfo=checksum=0,setpts=N/TB";

    private readonly Ffmpeg ffmpeg;
    private readonly FfmpegLog log;
    private readonly FrameFormat format;
    private readonly RawFrames frames;
    private readonly DamageWatch damage;
    private LoggedFrame? first;
    private double? origin;
    private double seconds;

    private FfmpegFrames(Ffmpeg ffmpeg, FfmpegLog log, LoggedFrame? first, DamageWatch damage)
    {
        (this.ffmpeg, this.log, this.first, this.damage) = (ffmpeg, log, first, damage);
        format = first?.Format?.RequireSize() ?? throw UnknownVersion();
        frames = new RawFrames(ffmpeg.Output, format);
    }

    public override int Width => format.Width;

    public override int Height => format.Height;

    public override (int Frames, int Seconds) Rate => log.Rate;

    public override double? Length => log.Seconds * Rate.Frames / Rate.Seconds;

    /// <summary>Starts to decode, and waits for the first frame.</summary>
    public static FfmpegFrames Open(string path, ContainerDamage container, CancellationToken cancellation)
    {
        // The option that keeps frames from being dropped or doubled changed its name in FFmpeg 5.1.
        for ((string timing, int? stream) = ("-fps_mode", null); ;)
        {
            string[] selection = ["-map", stream is null ? "0:V:0" : $"0:{stream}", timing, "passthrough"];
            Ffmpeg? ffmpeg = new(path, "info", [], [.. selection, "-vf", Filters, "-f", "rawvideo", "pipe:1"], cancellation);
            try
            {
                var log = new FfmpegLog(ffmpeg.Log, ffmpeg.Input);
                int firstByte = ffmpeg.Output.ReadByte();
                LoggedFrame? first = log.Next(isWritten: firstByte >= 0);
                cancellation.ThrowIfCancellationRequested();
                if (stream is null && log.BestStream is { } best && log.MappedStream is { } mapped && best != mapped)
                {
                    stream = best;
                }
                else if (firstByte >= 0)
                {
                    int index = log.MappedStream ?? 0;
                    var damage = new DamageWatch(container, index, () => new Inspection(path, selection, index, cancellation));
                    var opened = new FfmpegFrames(ffmpeg, log, first, damage);
                    (opened.frames.Held, ffmpeg) = (firstByte, null);
                    return opened;
                }
                else
                {
                    timing = timing != "-vsync" && log.FirstError?.Contains("fps_mode", StringComparison.Ordinal) == true
                        ? "-vsync"
                        : throw new InvalidDataException(log is { Seconds: not null, BestStream: null }
                            ? "It has no video stream. Name a video, or two pictures."
                            : $"FFmpeg cannot decode it ({log.FirstError ?? "no frames"}). Check that it is a whole video.");
                }
            }
            finally
            {
                ffmpeg?.Dispose();
            }
        }
    }

    public override double? Start(long position)
    {
        if (first is null && (frames.Held = ffmpeg.Output.ReadByte()) < 0)
        {
            log.Next(isWritten: false);
            long? good = damage.GoodFramesAtEnd(position, log.LastComplaintAt, ffmpeg.Finish());
            return good is null ? null : throw new BrokenVideoException("is cut off or damaged", good);
        }

        (LoggedFrame frame, first) = (first ?? log.Next(isWritten: true) ?? throw UnknownVersion(), null);
        if (damage.GoodFrames(position, log.LastComplaintAt) is { } goodFrames && goodFrames <= position)
        {
            throw new BrokenVideoException("is cut off or damaged", goodFrames);
        }

        if (frame.Format is { } own && (own.Width, own.Height) != (Width, Height))
        {
            throw new BrokenVideoException($"changes its size from {Width} x {Height} to {own.Width} x {own.Height}");
        }

        origin ??= frame.Seconds - SecondsOf(position);
        return seconds = frame.Seconds - origin ?? (position == 0 ? 0 : seconds + SecondsOf(1));
    }

    public override Picture Read(Picture? spent, bool color) => frames.Read(spent, color);

    public override void Skip() => frames.Skip(format.Bytes);

    public override void Dispose()
    {
        damage.Dispose();
        ffmpeg.Dispose();
    }

    private static InvalidDataException UnknownVersion() =>
        new("This version of FFmpeg does not describe its frames in a way that Akin knows. Use one from 4.4 to 9.");
}
