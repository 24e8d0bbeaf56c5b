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

/// <summary>A thread's memory for one tile: a row of column sums for each offset, and the winners of the rows in progress.</summary>
internal sealed unsafe class TileState<L, V, T> : IDisposable
    where L : struct, ILanes<V> where V : unmanaged where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly AggregationJob job;
    private readonly Box pixels;
    private readonly int reverseLength, lineLength;
    private readonly Scratch<V> columns, spare;
    private readonly Scratch<FitWinner<V>> forward;
    private readonly Scratch<Winner<V>> reverse;
    private readonly Scratch<T> lines;
    private readonly Scratch<float> floats;

    public TileState(AggregationJob job, CostScale scale, Tile tile)
    {
        (this.job, pixels) = (job, tile.Pixels);
        PixelOffset[] offsets = [.. tile.Places.Select(place => job.Offsets[place])];
        Reach = PixelOffset.BoxAround(offsets);
        StepsLeft = PixelOffset.StepAlongRow(offsets) < 0 && tile.Places[^1] - tile.Places[0] == offsets.Length - 1;
        Strip = (pixels.Width + L.Count<T>() - 1) / L.Count<T>();
        First = new StripRows<L, V, T>(job.First, scale, job.Window, pixels, Strip, new Box(0, 0, 1, 1), pixels);
        Second = new StripRows<L, V, T>(job.Second, scale, job.Window, pixels, Strip, Reach, job.Bounds);
        (reverseLength, lineLength) = (job.Reverse is null ? 0 : Lanes.RoundUp(Strip + Reach.Width - 1, Strip), (Strip + 2) * L.Count<T>());
        columns = new Scratch<V>((long)tile.Places.Length * (Strip + job.Window.Width - 1)).Clear();
        spare = new Scratch<V>((2 * Strip) + 2);
        forward = new Scratch<FitWinner<V>>(Strip);
        reverse = new Scratch<Winner<V>>((long)Reach.Height * reverseLength);
        lines = new Scratch<T>(4 * lineLength);
        floats = new Scratch<float>(MatchWriter.SpareLength(pixels.Width));
        ResetForward();
        Reset(reverse.Pointer, reverse.Length);
    }

    /// <summary>The box around the tile's offsets.</summary>
    public Box Reach { get; }

    /// <summary>Whether the offsets are neighbours in the list and step to the left along the row, as rising disparities do.</summary>
    public bool StepsLeft { get; }

    public int Strip { get; }

    public StripRows<L, V, T> First { get; }

    public StripRows<L, V, T> Second { get; }

    public V* Columns => columns.Pointer;

    public FitWinner<V>* Forward => forward.Pointer;

    /// <summary>The winners of a row of the second picture, from the column that the leftmost offset reaches.</summary>
    [MethodImpl(Jit.Inline)]
    public Winner<V>* Reverse(int y) => reverse.Pointer + ((uint)(y - pixels.Y - Reach.Y) % (uint)Reach.Height * (nint)reverseLength);

    /// <summary>Hands the finished row of the first picture to the writer.</summary>
    public void FlushForward(int y, int firstPlace, int lastPlace)
    {
        T* places = Line(0, &Forward->Place, sizeof(FitWinner<V>));
        T* costs = job.Fits || job.Forward.NeedsCosts ? Line(1, &Forward->Cost, sizeof(FitWinner<V>)) : null;
        T* before = job.Fits ? Line(2, &Forward->Before, sizeof(FitWinner<V>)) : null;
        T* after = job.Fits ? Line(3, &Forward->After, sizeof(FitWinner<V>)) : null;
        job.Forward.Write<L, V, T>(
            new Box(pixels.X, y, pixels.Width, 1), new WinnerLines<T>(places, costs, before, after, firstPlace, lastPlace), floats.Pointer);
        ResetForward();
    }

    /// <summary>Merges a row of the second picture, which no later row of this tile reaches, with what other tiles found there.</summary>
    public void FlushReverse(int y, ReverseWinners<T> winners)
    {
        if ((uint)y >= (uint)job.Bounds.Height)
        {
            return;
        }

        Winner<V>* row = Reverse(y);
        for (int j = 0; j < reverseLength; j += Strip)
        {
            T* places = Line(0, &row[j].Place, sizeof(Winner<V>)), costs = Line(1, &row[j].Cost, sizeof(Winner<V>));
            winners.Merge<L, V>(pixels.X + Reach.X + j, y, places, costs, Strip * L.Count<T>());
        }

        Reset(row, reverseLength);
    }

    public void Dispose()
    {
        foreach (IDisposable memory in (IDisposable[])[First, Second, columns, spare, forward, reverse, lines, floats])
        {
            memory.Dispose();
        }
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
        for (FitWinner<V>* winner = Forward, end = winner + Strip; winner < end; winner++)
        {
            winner->Cost = winner->Previous = L.Create(T.MaxValue);
            winner->Place = L.Create(T.CreateTruncating(AggregationJob.NoPlace));
        }
    }

    private T* Line(int number, V* source, int strideBytes)
    {
        T* line = lines.Pointer + (number * lineLength);
        Strips.Collect<L, V, T>(source, strideBytes / sizeof(V), Strip, line, spare.Pointer);
        return line;
    }
}
