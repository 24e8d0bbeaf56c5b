using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// Continues the affine motion of the nearest trusted cell into each cell that is not trusted, where a path is long if it crosses changes
/// of colour (Revaud et al., 2015). So a hole is filled from its own side of an edge, and a zoom goes on past the last match.
/// </summary>
internal sealed unsafe class GeodesicFill : IDisposable
{
    /// <summary>What a step to the next cell adds to the distance of their colours.</summary>
    private const int StepLength = 3;

    /// <summary>Over so many pixels, the slopes that a source already has will do.</summary>
    private const int Near = 8;

    private const int Unreached = int.MaxValue / 2, BandHeight = 16, FewCells = 40, FaintEvidence = 30;

    private readonly MatchGrid grid;
    private readonly Plane<float> trust;
    private readonly Plane<Path> paths;

    private GeodesicFill(MatchGrid grid, Plane<float> trust) =>
        (this.grid, this.trust, paths) = (grid, trust, new Plane<Path>(grid.Width, grid.Height, border: 1));

    /// <summary>
    /// A vector for each cell, in cells; the holes of the grid get their slopes. The guide has one pixel for each cell. With no trusted
    /// cell, nothing moves.
    /// </summary>
    public static FlowPlanes Fill(MatchGrid grid, Plane<float> trust, ColorGuide guide, int steps, Work work)
    {
        using var fill = new GeodesicFill(grid, trust);
        fill.paths.FillBorder(new Path(Unreached, 0, 0, 0, 0));
        work.Bands(grid.Height, BandHeight, (top, bottom) => fill.Start(guide, top, bottom));

        // Two rounds of raster scans follow every path that turns back at most twice.
        for (int scan = 0; scan < 4; scan++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            fill.Scan(scan % 2 == 0 ? 1 : -1);
        }

        var flow = new FlowPlanes(grid.Width, grid.Height);
        work.Bands(grid.Height, BandHeight, (top, bottom) => fill.Continue(flow, steps, top, bottom));
        return flow;
    }

    public void Dispose() => paths.Dispose();

