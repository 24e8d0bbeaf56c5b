using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Motion;

/// <summary>The cost of matching the patch at a pixel of the first picture with the one a vector away in the second.</summary>
internal interface IMatchCost
{
    /// <summary>Takes up the patch at a pixel.</summary>
    void Load(int x, int y);

    /// <summary>The cost at a vector in steps. Past the limit, it may be any value that is past the limit.</summary>
    float Of(int dx, int dy, float limit);
}

/// <summary>
/// PatchMatch (Barnes et al., 2009) over the cells of a grid: each tries the vectors of the neighbours just visited, then random ones
/// ever nearer to its best, then walks downhill. A vector always ends inside the second picture.
/// </summary>
internal unsafe ref struct PatchSearch<TCost>(MatchGrid grid, TCost patches, SearchPass pass)
    where TCost : struct, IMatchCost
{
    private TCost cost = patches;
    private Vector128<int> neighborsDx, neighborsDy;
    private GridMatch best;
    private float bestTotal;
    private int leastDx, mostDx, leastDy, mostDy;

    /// <summary>Makes the pass over some rows. It reads the rows next to them, which must not change meanwhile.</summary>
    public void Run(int top, int bottom)
    {
        if (pass.Starts)
        {
            Start(pass.Parents, top, bottom);
        }
        else
        {
            Propagate(top, bottom);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Start(MatchGrid? coarser, int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            GridMatch* cells = grid.Row(row);
            for (int column = 0; column < grid.Width; column++)
            {
                Enter(column, row);
                (best, bestTotal) = (new GridMatch(int.MinValue, 0, 0), float.PositiveInfinity);
                if (coarser is null)
                {
                    best = new GridMatch(0, 0, cost.Of(0, 0, bestTotal));
                }
                else
                {
                    GridMatch* near = coarser.Row(row / 2), far = coarser.Row(OtherParent(row, coarser.Height));
                    int other = OtherParent(column, coarser.Width);
                    Inherit(near + (column / 2));
                    Inherit(near + other);
                    Inherit(far + (column / 2));
                }

                cells[column] = best;
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Propagate(int top, int bottom)
    {
        bool forward = pass.Number % 2 == 0;
        int width = grid.Width;
        for (int i = top; i < bottom; i++)
        {
            int row = forward ? i : top + bottom - 1 - i;
            var random = new SeededRandom(((ulong)pass.Number << 32) | (uint)row);
            for (int j = 0; j < width; j++)
            {
                int column = forward ? j : width - 1 - j;
                GridMatch* cell = grid.Row(row) + column;
                Enter(column, row);

                // At an edge of the grid, the opposite neighbour stands in.
                GridMatch* left = column > 0 ? cell - 1 : cell + (width > 1 ? 1 : 0);
                GridMatch* right = column < width - 1 ? cell + 1 : left;
                GridMatch* above = row > 0 ? cell - width : cell + (grid.Height > 1 ? width : 0);
                GridMatch* below = row < grid.Height - 1 ? cell + width : above;
                neighborsDx = Vector128.Create(left->Dx, right->Dx, above->Dx, below->Dx);
                neighborsDy = Vector128.Create(left->Dy, right->Dy, above->Dy, below->Dy);
                best = *cell;
                bestTotal = best.Cost + Penalty(best.Dx, best.Dy);

                GridMatch* beside = forward ? left : right, over = forward ? above : below;
                Try(beside->Dx, beside->Dy);
                if (over->Dx != beside->Dx || over->Dy != beside->Dy)
                {
                    Try(over->Dx, over->Dy);
                }

                for (int reach = pass.RandomReach; reach > 1; reach /= 2)
                {
                    Try(Near(ref random, best.Dx, reach, leastDx, mostDx), Near(ref random, best.Dy, reach, leastDy, mostDy));
                }

                if (pass.Strays is { } strays && strays.Own.Strays[column, row] != 0)
                {
                    TryStrays(column, row, strays.Own, strays.Other);
                }

                if (pass.DescendsAll || best.Dx != cell->Dx || best.Dy != cell->Dy)
                {
                    Descend();
                }

                *cell = best;
            }
        }
    }

    private static int OtherParent(int index, int parents) => Math.Clamp((index / 2) + (index % 2 == 0 ? -1 : 1), 0, parents - 1);

    [MethodImpl(Jit.Inline)]
    private static int Near(ref SeededRandom random, int center, int reach, int least, int most)
    {
        int low = Math.Max(least, center - reach);
        return low + random.Below(Math.Min(most, center + reach) - low + 1);
    }

    [MethodImpl(Jit.Inline)]
    private void Enter(int column, int row)
    {
        (int x, int y) = (grid.PixelX(column), grid.PixelY(row));
        cost.Load(x, y);
        (leastDx, mostDx) = (Math.Max(-pass.Radius, -x * pass.Steps), Math.Min(pass.Radius, (grid.PictureWidth - 1 - x) * pass.Steps));
        (leastDy, mostDy) = (Math.Max(-pass.Radius, -y * pass.Steps), Math.Min(pass.Radius, (grid.PictureHeight - 1 - y) * pass.Steps));
    }

    [MethodImpl(Jit.Inline)]
    private void Inherit(GridMatch* parent)
    {
        int dx = Math.Min(Math.Max(2 * parent->Dx, leastDx), mostDx), dy = Math.Min(Math.Max(2 * parent->Dy, leastDy), mostDy);
        if ((dx != best.Dx || dy != best.Dy) && cost.Of(dx, dy, bestTotal) is var found && found < bestTotal)
        {
            (best, bestTotal) = (new GridMatch(dx, dy, found), found);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void TryStrays(int column, int row, StrayIndex own, StrayIndex other)
    {
        int bits = grid.CellBits;
        for (int y = row << bits; y < Math.Min(grid.PictureHeight, (row + 1) << bits); y++)
        {
            for (int x = column << bits; x < Math.Min(grid.PictureWidth, (column + 1) << bits); x++)
            {
                if (other.Find(own.Hashes[x, y]) is ( >= 0 and var toX, var toY))
                {
                    Try(toX - x, toY - y);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Descend()
    {
        for (int round = 0; round < 4; round++)
        {
            (int dx, int dy) = (best.Dx, best.Dy);
            Try(dx - 1, dy);
            Try(dx + 1, dy);
            int across = best.Dx;
            Try(across, dy - 1);
            Try(across, dy + 1);
            if (best.Dx == dx && best.Dy == dy)
            {
                return;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Try(int dx, int dy)
    {
        if (((dx ^ best.Dx) | (dy ^ best.Dy)) != 0 && ((dx - leastDx) | (mostDx - dx) | (dy - leastDy) | (mostDy - dy)) >= 0)
        {
            Price(dx, dy);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Price(int dx, int dy)
    {
        float found = cost.Of(dx, dy, bestTotal), total = found + Penalty(dx, dy);
        if (total < bestTotal)
        {
            (best, bestTotal) = (new GridMatch(dx, dy, found), total);
        }
    }

    [MethodImpl(Jit.Inline)]
    private readonly float Penalty(int dx, int dy)
    {
        Vector128<int> distances = Vector128.Abs(neighborsDx - Vector128.Create(dx)) + Vector128.Abs(neighborsDy - Vector128.Create(dy));
        return (pass.Smoothness * Vector128.Sum(Vector128.Min(distances, Vector128.Create(pass.SmoothnessLimit))))
            + (pass.LengthCost * default(GridMatch).DistanceTo(dx, dy));
    }
}
