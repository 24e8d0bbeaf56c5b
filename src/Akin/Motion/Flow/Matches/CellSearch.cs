using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>What one pass of <see cref="CellSearch{L, V}"/> tries.</summary>
/// <param name="Radius">The longest component that a vector may have.</param>
/// <param name="Number">The pass -1 only gives each cell its first vector. Odd passes run from the bottom right to the top left.</param>
internal readonly record struct CellPass(int Radius, int Number)
{
    /// <summary>The next coarser level, for the first pass. Without it, cells start with no motion.</summary>
    public MotionTiles? Parents { get; init; }

    /// <summary>If given, the pass only lets the open cells take up these motions, which were fitted on their own level.</summary>
    public MotionTiles? Regrown { get; init; }

    /// <summary>For the first pass of a trial: the cells without trust keep their vectors, and are redrawn for these slopes.</summary>
    public (MatchGrid Known, Plane<float> Trust, Slopes Slopes)? Trial { get; init; }

    /// <summary>Whether a cell may keep its first vector, if that is good, and search no more.</summary>
    public bool Settles { get; init; }

    public bool IsRandom { get; init; }

    /// <summary>If given, the strays of this picture also try those of the other picture that share a hash with them.</summary>
    public (StrayIndex Own, StrayIndex Other)? Strays { get; init; }
}

