using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>The best offset so far of a vector of pixels of the second picture.</summary>
internal struct Winner<V>
    where V : unmanaged
{
    public V Cost, Place;

    /// <summary>The mask of the lanes in which a candidate costs less, or the same at an earlier place in the list.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Beats<L, T>(V cost, V place, V least, V best) where L : struct, ILanes<V> where T : unmanaged =>
        L.Or(L.Less<T>(cost, least), L.And(L.Equal<T>(cost, least), L.Less<T>(place, best)));
}

/// <summary>The same for the first picture, with the costs of the offset tried last and of those on both sides of the best.</summary>
internal struct FitWinner<V>
    where V : unmanaged
{
    public V Cost, Place, Previous, Before, After;
}

/// <summary>The winners of a tile's rows in progress, in <see cref="Strips"/> of a given length.</summary>
internal sealed unsafe class TileWinners<L, V, T> : IDisposable
    where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly AggregationJob job;
    private readonly Tile tile;
    private readonly ReverseWinners<T>? merged;
    private readonly int strip, reverseLength, lineLength;
    private readonly Scratch<FitWinner<V>> forward;
    private readonly Scratch<Winner<V>> reverse;
    private readonly Scratch<T> lines;
    private readonly Scratch<float> floats;

    public TileWinners(AggregationJob job, Tile tile, int strip, ReverseWinners<T>? merged)
    {
        (this.job, this.tile, this.strip, this.merged) = (job, tile, strip, merged);
        (reverseLength, lineLength) = (merged is null ? 0 : Lanes.RoundUp(strip + tile.Reach.Width - 1, strip), (strip + 2) * L.Count<T>());
        forward = new Scratch<FitWinner<V>>(strip);
        reverse = new Scratch<Winner<V>>((long)tile.Reach.Height * reverseLength);
        lines = new Scratch<T>(4 * lineLength);
        floats = new Scratch<float>(MatchWriter.SpareLength(tile.Pixels.Width));
        ResetForward();
        Reset(reverse.Pointer, reverse.Length);
    }

    public FitWinner<V>* Forward => forward.Pointer;

    /// <summary>The winners of a row of the second picture, from the column that the leftmost offset reaches.</summary>
    [MethodImpl(Jit.Inline)]
    public Winner<V>* Reverse(int y) =>
        reverse.Pointer + ((uint)(y - tile.Pixels.Y - tile.Reach.Y) % (uint)tile.Reach.Height * (nint)reverseLength);

    /// <summary>Hands on what is final once a row of the tile has tried all offsets.</summary>
    public void Flush(int y)
    {
        FlushForward(y);
        Box reach = tile.Reach;
        for (int dy = reach.Y; merged is not null && dy < (y == tile.Pixels.Bottom - 1 ? reach.Bottom : reach.Y + 1); dy++)
        {
            FlushReverse(y + dy, merged);
        }
    }

    public void Dispose()
    {
        forward.Dispose();
        reverse.Dispose();
        lines.Dispose();
        floats.Dispose();
    }

    /// <summary>Hands the finished row of the first picture to the writer.</summary>
    private void FlushForward(int y)
    {
        T* places = Line(0, &Forward->Place, sizeof(FitWinner<V>));
        T* costs = job.Fits || job.Forward.NeedsCosts ? Line(1, &Forward->Cost, sizeof(FitWinner<V>)) : null;
        T* before = job.Fits ? Line(2, &Forward->Before, sizeof(FitWinner<V>)) : null;
        T* after = job.Fits ? Line(3, &Forward->After, sizeof(FitWinner<V>)) : null;
        var row = new WinnerLines<T>(places, costs, before, after, tile.Places[0], tile.Places[^1]);
        job.Forward.Write<L, V, T>(new Box(tile.Pixels.X, y, tile.Pixels.Width, 1), row, floats.Pointer);
        ResetForward();
    }

    /// <summary>Merges a row of the second picture, which no later row of this tile reaches, with what other tiles found there.</summary>
    private void FlushReverse(int y, ReverseWinners<T> winners)
    {
        if ((uint)y >= (uint)job.Bounds.Height)
        {
            return;
        }

        Winner<V>* row = Reverse(y);
        for (int j = 0; j < reverseLength; j += strip)
        {
            T* places = Line(0, &row[j].Place, sizeof(Winner<V>)), costs = Line(1, &row[j].Cost, sizeof(Winner<V>));
            winners.Merge<L, V>(tile.Pixels.X + tile.Reach.X + j, y, places, costs, strip * L.Count<T>());
        }

        Reset(row, reverseLength);
    }

    [MethodImpl(Jit.Kernel)]
    private static void Reset(Winner<V>* winners, long count)
    {
        for (Winner<V>* end = winners + count; winners < end; winners++)
        {
            winners->Cost = L.Create(T.MaxValue);
            winners->Place = L.Create(T.CreateTruncating(AggregationJob.NoPlace));
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void ResetForward()
    {
        for (FitWinner<V>* winner = Forward, end = winner + strip; winner < end; winner++)
        {
            winner->Cost = winner->Previous = L.Create(T.MaxValue);
            winner->Place = L.Create(T.CreateTruncating(AggregationJob.NoPlace));
        }
    }

    private T* Line(int number, V* source, int strideBytes)
    {
        T* line = lines.Pointer + (number * lineLength);
        Strips.Collect<L, V, T>(source, strideBytes / sizeof(V), strip, line);
        return line;
    }
}
