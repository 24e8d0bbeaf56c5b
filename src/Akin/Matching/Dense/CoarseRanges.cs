using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A tile, and the box of offsets that it needs.</summary>
internal readonly record struct TileRange(Box Pixels, Box Offsets)
{
    /// <summary>A tile that tries the offsets of a list that lie in the box, or all if none does.</summary>
    public Tile ToTile(PixelOffset[] list)
    {
        Box box = Offsets;
        int[] places = [.. Enumerable.Range(0, list.Length).Where(place => box.Contains(new Box(list[place].Dx, list[place].Dy, 1, 1)))];
        return Tile.Of(Pixels, places.Length > 0 ? places : [.. Enumerable.Range(0, list.Length)], list);
    }
}

/// <summary>
/// The heuristic of Facciolo et al., section 3.4: matches at a quarter of the size tell each tile which offsets it needs.
/// The tiles depend on the picture's size alone, because here the cuts do change the result.
/// </summary>
internal sealed record CoarseRanges(TileRange[] Forward, TileRange[] Reverse)
{
    private const int Shrink = 4, TileWidth = 512, TileHeight = 64;

    /// <summary>Coarse pixels around a tile that also count, since a coarse window blurs the edge of a thing by as much.</summary>
    private const int Overlap = 3;

    /// <summary>An offset counts if this many coarse pixels have it: a thing of about 14 x 14 pixels.</summary>
    private const int Support = 12;

    /// <summary>The offsets added on each side: a coarse one may be a step off.</summary>
    private const int Margin = Shrink + 1;

    public static CoarseRanges Find(Picture first, Picture second, PixelOffset[] offsets, Work work)
    {
        using Plane<float> a = Quarter(first, work), b = Quarter(second, work);
        PixelOffset[] coarse =
            [.. offsets.Select(offset => new PixelOffset(Nearest(offset.Dx, a.Width), Nearest(offset.Dy, a.Height))).Distinct()];
        Picture small = a.AsPicture();
        MatchMaps NewMaps() => new(MatchMaps.NewMap(small)) { Dy = MatchMaps.NewMap(small) };
        (MatchMaps forward, MatchMaps reverse) = (NewMaps(), NewMaps());
        new DenseSearch(small, b.AsPicture(), coarse, new DenseOptions()).Run(forward, reverse, work.Stage(0, 0));

        Box[] tiles = [.. Tiling.Grid(first.Bounds, Tiling.Parts(first.Width, TileWidth), Tiling.Parts(first.Height, TileHeight))];
        var ranges = new CoarseRanges(new TileRange[tiles.Length], new TileRange[tiles.Length]);
        work.For(tiles.Length, i =>
        {
            ranges.Forward[i] = new TileRange(tiles[i], Needed(tiles[i], forward, reverse));
            ranges.Reverse[i] = new TileRange(tiles[i], Needed(tiles[i], reverse, forward));
        });
        return ranges;
    }

    private static int Nearest(int offset, int side) => Math.Clamp((int)Math.Round((double)offset / Shrink), 1 - side, side - 1);

    private static Plane<float> Quarter(Picture picture, Work work) =>
        Pyramid<float>.Reduce(Planes.From<float>(picture, Channel.Luma, work), 2, HalvingFilter.Binomial, work);

    /// <summary>The box around the well supported matches that lead back. It is empty if fewer than a quarter lead back.</summary>
    private static Box Needed(Box tile, MatchMaps there, MatchMaps back)
    {
        Box area = new Box((tile.X / Shrink) - Overlap, (tile.Y / Shrink) - Overlap, (tile.Width / Shrink) + (2 * Overlap) + 1,
            (tile.Height / Shrink) + (2 * Overlap) + 1).Intersect(there.Dx.Bounds);
        Dictionary<PixelOffset, int> votes = [];
        for (int y = area.Y; y < area.Bottom; y++)
        {
            ReadOnlySpan<float> dx = there.Dx.Row<float>(y), dy = there.Dy!.Row<float>(y);
            for (int x = area.X, end; x < area.Right; x = end)
            {
                // A run of equal matches is checked at its middle, and votes together.
                for (end = x + 1; end < area.Right && end < x + 8 && dx[end] == dx[x] && dy[end] == dy[x];)
                {
                    end++;
                }

                if (!float.IsNaN(dx[x]))
                {
                    var offset = new PixelOffset((int)dx[x], (int)dy[x]);
                    int toX = ((x + end) / 2) + offset.Dx, toY = y + offset.Dy;
                    if (Math.Abs(back.Dx.Row<float>(toY)[toX] + offset.Dx) + Math.Abs(back.Dy!.Row<float>(toY)[toX] + offset.Dy) <= 1)
                    {
                        votes[offset] = votes.GetValueOrDefault(offset) + end - x;
                    }
                }
            }
        }

        KeyValuePair<PixelOffset, int>[] supported = [.. votes.Where(vote => vote.Value >= Support)];
        if (4L * supported.Sum(vote => vote.Value) < area.Area)
        {
            return default;
        }

        Box box = PixelOffset.BoxAround(supported.Select(vote => vote.Key));
        static int Length(int coarse) => ((coarse - 1) * Shrink) + (2 * Margin) + 1;
        return new Box((box.X * Shrink) - Margin, (box.Y * Shrink) - Margin, Length(box.Width), Length(box.Height));
    }
}
