using Akin.Imaging;

namespace Akin.IO;

/// <summary>The eight orientations of EXIF and TIFF, for pictures that the codecs do not turn themselves.</summary>
internal static class Orientation
{
    /// <summary>The orientation in an EXIF block, which is laid out as a TIFF. It is 1 if the block is missing or damaged.</summary>
    public static int OfExif(byte[]? exif)
    {
        try
        {
            exif = exif.AsSpan().StartsWith("Exif\0\0"u8) ? exif![6..] : exif;
            return exif is null ? 1 : (int)new TiffDirectory(exif).Get(TiffTag.Orientation, 1);
        }
        catch (InvalidDataException)
        {
            return 1;
        }
    }

    public static bool SwapsSides(int orientation) => orientation is >= 5 and <= 8;

    public static Picture Upright(Picture stored, int orientation)
    {
        if (orientation is < 2 or > 8)
        {
            return stored;
        }

        bool swaps = SwapsSides(orientation);
        bool mirrorsColumns = orientation is 2 or 3 or 7 or 8, mirrorsRows = orientation is 3 or 4 or 6 or 7;
        (int width, int height) = swaps ? (stored.Height, stored.Width) : (stored.Width, stored.Height);
        Picture upright = Picture.Allocate(width, height, stored.Layout, stored.SampleType);
        int bytes = stored.Channels * stored.SampleType.Bytes();
        for (int y = 0; y < stored.Height; y++)
        {
            ReadOnlySpan<byte> row = stored.RowBytes(mirrorsRows ? stored.Height - 1 - y : y);
            for (int x = 0; x < stored.Width; x++)
            {
                Span<byte> pixel = swaps ? upright.RowBytes(x)[(y * bytes)..] : upright.RowBytes(y)[(x * bytes)..];
                row.Slice((mirrorsColumns ? stored.Width - 1 - x : x) * bytes, bytes).CopyTo(pixel);
            }
        }

        return upright;
    }
}
