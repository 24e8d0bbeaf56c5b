using System.Runtime.CompilerServices;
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
/// PatchMatch (Barnes et al., 2009) over the pixels of a grid: each tries the vectors of the neighbours just visited, then random ones
/// ever nearer to its best, then walks downhill. A vector always ends inside the second picture.
/// </summary>
internal unsafe ref struct PatchSearch<TCost>(MatchGrid grid, TCost patches, SearchPass pass)
    where TCost : struct, IMatchCost
{
    private TCost cost = patches;
    private GridMatch best;
    private int leastDx, mostDx, leastDy, mostDy;

    /// <summary>Makes the pass over some rows. It reads the rows next to them, which must not change meanwhile.</summary>
    public void Run(int top, int bottom)
    {
        if (pass.Starts)
        {
            Start(top, bottom);
        }
        else
        {
            Propagate(top, bottom);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Start(int top, int bottom)
    {
        for (int row = top; row < bottom; row++)
        {
            GridMatch* cells = grid.Row(row);
            for (int column = 0; column < grid.Width; column++)
            {
                Enter(column, row);
                cells[column] = new GridMatch(0, 0, cost.Of(0, 0, float.PositiveInfinity));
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
                best = *cell;

                GridMatch* beside = forward ? left : right, over = forward ? above : below;
                Try(beside->Dx, beside->Dy);
                if (over->Dx != beside->Dx || over->Dy != beside->Dy)
                {
                    Try(over->Dx, over->Dy);
                }

                for (int reach = pass.Radius; reach > 1; reach /= 2)
                {
                    Try(Near(ref random, best.Dx, reach, leastDx, mostDx), Near(ref random, best.Dy, reach, leastDy, mostDy));
                }

                if (pass.DescendsAll || best.Dx != cell->Dx || best.Dy != cell->Dy)
                {
                    Descend();
                }

                *cell = best;
            }
        }
    }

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
        if (cost.Of(dx, dy, best.Cost) is var found && found < best.Cost)
        {
            best = new GridMatch(dx, dy, found);
        }
    }
}
