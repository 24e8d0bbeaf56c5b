using System.Runtime.InteropServices;
using Akin.Imaging;
using Point = (double X, double Y);

namespace Akin.IO;

/// <summary>
/// An 8-bit RGB picture to draw on, with smooth edges. The pixel (x, y) covers x to x + 1, so its centre is at x + 0.5.
/// Whatever falls outside is clipped.
/// </summary>
internal sealed class Canvas
{
    /// <summary>A copy of a picture, laid over white. Floats outside 0 to 1 are stretched to fit.</summary>
    public Canvas(Picture background)
    {
        Picture = StoredPicture.Copy(FitRange(background), PixelLayout.Rgb, SampleType.UInt8);
        var alpha = new byte[Width];
        for (int y = 0; background.HasAlpha && y < Height; y++)
        {
            PixelRows.Read<byte>(background, 0, y, Channel.Alpha, alpha);
            Span<Rgb> row = Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = Rgb.White.Toward(row[x], alpha[x] / 255.0);
            }
        }
    }

    public Canvas(int width, int height, Rgb color)
    {
        Picture = Picture.Allocate(width, height, PixelLayout.Rgb, SampleType.UInt8);
        Fill(Picture.Bounds, color);
    }

    public Picture Picture { get; }

    public int Width => Picture.Width;

    public int Height => Picture.Height;

    /// <summary>A line width that still shows when the whole picture is fitted to a screen.</summary>
    public int LineWidth => Math.Max(2, Math.Max(Width, Height) / 800);

    public Span<Rgb> Row(int y) => MemoryMarshal.Cast<byte, Rgb>(Picture.RowBytes(y));

    public void Blend(int x, int y, Rgb color, double opacity)
    {
        if (opacity > 0 && (uint)x < (uint)Width && (uint)y < (uint)Height)
        {
            ref Rgb pixel = ref Row(y)[x];
            pixel = pixel.Toward(color, Math.Min(1, opacity));
        }
    }

    public void Fill(Box box, Rgb color, double opacity = 1)
    {
        box = box.Intersect(Picture.Bounds);
        for (int y = box.Y; !box.IsEmpty && y < box.Bottom; y++)
        {
            foreach (ref Rgb pixel in Row(y).Slice(box.X, box.Width))
            {
                pixel = opacity >= 1 ? color : pixel.Toward(color, opacity);
            }
        }
    }

    /// <summary>A crisp frame just outside a box, so that it hides nothing of it. At the picture's edge it moves inside.</summary>
    public void Outline(Box box, Rgb color, int? width = null)
    {
        int line = width ?? LineWidth;
        Box outer = box.Inflate(line).Intersect(Picture.Bounds);
        if (!outer.IsEmpty)
        {
            Fill(outer with { Height = line }, color);
            Fill(outer with { Y = outer.Bottom - line, Height = line }, color);
            Fill(outer with { Width = line }, color);
            Fill(outer with { X = outer.Right - line, Width = line }, color);
        }
    }

    /// <summary>A line with round ends. From a point to itself, it is a disc.</summary>
    public void Line(Point from, Point to, Rgb color, double width = 1, double opacity = 1) =>
        Coverage.OfLine(from, to, width, Picture.Bounds, (x, y, share) => Blend(x, y, color, share * opacity));

    /// <summary>The closed outline through some corners.</summary>
    public void Polygon(ReadOnlySpan<Point> corners, Rgb color, double? width = null)
    {
        for (int i = 0; i < corners.Length; i++)
        {
            Line(corners[i], corners[(i + 1) % corners.Length], color, width ?? LineWidth);
        }
    }

    public void FillPolygon(ReadOnlySpan<Point> corners, Rgb color, double opacity = 1) =>
        Coverage.OfPolygon(corners, Picture.Bounds, (x, y, share) => Blend(x, y, color, share * opacity));

    /// <summary>An arrow, or a dot where it is too short to have a direction.</summary>
    public void Arrow(Point from, Point to, Rgb color, double width = 1)
    {
        double length = double.Hypot(to.X - from.X, to.Y - from.Y);
        if (length < 1)
        {
            Line(from, from, color, width + 1);
            return;
        }

        double head = Math.Min(0.7 * length, 2 + (3 * width));
        (double x, double y) = ((to.X - from.X) * head / length, (to.Y - from.Y) * head / length);
        Point neck = (to.X - x, to.Y - y);
        Line(from, neck, color, width);
        FillPolygon([to, (neck.X - (y / 2), neck.Y + (x / 2)), (neck.X + (y / 2), neck.Y - (x / 2))], color);
    }

    /// <summary>One line of text. The size is the height of a capital, whose top left corner is at (x, y).</summary>
    public void Text(string text, int x, int y, Rgb color, int size = 10, bool bold = false) =>
        StrokeFont.Draw(text, size, bold, (across, down, share) => Blend(x + across, y + down, color, share));

    /// <summary>A coloured tag above a box; below it, beside it or inside it where there is no room.</summary>
    public void Label(string text, Box box, Rgb color)
    {
        int size = 5 * LineWidth, margin = 2 * size / 5;
        int width = StrokeFont.Measure(text, size) + (2 * margin), height = size + (2 * margin);
        int left = Math.Max(0, Math.Min(box.X - LineWidth, Width - width)), top = Math.Max(0, Math.Min(box.Y, Height - height));
        (int x, int y) = box.Y >= height + LineWidth ? (left, box.Y - height - LineWidth)
            : box.Bottom + LineWidth + height <= Height ? (left, box.Bottom + LineWidth)
            : box.Right + LineWidth + width <= Width ? (box.Right + LineWidth, top)
            : box.X >= width + LineWidth ? (box.X - width - LineWidth, top)
            : (left, top);
        Fill(new Box(x, y, width, height), color);
        Text(text, x + margin, y + margin, color.Contrast, size);
    }

    private static Picture FitRange(Picture picture)
    {
        if (picture.SampleType != SampleType.Float32)
        {
            return picture;
        }

        // A little overshoot is clipped, as it would be on a screen.
        (float low, float high) = ColorMap.Range(picture);
        if (low >= -0.25f && high <= 2)
        {
            return picture;
        }

        Picture fitted = StoredPicture.Copy(picture, StoredPicture.LayoutOf(picture, alpha: false), SampleType.Float32);
        low = Math.Min(0, low);
        for (int y = 0; y < fitted.Height; y++)
        {
            foreach (ref float sample in fitted.WritableRow<float>(y))
            {
                sample = (sample - low) / (high - low);
            }
        }

        return fitted;
    }
}
