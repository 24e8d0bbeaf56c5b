using Akin.Imaging;

namespace Akin.IO;

/// <summary>What a capture function returned: pixels, or the bytes of a picture file. The memory is still the caller's.</summary>
internal readonly record struct Capture(Picture? Pixels, byte[]? File);

/// <summary>A picture, and what its file says about it if it came from one.</summary>
internal sealed class Shot
{
    public Shot(Picture picture) => Frame = new StoredFrame(picture);

    public Shot(StoredFrame frame) => (Frame, IsFromFile) = (frame, true);

    public StoredFrame Frame { get; }

    public Picture Picture => Frame.Picture;

    /// <summary>Whether its colour space is known.</summary>
    public bool IsFromFile { get; }

    /// <summary>The file that was captured, or null.</summary>
    public byte[]? File { get; private init; }

    public static Shot Decode(byte[] file)
    {
        using var source = PictureSource.Open(new MemoryStream(file), "the capture");
        return new Shot(source.ReadFirst(null)) { File = file };
    }
}