/// <summary>
/// The search of the cells on one level. Each starts from the affine motion of the level above. Those that this does not settle try the
/// vectors of their neighbours, continued along the slopes, then random ones, and walk downhill. A vector ends inside the other picture.
/// </summary>
internal unsafe ref struct CellSearch<L, V>(CellPatches patches, CellPass pass)
    where L : struct, ILanes<V> where V : unmanaged
{
    /// <summary>A neighbour that moves otherwise costs up to 210. A wrong patch costs about 7,000 if it has texture.</summary>
    private const int Smoothness = 35, SmoothnessLimit = 6;

    /// <summary>What a vector as long as the picture pays. Without it, a region can lock on to a far repeat of its pattern.</summary>
    private const float CostOfCrossing = 3000;

    /// <summary>A first vector settles its cell if it costs no more than this share of the patch's energy, plus this.</summary>
    private const float GoodShare = 0.3f, GoodCost = 300;

    /// <summary>How near, in pixels, a match is to a motion that it follows; and what a first vector pays for not following it.</summary>
    private const float Following = 2.4f, CostOfLeaving = 500;

    private const int CellSide = 1 << CoarseToFine.CellBits;

    private readonly MatchGrid grid = patches.Grid;
    private readonly float lengthCost = CostOfCrossing / Math.Max(patches.From.Width, patches.From.Height);
    private GradientPatches.Cost<L, V> cost = new(patches.From, patches.To);
    private Vector128<int> neighborsDx, neighborsDy;
    private int bestDx, bestDy, leastDx, mostDx, leastDy, mostDy;
    private float bestCost, bestTotal;

    /// <summary>Makes the pass over some rows. It reads the rows next to them, which must not change meanwhile.</summary>
    public void Run(int top, int bottom)
    {
        for (int i = top; i < bottom; i++)
        {
            if (pass.Trial is { } trial)
            {
                StartTrial(i, trial.Known, trial.Trust, trial.Slopes);
            }
            else if (pass.Number < 0)
            {
                Start(i);
            }
            else if (pass.Regrown is { } tiles)
            {
                Regrow(i, tiles);
            }
            else
            {
                Propagate(pass.Number % 2 == 0 ? i : top + bottom - 1 - i);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int OtherParent(int index, int parents) => Math.Clamp((index / 2) + (index % 2 == 0 ? -1 : 1), 0, parents - 1);

    [MethodImpl(Jit.Inline)]
    private static int Near(ref SeededRandom random, int center, int reach, int least, int most)
    {
        int low = Math.Max(least, center - reach);
        return low + random.Below(Math.Min(most, center + reach) - low + 1);
    }

    [MethodImpl(Jit.Inline)]
    private static int Round(float value) => float.ConvertToIntegerNative<int>(MathF.Round(value));

    [MethodImpl(Jit.Kernel)]
    private void Start(int row)
    {
        GridMatch* cells = grid.Row(row);
        ushort* energies = patches.Energies.Row(row);
        byte* open = patches.Open.Row(row);
        MotionTiles? tiles = pass.Parents;
        (float good, float slack) = pass.Settles ? (GoodShare, GoodCost) : (0, -1);
        LocalMotion* held = null;
        Slopes tileSlopes = default;
        for (int column = 0; column < grid.Width; column++)
        {
            (int dx, int dy, Slopes slopes) = (0, 0, default);
            GridMatch* parent = null;
            if (tiles is not null)
            {
                // A trusted parent that does not follow its tile lies on another surface, with slopes of its own.
                LocalMotion* motion = tiles.At(column / 2, row / 2);
                tileSlopes = motion == held ? tileSlopes : motion->Slopes;
                held = motion;
                parent = tiles.Grid.Row(row / 2) + (column / 2);
                (float u, float v) = motion->At((grid.PixelX(column) / 2f) - 0.25f, (grid.PixelY(row) / 2f) - 0.25f);
                bool isTrusted = tiles.Trust[column / 2, row / 2] > 0;
                bool follows = motion->Support > 0 && (!isTrusted
                    || motion->Miss(*parent, tiles.Grid.PixelX(column / 2), tiles.Grid.PixelY(row / 2)) <= Following);
                (dx, dy, slopes) = follows
                    ? (Round(2 * u), Round(2 * v), tileSlopes)
                    : (2 * parent->Dx, 2 * parent->Dy, isTrusted ? parent->Slopes : default);
            }

            if (CellPatches.IsSteep(slopes))
            {
                patches.Shape<L, V>(column, row, slopes);
            }

            Enter(column, row, slopes);
            (bestDx, bestDy) = (Math.Min(Math.Max(dx, leastDx), mostDx), Math.Min(Math.Max(dy, leastDy), mostDy));
            bestCost = cost.Of(bestDx, bestDy, float.PositiveInfinity);
            bool isOpen = bestCost > (good * (energies[column] = (ushort)cost.Energy())) + slack;
            if (isOpen && tiles is not null)
            {
                Inherit(parent, parent + (OtherParent(column, tiles.Grid.Width) - (column / 2)),
                    tiles.Grid.Row(OtherParent(row, tiles.Grid.Height)) + (column / 2));
            }

            open[column] = (byte)(isOpen ? 1 : 0);
            cells[column] = new GridMatch(bestDx, bestDy, bestCost) { Slopes = slopes };
        }
    }

    /// <summary>The trusted cells are only there as neighbours. They get no energy, so the trial never trusts them.</summary>
    [MethodImpl(Jit.Kernel)]
    private void StartTrial(int row, MatchGrid known, Plane<float> trust, Slopes slopes)
    {
        GridMatch* cells = grid.Row(row);
        for (int column = 0; column < grid.Width; column++)
        {
            bool isOpen = trust[column, row] == 0;
            GridMatch match = cells[column] = known.Row(row)[column];
            (patches.Open[column, row], patches.Energies[column, row]) = ((byte)(isOpen ? 1 : 0), 0);
            if (isOpen)
            {
                patches.Shape<L, V>(column, row, slopes);
                Enter(column, row, slopes);
                cells[column] = match with { Cost = cost.Of(match.Dx, match.Dy, float.PositiveInfinity), Slopes = slopes };
                patches.Energies[column, row] = (ushort)cost.Energy();
            }
        }
    }

    /// <summary>
    /// Where the field is steep, the first matches show slopes that the level above did not know. With patches redrawn for those, the
    /// cells around them match too, so a steep surface is won from its easy end.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private void Regrow(int row, MotionTiles tiles)
    {
        byte* open = patches.Open.Row(row);
        for (int column = 0; column < grid.Width; column++)
        {
            GridMatch* cell = grid.Row(row) + column;
            LocalMotion* motion = tiles.At(column, row);
            (int x, int y) = (grid.PixelX(column), grid.PixelY(row));
            bool isTrusted = tiles.Trust[column, row] > 0;
            if (open[column] == 0 || motion->Support == 0 || (isTrusted && motion->Miss(*cell, x, y) > Following))
            {
                continue;
            }

            Slopes slopes = motion->Slopes;
            if (CellPatches.IsSteep(slopes))
            {
                patches.Shape<L, V>(column, row, slopes);
            }
            else if (!CellPatches.IsSteep(cell->Slopes))
            {
                cell->Slopes = slopes;
                continue;
            }

            Enter(column, row, slopes);
            (float u, float v) = motion->At(x, y);
            (bestDx, bestDy) = (Math.Min(Math.Max(Round(u), leastDx), mostDx), Math.Min(Math.Max(Round(v), leastDy), mostDy));
            neighborsDx = Vector128.Create(bestDx);
            neighborsDy = Vector128.Create(bestDy);
            bestTotal = (bestCost = cost.Of(bestDx, bestDy, float.PositiveInfinity)) + Penalty(bestDx, bestDy);
            Try(cell->Dx, cell->Dy);
            Descend();
            *cell = new GridMatch(bestDx, bestDy, bestCost) { Slopes = slopes };
            patches.Energies[column, row] = (ushort)cost.Energy();
        }
    }

    /// <summary>Tries twice the vectors of the nearest cells of the level above, unless a walk downhill would find them.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Inherit(GridMatch* own, GridMatch* beside, GridMatch* over)
    {
        for (int i = 0; i < 3; i++)
        {
            GridMatch* parent = i == 0 ? own : i == 1 ? beside : over;
            var doubled = new GridMatch(
                Math.Min(Math.Max(2 * parent->Dx, leastDx), mostDx), Math.Min(Math.Max(2 * parent->Dy, leastDy), mostDy), 0);
            float found = doubled.DistanceTo(bestDx, bestDy) > 2 ? cost.Of(doubled.Dx, doubled.Dy, bestCost) : bestCost;
            if (found + CostOfLeaving < bestCost)
            {
                (bestDx, bestDy, bestCost) = (doubled.Dx, doubled.Dy, found);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Propagate(int row)
    {
        bool forward = pass.Number % 2 == 0;
        int width = grid.Width;
        var random = new SeededRandom(((ulong)pass.Number << 32) | (uint)row);
        byte* open = patches.Open.Row(row);
        for (int j = 0; j < width; j++)
        {
            int column = forward ? j : width - 1 - j;
            if (open[column] == 0)
            {
                continue;
            }

            // At an edge of the grid, the opposite neighbour stands in.
            GridMatch* cell = grid.Row(row) + column;
            int left = column > 0 ? -1 : width > 1 ? 1 : 0, right = column < width - 1 ? 1 : left;
            int above = row > 0 ? -1 : grid.Height > 1 ? 1 : 0, below = row < grid.Height - 1 ? 1 : above;
            GridMatch* west = cell + left, east = cell + right, north = cell + (above * width), south = cell + (below * width);
            (int acrossX, int acrossY) = cell->Slopes.Over(CellSide, 0);
            (int downX, int downY) = cell->Slopes.Over(0, CellSide);
            Vector128<int> sides = Vector128.Create(left, right, above, below);
            neighborsDx = Vector128.Create(west->Dx, east->Dx, north->Dx, south->Dx)
                - (sides * Vector128.Create(acrossX, acrossX, downX, downX));
            neighborsDy = Vector128.Create(west->Dy, east->Dy, north->Dy, south->Dy)
                - (sides * Vector128.Create(acrossY, acrossY, downY, downY));
            (int besideX, int besideY) = forward ? (neighborsDx[0], neighborsDy[0]) : (neighborsDx[1], neighborsDy[1]);
            (int overX, int overY) = forward ? (neighborsDx[2], neighborsDy[2]) : (neighborsDx[3], neighborsDy[3]);
            (bestDx, bestDy, bestCost) = (cell->Dx, cell->Dy, cell->Cost);
            bool isStray = pass.Strays is { } index && index.Own.Strays[column, row] != 0;
            if (((besideX ^ bestDx) | (besideY ^ bestDy) | (overX ^ bestDx) | (overY ^ bestDy)) == 0 && pass.Number > 0 && !isStray)
            {
                continue;
            }

            Enter(column, row, cell->Slopes);
            bestTotal = bestCost + Penalty(bestDx, bestDy);
            Try(besideX, besideY);
            if (overX != besideX || overY != besideY)
            {
                Try(overX, overY);
            }

            for (int reach = pass.IsRandom ? pass.Radius : 0; reach > 1; reach /= 2)
            {
                Try(Near(ref random, bestDx, reach, leastDx, mostDx), Near(ref random, bestDy, reach, leastDy, mostDy));
            }

            if (isStray)
            {
                TryStrays(column, row, pass.Strays!.Value.Own, pass.Strays.Value.Other);
            }

            if (pass.Number == 0 || bestDx != cell->Dx || bestDy != cell->Dy)
            {
                Descend();
            }

            (cell->Dx, cell->Dy, cell->Cost) = (bestDx, bestDy, bestCost);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Enter(int column, int row, Slopes slopes)
    {
        (int x, int y) = (grid.PixelX(column), grid.PixelY(row));
        cost.Load(x, y, CellPatches.IsSteep(slopes) ? patches.Shaped(column, row) : null);
        (leastDx, mostDx) = (Math.Max(-pass.Radius, -x), Math.Min(pass.Radius, grid.PictureWidth - 1 - x));
        (leastDy, mostDy) = (Math.Max(-pass.Radius, -y), Math.Min(pass.Radius, grid.PictureHeight - 1 - y));
    }

    [MethodImpl(Jit.Kernel)]
    private void TryStrays(int column, int row, StrayIndex own, StrayIndex other)
    {
        for (int y = row * CellSide; y < Math.Min(grid.PictureHeight, (row + 1) * CellSide); y++)
        {
            for (int x = column * CellSide; x < Math.Min(grid.PictureWidth, (column + 1) * CellSide); x++)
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
            (int dx, int dy) = (bestDx, bestDy);
            Try(dx - 1, dy);
            Try(dx + 1, dy);
            int across = bestDx;
            Try(across, dy - 1);
            Try(across, dy + 1);
            if (bestDx == dx && bestDy == dy)
            {
                return;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Try(int dx, int dy)
    {
        if (((dx ^ bestDx) | (dy ^ bestDy)) != 0 && ((dx - leastDx) | (mostDx - dx) | (dy - leastDy) | (mostDy - dy)) >= 0)
        {
            Price(dx, dy);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Price(int dx, int dy)
    {
        float found = cost.Of(dx, dy, bestTotal);
        if (found < bestTotal && found + Penalty(dx, dy) is var total && total < bestTotal)
        {
            (bestDx, bestDy, bestCost, bestTotal) = (dx, dy, found, total);
        }
    }

    [MethodImpl(Jit.Inline)]
    private readonly float Penalty(int dx, int dy)
    {
        Vector128<int> distances = Vector128.Abs(neighborsDx - Vector128.Create(dx)) + Vector128.Abs(neighborsDy - Vector128.Create(dy));
        return (Smoothness * Vector128.Sum(Vector128.Min(distances, Vector128.Create(SmoothnessLimit))))
            + (lengthCost * default(GridMatch).DistanceTo(dx, dy));
    }
}
