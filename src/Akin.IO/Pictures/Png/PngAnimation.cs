using System.Numerics;
using Akin.Imaging;
using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>Lays the frames of an APNG on their canvas, one after another, as a viewer shows them.</summary>
internal sealed class PngAnimation(PngChunks png, PngPixels pixels)
{
    private const int ClearAfter = 1, RestoreAfter = 2, Over = 1;

    private Picture? canvas;
    private int next;

    /// <summary>How long a frame is shown. A denominator of 0 stands for 100.</summary>
    public static double? Seconds(PngPart frame) => frame.Control is { } control
        ? (double)Number(control, 20, 2, bigEndian: true) / (Number(control, 22, 2, bigEndian: true) is > 0 and var unit ? unit : 100)
        : null;

    public Picture Decode(int index)
    {
        if (canvas is null || index < next)
        {
            (canvas, next) = (Picture.Allocate(png.Width, png.Height, PixelLayout.Rgba, pixels.SampleType), 0);
            Clear(canvas);
        }

        while (next < index)
        {
            Draw(png.Frames[next++], canvas);
        }

        return Draw(png.Frames[next++], canvas);
    }

    private static void Clear(Picture area)
    {
        for (int y = 0; y < area.Height; y++)
        {
            area.RowBytes(y).Clear();
        }
    }

    private static void Copy(Picture source, Picture target)
    {
        for (int y = 0; y < source.Height; y++)
        {
            source.RowBytes(y).CopyTo(target.RowBytes(y));
        }
    }

    private static void Blend<T>(Picture patch, Picture area)
        where T : unmanaged, IBinaryInteger<T>
    {
        long full = patch.SampleType.FullScale();
        for (int y = 0; y < patch.Height; y++)
        {
            ReadOnlySpan<T> top = patch.Row<T>(y);
            Span<T> ground = area.WritableRow<T>(y);
            for (int i = 0; i < top.Length; i += 4)
            {
                long alpha = long.CreateTruncating(top[i + 3]);
                if (alpha == full)
                {
                    top.Slice(i, 4).CopyTo(ground[i..]);
                }
                else if (alpha > 0)
                {
                    long covers = alpha * full, shows = long.CreateTruncating(ground[i + 3]) * (full - alpha), both = covers + shows;
                    for (int c = i; c < i + 3; c++)
                    {
                        long sum = (long.CreateTruncating(top[c]) * covers) + (long.CreateTruncating(ground[c]) * shows);
                        ground[c] = T.CreateTruncating((sum + (both / 2)) / both);
                    }

                    ground[i + 3] = T.CreateTruncating((both + (full / 2)) / full);
                }
            }
        }
    }

    /// <summary>Returns what is shown, and leaves the canvas as the next frame finds it.</summary>
    private Picture Draw(PngPart frame, Picture canvas)
    {
        byte[] control = frame.Control!;
        long Field(int at) => Number(control, at, 4, bigEndian: true);
        (long width, long height, long left, long top) = (Field(4), Field(8), Field(12), Field(16));
        if (width < 1 || height < 1 || left + width > png.Width || top + height > png.Height)
        {
            throw new InvalidDataException("It is a damaged APNG: a frame lies outside the picture. Save it again.");
        }

        png.RequireData(frame, width, height);
        var box = new Box((int)left, (int)top, (int)width, (int)height);
        Picture patch = StoredPicture.Convert(pixels.Decode(frame, box.Width, box.Height), PixelLayout.Rgba, canvas.SampleType);
        Picture shown = StoredPicture.Copy(canvas, PixelLayout.Rgba, canvas.SampleType), area = shown.Crop(box);
        Action<Picture, Picture> lay =
            Number(control, 25, 1) != Over ? Copy : canvas.SampleType == SampleType.UInt8 ? Blend<byte> : Blend<ushort>;
        lay(patch, area);
        switch (Number(control, 24, 1))
        {
            case ClearAfter: Clear(canvas.Crop(box)); break;
            case not RestoreAfter: Copy(area, canvas.Crop(box)); break;
        }

        return shown;
    }
}
