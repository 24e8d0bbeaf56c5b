using Akin.Imaging;

namespace Akin.IO;

/// <summary>Copies of the last two captures that differ. Tells cheaply whether another one is new.</summary>
internal sealed class RecentShots
{
    // Reading every pixel costs a fifth of the quickest search, so a glance reads one row in so many, and the next glance the rows below those.
    // A change as tall as a line of text shows at once, and any other within this many glances.
    public const int GlanceStep = 12;

    private Shot? latest;
    private int firstRow;

    public Shot Latest => latest!;

    /// <summary>The one that <see cref="Latest"/> replaced.</summary>
    public Shot? Earlier { get; private set; }

    /// <summary>Whether the capture differs from the latest, which it then replaces.</summary>
    public bool Take(Capture capture, bool atAGlance)
    {
        Shot? fresh = capture switch
        {
            { File: { } file } => latest?.File is { } known && file.AsSpan().SequenceEqual(known) ? null : Shot.Decode([.. file]),
            { Pixels: { } pixels } => IsLatest(pixels, atAGlance) ? null : new Shot(Copy(pixels, Earlier?.Picture)),
            _ => throw new InvalidOperationException("The capture function returned null. It must return a picture, or throw."),
        };
        if (fresh is not null)
        {
            (Earlier, latest) = (latest, fresh);
        }

        return fresh is not null;
    }

    private static bool HaveOneFormat(Picture first, Picture second) =>
        (first.Bounds, first.Layout, first.SampleType) == (second.Bounds, second.Layout, second.SampleType);

    private static Picture Copy(Picture pixels, Picture? spent)
    {
        Picture copy = spent is not null && HaveOneFormat(spent, pixels)
            ? spent
            : Picture.Allocate(pixels.Width, pixels.Height, pixels.Layout, pixels.SampleType);
        for (int y = 0; y < pixels.Height; y++)
        {
            pixels.RowBytes(y).CopyTo(copy.RowBytes(y));
        }

        return copy;
    }

    private bool IsLatest(Picture pixels, bool atAGlance)
    {
        if (latest is null || !HaveOneFormat(latest.Picture, pixels))
        {
            return false;
        }

        // A small capture is read whole in no time.
        int step = atAGlance && pixels.Bounds.Area > 1 << 16 ? GlanceStep : 1;
        firstRow = (firstRow + 1) % GlanceStep;
        for (int y = firstRow % step; y < pixels.Height; y += step)
        {
            if (!pixels.RowBytes(y).SequenceEqual(latest.Picture.RowBytes(y)))
            {
                return false;
            }
        }

        return true;
    }
}
