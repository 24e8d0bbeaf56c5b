using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>
/// A 4-connected grid with a source and a sink, and its minimum cut. Each quantity is a plain array in row order, so that
/// a whole row is set up with vectors. Node (x, y) has the index y * Stride + x.
/// </summary>
/// <remarks>
/// Bands of rows are solved apart, and then joined with their flows and search trees kept (Liu and Sun, 2010). The source side of
/// the cut is the set that the source still reaches. That set is the same for every maximum flow, so threads cannot change it.
/// </remarks>
internal sealed unsafe class GridGraph : IDisposable
{
    public const int Right = 0, Left = 1, Down = 2, Up = 3;

    private const int NodesPerBand = 24 << 10, LeastBandHeight = 16;
    private const int Arrays = 10;

    private readonly Scratch<int> memory;
    private readonly nint pitch;
    private readonly int[] clocks;

    public GridGraph(int width, int height)
    {
        (Width, Height, Stride) = (width, height, StrideOf(width));
        int bands = 2 * Math.Max(1, height / Math.Max(LeastBandHeight, NodesPerBand / Stride) / 2);
        BandHeight = Math.Max(LeastBandHeight, (height + bands - 1) / bands);
        clocks = new int[(height + BandHeight - 1) / BandHeight];

        // A spare row before each array holds the arcs that would leave the top. The odd pitch spreads the arrays over the cache sets.
        pitch = ((nint)Stride * (height + 1)) | 0x50;
        memory = new Scratch<int>(Arrays * pitch).Clear();
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The nodes from one row to the next. Those past the width must have no capacity.</summary>
    public int Stride { get; }

    public int BandHeight { get; }

    /// <summary>What is left of each node's link from the source (above zero) or to the sink (below zero).</summary>
    public int* Terminals => Array(4);

    /// <summary>Each node's tree and parent, in the bits that <see cref="SearchTrees"/> names.</summary>
    public int* Marks => Array(5);

    public int* Stamps => Array(6);

    public int* Depths => Array(7);

    public int* ActiveQueue => Array(8);

    public int* OrphanQueue => Array(9);

    public static int StrideOf(int width) => Lanes.RoundUp(width, Lanes.MaxBytes / sizeof(int));

    public static long BytesFor(int width, int height) => Arrays * sizeof(int) * (long)StrideOf(width) * (height + 1);

    /// <summary>
    /// What is left of the arc from each node to its neighbour. The left and up arcs are stored at their head, so both arcs of an
    /// edge belong to the row of its first node. Arcs that would leave the grid must be zero.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public int* Arcs(int direction) => Array(direction) - (direction == Left ? 1 : direction == Up ? Stride : 0);

    public bool IsOnSourceSide(int x, int y) => (Marks[(y * Stride) + x] & SearchTrees.Source) != 0;

    /// <summary>Finds a maximum flow, and leaves the residual capacities behind.</summary>
    /// <param name="setUpRows">Sets the terminals and edges of the rows from a top to a bottom (excluded), while they are in cache.</param>
    /// <param name="work">The threads and the cancellation.</param>
    public void Solve(Action<int, int> setUpRows, Work work)
    {
        work.Bands(Height, BandHeight, (top, bottom) =>
        {
            setUpRows(top, bottom);
            var trees = new SearchTrees(this, top, bottom, clock: 0);
            trees.Plant();
            clocks[top / BandHeight] = trees.Saturate(work.Cancellation);
        });

        // Halves first, so that the threads share most of the joining too.
        int middle = clocks.Length / 2;
        if (clocks.Length >= 4)
        {
            work.For(2, half => Join(half * middle, half == 0 ? middle : clocks.Length, 1, work.Cancellation));
        }

        Join(0, clocks.Length, clocks.Length >= 4 ? middle : 1, work.Cancellation);
    }

    public void Dispose() => memory.Dispose();

    [MethodImpl(Jit.Inline)]
    private int* Array(int index) => memory.Pointer + (index * pitch) + Stride;

    private void Join(int firstBand, int endBand, int seamStep, CancellationToken cancellation)
    {
        int clock = 0;
        for (int band = firstBand; band < endBand; band++)
        {
            clock = Math.Max(clock, clocks[band]);
        }

        var trees = new SearchTrees(this, firstBand * BandHeight, Math.Min(Height, endBand * BandHeight), clock);
        for (int band = firstBand + seamStep; band < endBand; band += seamStep)
        {
            trees.OpenSeam(band * BandHeight);
        }

        clocks[firstBand] = trees.Saturate(cancellation);
    }
}
