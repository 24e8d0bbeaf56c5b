using System.Numerics;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Where a sweep writes, each from the top left: a cost that is surely no higher, its best guess, and one surely no lower.
/// </summary>
internal readonly record struct Estimates(Plane<float>? Lower, Plane<float>? Middle, Plane<float>? Upper);

/// <summary>The cost of every position in single precision, cell by cell, in a time that does not depend on the picture.</summary>
internal abstract class Sweep(Box positions) : IDisposable
{
    /// <summary>The size of a cell for kernels that work straight from the samples. It keeps their rows in the first-level cache.</summary>
    protected static readonly (int Width, int Height) DirectCell = (256, 64);

    public (int Width, int Height) Cell { get; protected init; }

    public double CyclesForAll => positions.Area * CyclesPerPosition;

    protected double CyclesPerPosition { get; init; }

    protected Box Positions => positions;

    private int Columns => (positions.Width + Cell.Width - 1) / Cell.Width;

    private int Rows => (positions.Height + Cell.Height - 1) / Cell.Height;

    public static Sweep For(TemplateModel model, SamplePlanes scene, Box positions) =>
        model.Kind == CostKind.Zsad ? new CenteredSweep(model, scene, positions)
        : model.IsQuadratic ? new QuadraticSweep(model, scene, positions)
        : new LossSweep(model, scene, positions);

    public abstract void Estimate(Box cell, Estimates estimates, Work work);

    /// <summary>Roughly the processor cycles to sweep the cells that hold living tiles.</summary>
    public double CyclesFor(TileRuns tiles) => CellsOf(tiles).Sum(cell => cell.Area) * CyclesPerPosition;

    /// <summary>Visits the cells that hold living tiles, or all. Where cells are few, the threads share each one instead.</summary>
    public void ForEachCell(TileRuns? tiles, Work work, Action<Box, Work> visit)
    {
        List<Box> cells = CellsOf(tiles);
        Prepare(work);
        bool share = cells.Count < work.Threads;
        int done = 0;
        (share ? work.Serial : work).For(cells.Count, i =>
        {
            visit(cells[i], share ? work : work.Serial);
            work.Report(Interlocked.Increment(ref done) / (double)cells.Count);
        });
    }

    public abstract void Dispose();

    /// <summary>Builds what only a sweep that really runs needs.</summary>
    protected abstract void Prepare(Work work);

    private List<Box> CellsOf(TileRuns? tiles)
    {
        bool[] touched = new bool[Columns * Rows];
        touched.AsSpan().Fill(tiles is null);
        for (int i = 0; i < tiles?.Count; i++)
        {
            if (tiles[i].Alive == 0)
            {
                continue;
            }

            Box span = tiles.Span(tiles[i]);
            for (int column = span.X / Cell.Width; column * Cell.Width < span.Right; column++)
            {
                int first = Math.Max(0, (column * Cell.Width / tiles.Size) - tiles[i].X);
                int count = BitOperations.TrailingZeroCount(tiles[i].Alive >> first);
                bool holdsOne = (tiles[i].X + first + count) * tiles.Size < (column + 1) * Cell.Width;
                for (int row = span.Y / Cell.Height; holdsOne && row * Cell.Height < span.Bottom; row++)
                {
                    touched[(row * Columns) + column] = true;
                }
            }
        }

        List<Box> cells = [];
        for (int i = 0; i < touched.Length; i++)
        {
            if (touched[i])
            {
                cells.Add(new Box(i % Columns * Cell.Width, i / Columns * Cell.Height, Cell.Width, Cell.Height).Intersect(positions));
            }
        }

        return cells;
    }
}
