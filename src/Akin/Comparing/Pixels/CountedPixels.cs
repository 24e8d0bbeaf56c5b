using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>Joins the mask and the ignored boxes.</summary>
internal static class CountedPixels
{
    /// <summary>A plane of the actual picture's size that is 0 where pixels are left out, or null if all count.</summary>
    public static Plane<byte>? Of(Picture expected, Picture actual, CompareOptions options, Work work)
    {
        if (options.Mask is null && options.Ignore.Count == 0)
        {
            return null;
        }

        using Plane<byte>? mask = options.Mask is null ? null : Masks.FromMask(options.Mask, work);
        var counted = new Plane<byte>(actual.Width, actual.Height);
        Box[] ignored = [.. options.Ignore.Select(actual.Bounds.Intersect).Where(box => !box.IsEmpty)];
        bool any = false;
        for (int y = 0; y < actual.Height; y++)
        {
            Span<byte> row = counted.RowSpan(y);
            row.Fill(byte.MaxValue);
            if (y < mask?.Height)
            {
                mask.RowSpan(y)[..Math.Min(mask.Width, row.Length)].CopyTo(row);
            }

            foreach (Box box in ignored)
            {
                if (y >= box.Y && y < box.Bottom)
                {
                    row.Slice(box.X, box.Width).Clear();
                }
            }

            any = any || row.Contains(byte.MaxValue);
        }

        // A comparison of nothing would pass for ever.
        if (!any && expected.Bounds == actual.Bounds)
        {
            counted.Dispose();
            throw new ArgumentException("The mask and ignored boxes leave no pixel to compare. Pixels count where the mask is white.");
        }

        return counted;
    }

    /// <summary>A box that misses both pictures was most likely measured at another size or scale.</summary>
    public static IEnumerable<string> Warnings(Picture expected, Picture actual, CompareOptions options) =>
        from box in options.Ignore
        where expected.Bounds.Intersect(box).IsEmpty && actual.Bounds.Intersect(box).IsEmpty
        select $"The box {box} to ignore lies outside the picture, which is {actual.SizeText}. It ignores nothing.";
}
