using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>A PNG, and the box of the whole picture that it shows.</summary>
internal sealed record Layer(Box Box, byte[] Png);

/// <summary>
/// The pictures of one name, as the page holds them. They are encoded afresh, so that a browser shows the pixels that were compared,
/// whatever the files' format. Most of a screenshot is unchanged, so only one of the three is stored whole.
/// </summary>
/// <param name="Expected">The whole expected picture.</param>
/// <param name="Actual">The whole actual picture, or a patch to lay over the expected one.</param>
/// <param name="Marks">The part of the diff that is not pale grey, to lay over a paled actual picture.</param>
/// <param name="Thumbnail">A small view of the place where the first change is.</param>
/// <param name="Bounds">The box that holds them all.</param>
internal sealed record ReportPictures(Layer? Expected, Layer? Actual, Layer? Marks, Layer? Thumbnail, Box Bounds)
{
    private const int WidestThumbnail = 200;

    public bool IsPatched { get; private init; }

    public static ReportPictures Of(ComparedFile file, Work work)
    {
        (Picture? expected, Picture? actual, Picture? diff) = file.Load(work);
        if ((actual ?? expected) is not { } shown)
        {
            return new(null, null, null, null, default);
        }

        Layer? Whole(Picture? picture)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            return picture is null ? null : new Layer(picture.Bounds, Png(picture));
        }

        Box view = ThumbnailView(shown.Bounds, file.Result?.Regions is [var first, ..] ? first : default);
        Layer? patch = Patch(expected, actual, work);
        return new(
            Whole(expected),
            patch ?? Whole(actual),
            diff is null ? null : MarksOf(diff),
            new Layer(view, Png(Shrink(shown.Crop(view), work))),
            (diff ?? shown).Bounds)
        {
            IsPatched = patch is not null,
        };
    }

    /// <summary>
    /// The actual picture near its unequal cells, and clear elsewhere, or null if the whole serves better. The margin keeps a
    /// browser's resampling from blending what changed with what lies under it.
    /// </summary>
    private static unsafe Layer? Patch(Picture? expected, Picture? actual, Work work)
    {
        if (expected is null || expected.Bounds != actual?.Bounds || !IsOpaque(expected) || !IsOpaque(actual))
        {
            return null;
        }

        const int Side = UnequalCells.Side;
        Box Near(Box at) => actual.Bounds.Intersect(at.Inflate(Side));
        var unequal = UnequalCells.Find(new PixelPair(expected, actual), work);
        Box box = Near(unequal.Trim(actual.Bounds));
        Box[] cells = [..
            from row in Enumerable.Range(0, UnequalCells.Count(box.Height))
            from column in Enumerable.Range(0, UnequalCells.Count(box.Width))
            let cell = box.Intersect(new Box(box.X + (Side * column), box.Y + (Side * row), Side, Side))
            where unequal.Touches(Near(cell))
            select cell];
        if (4 * cells.Length > unequal.Columns * unequal.Rows)
        {
            return null;
        }

        Picture patch = Picture.Allocate(box.Width, box.Height, PixelLayout.Rgba, SampleType.UInt8);
        for (int y = 0; y < box.Height; y++)
        {
            patch.RowBytes(y).Clear();
        }

        foreach (Box cell in cells)
        {
            for (int y = cell.Y; y < cell.Bottom; y++)
            {
                fixed (byte* row = patch.RowBytes(y - box.Y))
                {
                    SeenPixels.Read(actual, cell.X, y, cell.Width, (uint*)row + cell.X - box.X);
                }
            }
        }

        return new Layer(box, Png(patch));
    }

    private static bool IsOpaque(Picture picture)
    {
        byte[] alpha = new byte[picture.Width];
        for (int y = 0; picture.HasAlpha && y < picture.Height; y++)
        {
            PixelRows.Read<byte>(picture, 0, y, Channel.Alpha, alpha);
            if (alpha.AsSpan().ContainsAnyExcept(byte.MaxValue))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Jit.Kernel)]
    private static Layer MarksOf(Picture diff)
    {
        Box box = default;
        for (int y = 0; y < diff.Height; y++)
        {
            ReadOnlySpan<uint> row = MemoryMarshal.Cast<byte, uint>(diff.RowBytes(y));
            int left = 0, right = row.Length;
            while (left < right && DiffPicture.IsUnchanged(row[left]))
            {
                left++;
            }

            while (left < right && DiffPicture.IsUnchanged(row[right - 1]))
            {
                right--;
            }

            var run = new Box(left, y, right - left, 1);
            box = run.IsEmpty ? box : box.IsEmpty ? run : box.Union(run);
        }

        box = box.IsEmpty ? new Box(0, 0, 1, 1) : box;
        Picture marks = Picture.Allocate(box.Width, box.Height, PixelLayout.Rgba, SampleType.UInt8);
        for (int y = 0; y < box.Height; y++)
        {
            Span<uint> source = MemoryMarshal.Cast<byte, uint>(diff.RowBytes(box.Y + y))[box.X..];
            Span<uint> target = MemoryMarshal.Cast<byte, uint>(marks.RowBytes(y));
            for (int x = 0; x < target.Length; x++)
            {
                target[x] = DiffPicture.IsUnchanged(source[x]) ? 0 : source[x];
            }
        }

        return new Layer(box, Png(marks));
    }

    /// <summary>As much of the picture as has a thumbnail's shape, 3 by 2, around a region.</summary>
    private static Box ThumbnailView(Box bounds, Box region)
    {
        int width = Math.Min(bounds.Width, Math.Max(4 * bounds.Height, WidestThumbnail));
        int height = Math.Min(bounds.Height, Math.Max(width, WidestThumbnail / 2) * 2 / 3);
        int x = region.X - Math.Max(0, (width - region.Width) / 2), y = region.Y - Math.Max(0, (height - region.Height) / 2);
        return new Box(Math.Clamp(x, 0, bounds.Width - width), Math.Clamp(y, 0, bounds.Height - height), width, height);
    }

    private static Picture Shrink(Picture picture, Work work)
    {
        Picture? small = null;
        foreach (Channel channel in (ReadOnlySpan<Channel>)[Channel.Red, Channel.Green, Channel.Blue, Channel.Alpha])
        {
            Plane<byte> plane = Planes.From<byte>(picture, channel, work);
            while (plane.Width > WidestThumbnail)
            {
                using Plane<byte> larger = plane;
                plane = Halving.Halve(larger, HalvingFilter.Box, work);
            }

            using Plane<byte> smallest = plane;
            small ??= Picture.Allocate(plane.Width, plane.Height, PixelLayout.Rgba, SampleType.UInt8);
            for (int y = 0; y < plane.Height; y++)
            {
                Span<byte> row = small.RowBytes(y)[small.Layout.IndexOf(channel)..];
                for (int x = 0; x < plane.Width; x++)
                {
                    row[4 * x] = plane[x, y];
                }
            }
        }

        return small!;
    }

    private static byte[] Png(Picture picture)
    {
        using var png = new MemoryStream();
        PictureFile.Encode(png, picture, ".png");
        return png.ToArray();
    }
}