    [MethodImpl(Jit.Kernel)]
    private void Start(ColorGuide guide, int top, int bottom)
    {
        using var differences = new Plane<byte>(grid.Width, 2);
        byte* toLeft = differences.Row(0), toAbove = differences.Row(1);
        for (int y = top; y < bottom; y++)
        {
            Lanes.Run(new Differences(guide, y, grid.Width, toLeft, toAbove));
            Path* row = paths.Row(y);
            float* trusted = trust.Row(y);
            for (int x = 0; x < grid.Width; x++)
            {
                row[x] = new Path(trusted[x] > 0 ? 0 : Unreached, x, y, toLeft[x], toAbove[x]);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Scan(int step)
    {
        nint back = -step * paths.Stride;
        for (int i = 0, y = step > 0 ? 0 : grid.Height - 1; i < grid.Height; i++, y += step)
        {
            Path* own = paths.Row(y) + (step > 0 ? 0 : grid.Width - 1);
            for (int left = grid.Width; left > 0; left--, own += step)
            {
                if (own->Length > 0)
                {
                    Path* beside = own - step, over = own + back;
                    int across = beside->Length + (step > 0 ? own : beside)->ToLeft, down = over->Length + (step > 0 ? own : over)->ToAbove;
                    Path* from = down < across ? over : beside;
                    if (Math.Min(across, down) + StepLength is var length && length < own->Length)
                    {
                        (own->Length, own->X, own->Y) = (length, from->X, from->Y);
                    }
                }
            }
        }
    }

    /// <summary>For a long way, the source's surface is fitted anew. Sources within 16 x 16 pixels that follow one share it.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Continue(FlowPlanes flow, int steps, int top, int bottom)
    {
        const int Slots = 512;
        using Scratch<Surface> known = new Scratch<Surface>(Slots).Clear();
        float scale = 1f / (steps << grid.CellBits);
        for (int y = top; y < bottom; y++)
        {
            float* u = flow.U.Row(y), v = flow.V.Row(y);
            GridMatch* cells = grid.Row(y);
            Path* row = paths.Row(y);
            for (int x = 0; x < grid.Width; x++)
            {
                Path path = row[x];
                (float dx, float dy) = path.Length == 0 ? (cells[x].Dx, cells[x].Dy) : (0, 0);
                if (path.Length is > 0 and < Unreached)
                {
                    GridMatch source = grid.Row(path.Y)[path.X];
                    int sourceX = grid.PixelX(path.X), sourceY = grid.PixelY(path.Y), atX = grid.PixelX(x), atY = grid.PixelY(y);
                    int distance = Math.Max(Math.Abs(sourceX - atX), Math.Abs(sourceY - atY));
                    (int stepX, int stepY) = source.Slopes.Over(atX - sourceX, atY - sourceY);
                    (dx, dy, cells[x].Slopes) = (source.Dx + stepX, source.Dy + stepY, source.Slopes);
                    if (distance > Near)
                    {
                        var key = (X: (sourceX >> 4) + 1, Y: sourceY >> 4);
                        ref Surface surface = ref known[((key.X * 23) + key.Y) & (Slots - 1)];
                        if (surface.Key != key)
                        {
                            LocalMotion affine = AffineAt(path.X, path.Y, steps);
                            bool isSloped = affine.Slopes.Size >= Slopes.Gentle / 2;
                            surface = new(key, affine, isSloped ? PlanarMotion.Grow(grid, trust, affine, steps) : null);
                        }

                        if (surface.Affine.Miss(source, sourceX, sourceY) <= 3 * steps)
                        {
                            ((dx, dy), cells[x].Slopes) = surface.At(atX, atY, steps);
                        }
                    }
                }

                (u[x], v[x]) = (dx * scale, dy * scale);
            }
        }
    }

    /// <summary>Slopes that a few faint matches show are mostly noise, and would run wild over a plain sky. They are left out.</summary>
    private LocalMotion AffineAt(int column, int row, int steps)
    {
        LocalMotion affine = LocalMotion.Grow(grid, trust, column, row, steps);
        GridMatch source = grid.Row(row)[column];
        return affine.Support < FewCells && grid.Evidence?[column, row] < FaintEvidence
            ? new LocalMotion(affine.X, affine.Y, source.Dx, source.Dy, 0, 0, 0, 0)
            : affine;
    }

    private readonly record struct Surface((int X, int Y) Key, LocalMotion Affine, GlobalMotion? Plane)
    {
        /// <summary>The vector and the slopes at a pixel. Toward its horizon, a plane's motion has no bound.</summary>
        [MethodImpl(Jit.Inline)]
        public ((float Dx, float Dy), Slopes) At(int x, int y, int steps)
        {
            if (Plane is not { } plane || plane.Depth(x, y) / plane.Depth(Affine.X, Affine.Y) is not (> 0.6 and < 1.6))
            {
                return (Affine.At(x, y), Affine.Slopes);
            }

            (double X, double Y) at = plane.Map(x, y), right = plane.Map(x + 1, y), below = plane.Map(x, y + 1);
            return (
                ((float)(at.X - x) * steps, (float)(at.Y - y) * steps),
                Slopes.Of((float)(right.X - at.X - 1), (float)(below.X - at.X), (float)(right.Y - at.Y), (float)(below.Y - at.Y - 1)));
        }
    }

    /// <summary>The shortest way from a cell to a trusted one, where that lies, and the change of colour to two neighbours.</summary>
    private record struct Path(int Length, int X, int Y, byte ToLeft, byte ToAbove);

    private readonly struct Differences(ColorGuide guide, int y, int width, byte* toLeft, byte* toAbove) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            ColorGuide.Row colors = guide.RowAt(y);
            for (nint x = 0; x < width; x += L.Count<byte>())
            {
                L.Store(colors.Difference<L, V>(x, -1), toLeft + x);
                L.Store(colors.Difference<L, V>(x, -guide.Stride), toAbove + x);
            }
        }
    }
}
