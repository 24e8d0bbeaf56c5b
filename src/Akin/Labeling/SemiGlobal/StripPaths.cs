using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>
/// Aggregates one strip, a tile of 64 x 64 pixels at a time, so that costs and sums stay in the cache and no volume is stored.
/// The vertical paths run with a row in the lanes; the tile is then transposed, and the horizontal paths run with a column in them.
/// Tiles are taken from the left, so a first pass from the right saves the leftward paths at every tile's edge.
/// </summary>
internal sealed unsafe class StripPaths : IKernel, IDisposable
{
    private const int Cell = SemiGlobalProblem.Cell;

    private readonly SemiGlobalProblem problem;
    private readonly CancellationToken cancellation;
    private readonly int top, rows, tiles;

    // A line of a tile has a cell for each label and a spare. Rows leave the first cell free and columns the last, so each label's
    // square is transposed into the place of the one before. An odd number of cells spreads a square over all cache sets.
    private readonly nint pitch;
    private readonly Scratch<byte> costs, sums, saved, edges = new(2 * Cell * Cell);
    private readonly Paths paths, rightward;
    private readonly StripWinners winners;

    public StripPaths(SemiGlobalProblem problem, WinnerMaps maps, int top, CancellationToken cancellation)
    {
        (this.problem, this.top, this.cancellation) = (problem, top, cancellation);
        (rows, tiles) = (Math.Min(Cell, problem.Height - top), (problem.Width + Cell - 1) / Cell);
        pitch = ((problem.Labels + 1) | 1) * Cell;
        (costs, sums) = (new(pitch * (Cell + 1)), new(pitch * Cell));
        (paths, rightward) = (new(problem.Labels, problem.Penalties), new(problem.Labels, problem.Penalties));
        saved = new((long)tiles * paths.State.Length);
        winners = new StripWinners(problem, maps, top, rows);
    }

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        SaveLeftwardPaths<L, V>();
        rightward.Restart();
        for (int tile = 0; tile < tiles; tile++)
        {
            cancellation.ThrowIfCancellationRequested();
            int left = tile * Cell;
            RunVertically<L, V>(left);
            Transpose<L, V>(costs.Pointer);
            Transpose<L, V>(sums.Pointer);
            Saved(tile).CopyTo(paths.State);
            RunLeftward<L, V, Paths.Add>(left);
            byte* across = ColumnEdges<L, V>(left, -1);
            for (int i = 0; i < Columns(left); i++)
            {
                rightward.Step<L, V, Paths.Add>(costs.Pointer + (i * pitch), across + (i * Cell), sums.Pointer + (i * pitch));
                winners.Choose<L, V>(left + i, sums.Pointer + (i * pitch));
            }

            winners.WriteTile<L, V>(left);
        }

        winners.WriteReverse<L, V>();
    }

    public void Dispose()
    {
        foreach (IDisposable part in (ReadOnlySpan<IDisposable>)[costs, sums, saved, edges, paths, rightward, winners])
        {
            part.Dispose();
        }
    }

    private int Columns(int left) => Math.Min(Cell, problem.Width - left);

    private Span<byte> Saved(int tile) => new(saved.Pointer + ((long)tile * paths.State.Length), paths.State.Length);

    private byte* Row(Scratch<byte> tile, int row) => tile.Pointer + (row * pitch) + Cell;

    [MethodImpl(Jit.Kernel)]
    private void SaveLeftwardPaths<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        paths.Restart();
        for (int tile = tiles - 1; tile > 0; tile--)
        {
            cancellation.ThrowIfCancellationRequested();
            paths.State.CopyTo(Saved(tile));
            for (int row = 0; row < rows; row++)
            {
                problem.Costs(tile * Cell, top + row, Row(costs, row));
            }

            Transpose<L, V>(costs.Pointer);
            RunLeftward<L, V, Paths.Pass>(tile * Cell);
        }

        paths.State.CopyTo(Saved(0));
    }

    [MethodImpl(Jit.Kernel)]
    private void RunVertically<L, V>(int left) where L : struct, ILanes<V> where V : unmanaged
    {
        RunUp<L, V>(left, Math.Max(0, top - problem.RunUp), top, 1);
        for (int row = 0; row < rows; row++)
        {
            problem.Costs(left, top + row, Row(costs, row));
            problem.Edges(left, top + row, 0, -1, edges.Pointer);
            paths.Step<L, V, Paths.Begin>(Row(costs, row), edges.Pointer, Row(sums, row));
        }

        RunUp<L, V>(left, Math.Min(problem.Height, top + rows + problem.RunUp) - 1, top + rows - 1, -1);
        for (int row = rows - 1; row >= 0; row--)
        {
            problem.Edges(left, top + row, 0, 1, edges.Pointer);
            paths.Step<L, V, Paths.Add>(Row(costs, row), edges.Pointer, Row(sums, row));
        }
    }

    /// <summary>Starts vertical paths outside the strip, and brings them to the row before its first.</summary>
    [MethodImpl(Jit.Kernel)]
    private void RunUp<L, V>(int left, int start, int first, int dy) where L : struct, ILanes<V> where V : unmanaged
    {
        paths.Restart();
        for (int y = start; y != first; y += dy)
        {
            problem.Costs(left, y, Row(costs, Cell));
            problem.Edges(left, y, 0, -dy, edges.Pointer);
            paths.Step<L, V, Paths.Pass>(Row(costs, Cell), edges.Pointer, null);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void RunLeftward<L, V, TSums>(int left) where L : struct, ILanes<V> where V : unmanaged where TSums : struct, Paths.ISums
    {
        byte* across = ColumnEdges<L, V>(left, 1);
        for (int i = Columns(left) - 1; i >= 0; i--)
        {
            paths.Step<L, V, TSums>(costs.Pointer + (i * pitch), across + (i * Cell), sums.Pointer + (i * pitch));
        }
    }

    /// <summary>A cell for each column of a tile, with the edges toward its neighbour at dx.</summary>
    [MethodImpl(Jit.Kernel)]
    private byte* ColumnEdges<L, V>(int left, int dx) where L : struct, ILanes<V> where V : unmanaged
    {
        byte* columns = edges.Pointer + (Cell * Cell);
        for (int row = 0; row < Cell; row++)
        {
            problem.Edges(left, top + Math.Min(row, rows - 1), dx, 0, edges.Pointer + (row * Cell));
        }

        CellSquares.Transpose<L, V>(edges.Pointer, columns, Cell);
        return columns;
    }

    [MethodImpl(Jit.Kernel)]
    private void Transpose<L, V>(byte* tile) where L : struct, ILanes<V> where V : unmanaged
    {
        for (nint k = 0; k < problem.Labels; k++)
        {
            CellSquares.Transpose<L, V>(tile + ((k + 1) * Cell), tile + (k * Cell), pitch);
        }
    }
}
