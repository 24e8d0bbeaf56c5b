using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating;

/// <summary>The options that take pixels out of a template, as one value that a prepared template can remember.</summary>
internal readonly record struct MaskRecipe(Picture? Mask, Box[] Ignore, (byte Red, byte Green, byte Blue)? Color)
{
    /// <summary>A colour that went through a profile or a 16-bit file is still the one that was meant.</summary>
    private const int ColorSlack = 2;

    public static MaskRecipe Of(LocateOptions options) => new(options.Mask, [.. options.Ignore], options.MaskColor);

    public bool Equals(MaskRecipe other) => Mask == other.Mask && Color == other.Color && Ignore.AsSpan().SequenceEqual(other.Ignore);

    public override int GetHashCode() => HashCode.Combine(Mask, Color, Ignore.Length);

    /// <summary>One mask for all of them, or null if they take nothing out.</summary>
    public Picture? For(Picture template)
    {
        if (Ignore.Length == 0 && Color is null)
        {
            return Mask;
        }

        Mask?.RequireSameSize("mask", template, "template");
        using Plane<byte> counts = Mask is null ? new Plane<byte>(template.Width, template.Height) : Masks.FromMask(Mask, Work.OneThread);
        for (int y = 0; Mask is null && y < counts.Height; y++)
        {
            counts.RowSpan(y).Fill(byte.MaxValue);
        }

        foreach (Box box in Ignore)
        {
            Box inside = box.Intersect(template.Bounds);
            if (inside.IsEmpty)
            {
                throw new ArgumentException(
                    $"The template is {template.SizeText}, and the box to ignore, {box}, lies outside it. " +
                    "Give it in the template's own coordinates, not the scene's.");
            }

            for (int y = inside.Y; y < inside.Bottom; y++)
            {
                counts.RowSpan(y).Slice(inside.X, inside.Width).Clear();
            }
        }

        if (Color is var (red, green, blue))
        {
            RemoveColor(template, [red, green, blue], counts);
        }

        using Plane<byte> opaque = Masks.FromAlpha(template, Work.OneThread);
        return Enumerable.Range(0, counts.Height).Any(y => Enumerable.Range(0, counts.Width).Any(x => (counts[x, y] & opaque[x, y]) != 0))
            ? counts.ToPicture()
            : throw new ArgumentException("The template has no pixel left once the boxes to ignore and the mask colour are taken out.");
    }

    private static void RemoveColor(Picture template, byte[] color, Plane<byte> counts)
    {
        byte[] row = new byte[template.Width], differs = new byte[template.Width];
        for (int y = 0; y < template.Height; y++)
        {
            Array.Clear(differs);
            for (int c = 0; c < color.Length; c++)
            {
                PixelRows.Read<byte>(template, 0, y, (Channel)c, row);
                for (int x = 0; x < row.Length; x++)
                {
                    differs[x] |= Math.Abs(row[x] - color[c]) > ColorSlack ? byte.MaxValue : (byte)0;
                }
            }

            for (int x = 0; x < row.Length; x++)
            {
                counts[x, y] &= differs[x];
            }
        }
    }
}
