using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>GIF and WebP. Each frame is the whole canvas, as a viewer shows it.</summary>
internal sealed class AnimationDecoder : FrameDecoder
{
    private readonly ReadOnlyMemory<byte> file;
    private readonly PictureFormat format;
    private readonly GifFrames? gif;
    private readonly ColorProfile? profile;
    private Codecs.Frames? frames;

    public AnimationDecoder(byte[] file, PictureFormat format)
    {
        this.format = format;
        gif = format == PictureFormat.Gif ? new GifFrames(file) : null;
        this.file = gif is null ? file.AsMemory(0, Part(file, 0, 8 + Number(file, 4, 4)).Length) : file;
        Count = gif?.Count ?? Codecs.HeaderOf(this.file.Span, format)?.Frames ?? 1;
        profile = gif is null ? Codecs.ProfileOf(this.file.Span, format) : null;
    }

    public override int Count { get; }

    public override StoredFrame Decode(int index)
    {
        gif?.Check(index);
        frames ??= Count > 1 ? new Codecs.Frames(file, format) : null;
        return new StoredFrame(index == 0 ? Codecs.Decode(file.Span, format) : frames!.Decode(index))
        {
            Profile = profile,
            Seconds = frames?.Seconds(index),
        };
    }

    public override void Dispose()
    {
        frames?.Dispose();
        base.Dispose();
    }
}
