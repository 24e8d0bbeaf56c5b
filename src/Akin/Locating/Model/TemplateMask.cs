using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Model;

/// <summary>Which pixels of a template count: those that both its alpha and its mask picture let through.</summary>
internal sealed unsafe class TemplateMask : IDisposable
{
    public TemplateMask(Picture template, Picture? mask)
    {
        mask?.RequireSameSize("mask", template, "template");
        using Plane<byte>? alpha = template.HasAlpha ? Masks.FromAlpha(template, Work.OneThread) : null;
        using Plane<byte>? given = mask is null ? null : Masks.FromMask(mask, Work.OneThread);
        Bits = new Plane<byte>(template.Width, template.Height).Clear();
        for (int y = template.Height - 1; y >= 0; y--)
        {
            Span<byte> row = Bits.RowSpan(y);
            row.Fill(byte.MaxValue);
            alpha?.RowSpan(y).CopyTo(row);
            for (int x = 0; given is not null && x < row.Length; x++)
            {
                row[x] &= given[x, y];
            }

            Count += row.Count(byte.MaxValue);
            First = row.IndexOf(byte.MaxValue) is >= 0 and var first ? (first, y) : First;
        }

        IsFull = Count == template.Bounds.Area;
        if (Count == 0)
        {
            throw new ArgumentException(mask is null
                ? "The template is wholly transparent, so its alpha is an empty mask. Remove the alpha channel."
                : "The mask is empty. Make it white where the template's pixels should count.");
        }
    }

    /// <summary>255 where a pixel counts, and 0 elsewhere, the padding of the rows included.</summary>
    public Plane<byte> Bits { get; }

    public int Count { get; }

    public bool IsFull { get; }

    /// <summary>The first pixel that counts, in reading order.</summary>
    public (int X, int Y) First { get; }

    /// <summary>The mask's mixed second difference, which is not zero only where its outline turns.</summary>
    public (int X, int Y, int Sign)[] Corners => field ??= FindCorners();

    /// <summary>False outside the template too.</summary>
    public bool this[int x, int y] => (uint)x < (uint)Bits.Width && (uint)y < (uint)Bits.Height && Bits[x, y] != 0;

    public bool Covers(Box box)
    {
        for (int y = box.Y; y < box.Bottom && !IsFull; y++)
        {
            if (Bits.RowSpan(y).Slice(box.X, box.Width).Contains((byte)0))
            {
                return false;
            }
        }

        return true;
    }

    public void Dispose() => Bits.Dispose();

    private (int X, int Y, int Sign)[] FindCorners()
    {
        int width = Bits.Width, height = Bits.Height;
        if (IsFull)
        {
            return [(-1, -1, 1), (width - 1, -1, -1), (-1, height - 1, -1), (width - 1, height - 1, 1)];
        }

        List<(int, int, int)> corners = [];
        for (int y = -1; y < height; y++)
        {
            for (int x = -1, before = 0; x < width; x++)
            {
                int step = (this[x + 1, y + 1] ? 1 : 0) - (this[x + 1, y] ? 1 : 0);
                if (step != before)
                {
                    corners.Add((x, y, step - before));
                }

                before = step;
            }
        }

        return [.. corners];
    }
}
