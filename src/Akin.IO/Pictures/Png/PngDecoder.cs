using Akin.Imaging;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>PNG and APNG. The still picture comes first, whether or not it belongs to the animation.</summary>
internal sealed class PngDecoder : FrameDecoder
{
    private readonly PngChunks png;
    private readonly PngPixels pixels;
    private readonly PngAnimation animation;
    private readonly int orientation, firstAnimated;

    public PngDecoder(Stream stream)
    {
        png = new PngChunks(stream);
        pixels = new PngPixels(stream, png);
        animation = new PngAnimation(png, pixels);
        orientation = Orientation.OfExif(png["eXIf"]);
        firstAnimated = png.Still.Control is null ? 1 : 0;

        // Frames that are promised and missing count too, and fail when their turn comes.
        long promised = png["acTL"] is { Length: >= 4 } control ? Number(control, 0, 4, bigEndian: true) : 0;
        Count = firstAnimated + png.Frames.Count + (promised > png.Frames.Count ? 1 : 0);
    }

    public override int Count { get; }

    public override StoredFrame Decode(int index)
    {
        PngPart part = index == 0 ? png.Still : png.Frames.ElementAtOrDefault(index - firstAnimated) ?? throw InputFile.CutOff();
        Picture picture = index == 0 ? pixels.Decode(part, png.Width, png.Height) : animation.Decode(index - firstAnimated);
        return new StoredFrame(Orientation.Upright(picture, orientation))
        {
            Profile = PngColors.ProfileOf(png),
            StoredWhite = png is { ColorType: PngColorType.Gray, Depth: < 8 } ? (1 << png.Depth) - 1 : null,
            Seconds = PngAnimation.Seconds(part),
        };
    }

    /// <summary>The checksums vouch for the data. One row shows that they unpack, and nearly always that they are not all clear.</summary>
    public override Box? BoundsIfSound()
    {
        if (Count > 1 || png.IsInterlaced
            || StoredPicture.IsWhollyClear(pixels.Decode(png.Still, png.Width, png.Height, firstRowOnly: true)))
        {
            return null;
        }

        return Orientation.SwapsSides(orientation) ? new Box(0, 0, png.Height, png.Width) : new Box(0, 0, png.Width, png.Height);
    }
}
