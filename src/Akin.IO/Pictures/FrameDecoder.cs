using Akin.Imaging;

namespace Akin.IO;

/// <summary>One frame or page, upright, with what its file says about the samples.</summary>
internal sealed record StoredFrame(Picture Picture)
{
    /// <summary>The file, as it stands in messages.</summary>
    public string Name { get; init; } = "the picture";

    public ColorProfile? Profile { get; init; }

    /// <summary>The value that stood for white in the file, if the samples were stretched from it to their type's.</summary>
    public int? StoredWhite { get; init; }

    /// <summary>Whether the second of two channels is data, as in a flow, and not alpha.</summary>
    public bool HasTwoDataChannels { get; init; }

    /// <summary>How long an animation shows it.</summary>
    public double? Seconds { get; init; }
}

/// <summary>The frames or pages of a file in one format. Damage in a later one shows only when it is decoded.</summary>
internal abstract class FrameDecoder : IDisposable
{
    /// <summary>The most frames of one file, which is an hour of animation. A decoder may stop counting past it.</summary>
    public const int MaxFrames = 100_000;

    public abstract int Count { get; }

    /// <summary>Opens the format that the content shows. The stream must stay open, and can seek.</summary>
    public static FrameDecoder Open(Stream stream)
    {
        ReadOnlySpan<byte> start = stream.Peek(Signatures.Length);
        return Signatures.Detect(start) switch
        {
            null => throw Signatures.NotAPicture(start),
            PictureFormat.Png => new PngDecoder(stream),
            PictureFormat.Netpbm => new NetpbmDecoder(stream),
            PictureFormat.Pfm => new Decoded(new StoredFrame(Pfm.Read(stream))),
            PictureFormat.Npy => new Decoded(new StoredFrame(NpyPicture.Read(stream))),
            PictureFormat.Bmp => new Decoded(DecodeBmp(ReadToEnd(stream))),
            PictureFormat.Jpeg => new JpegDecoder(ReadToEnd(stream)),
            PictureFormat.Tiff => new TiffDecoder(ReadToEnd(stream)),
            PictureFormat format => new AnimationDecoder(ReadToEnd(stream), format),
        };
    }

    public static FrameDecoder Of(Picture picture) => new Decoded(new StoredFrame(picture));

    /// <summary>Decodes a frame. An animation is fastest in its order.</summary>
    public abstract StoredFrame Decode(int index);

    /// <summary>The size of a single picture, if the format can show without decoding that it is whole and not wholly clear.</summary>
    public virtual Box? BoundsIfSound() => null;

    public virtual void Dispose()
    {
    }

    /// <summary>Many programs declare the fourth byte as alpha and leave it 0. Viewers show those pictures as opaque.</summary>
    private static StoredFrame DecodeBmp(byte[] file)
    {
        BmpHeader? header = BmpHeader.Of(file);
        header?.Check(file);
        Picture picture = Codecs.Decode(file, PictureFormat.Bmp, gray: header?.IsGray(file) == true);
        return new StoredFrame(StoredPicture.IsWhollyClear(picture) ? StoredPicture.WithoutAlpha(picture) : picture)
        {
            Profile = Codecs.ProfileOf(file, PictureFormat.Bmp),
        };
    }

    private static byte[] ReadToEnd(Stream stream)
    {
        byte[] bytes = stream.Remaining() <= Array.MaxLength
            ? GC.AllocateUninitializedArray<byte>((int)stream.Remaining())
            : throw new InvalidDataException("It is larger than 2 GB, which only PNG, Netpbm, PFM and .npy may be. Convert it.");
        stream.ReadExactly(bytes);
        return bytes;
    }

    private sealed class Decoded(StoredFrame frame) : FrameDecoder
    {
        public override int Count => 1;

        public override StoredFrame Decode(int index) => frame;
    }
}
