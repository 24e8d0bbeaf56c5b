using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>A thread's memory for one tile: the rows that its windows reach, a row of column sums for each offset, its winners.</summary>
internal sealed unsafe class TileState<L, V, T> : IDisposable
    where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly Scratch<V> columns;

    public TileState(AggregationJob job, CostScale scale, Tile tile, ReverseWinners<T>? reverse)
    {
        Box pixels = tile.Pixels;
        Strip = Tiling.Parts(pixels.Width, L.Count<T>());
        First = new StripRows<L, V, T>(job.First, scale, job.Window, pixels, Strip, new Box(0, 0, 1, 1), pixels);
        Second = new StripRows<L, V, T>(job.Second, scale, job.Window, pixels, Strip, tile.Reach, job.Bounds);
        Winners = new TileWinners<L, V, T>(job, tile, Strip, reverse);
        columns = new Scratch<V>((long)tile.Places.Length * (Strip + job.Window.Width - 1)).Clear();
    }

    public int Strip { get; }

    public StripRows<L, V, T> First { get; }

    public StripRows<L, V, T> Second { get; }

    public TileWinners<L, V, T> Winners { get; }

    public V* Columns => columns.Pointer;

    public void Dispose()
    {
        First.Dispose();
        Second.Dispose();
        Winners.Dispose();
        columns.Dispose();
    }
}
