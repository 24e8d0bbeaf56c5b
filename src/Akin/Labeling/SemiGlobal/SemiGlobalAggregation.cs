using Akin.Compute;
using Akin.Imaging;

namespace Akin.Labeling;

/// <summary>Semi-global matching along four paths, in strips of 64 rows that know nothing of each other.</summary>
internal static class SemiGlobalAggregation
{
    /// <summary>The most labels: a tile then takes 128 MB.</summary>
    public const int MaxLabels = 1 << 14;

    /// <summary>The most columns times labels, which is the bytes of a strip's saved paths.</summary>
    public const long MaxRowCells = 1L << 29;

    /// <summary>Threads are left idle rather than let the strips in progress take more memory than this.</summary>
    private const long MemoryBudget = 512L << 20;

    /// <summary>Writes the maps in every strip that has a row from top to bottom (excluded).</summary>
    public static void Solve(SemiGlobalProblem problem, WinnerMaps maps, int top, int bottom, Work work)
    {
        const int Cell = SemiGlobalProblem.Cell;
        long stripBytes = (((2L * Cell * Cell) + problem.Width) * problem.Labels) + (6L * Cell * problem.Width);
        int first = top / Cell, strips = ((bottom + Cell - 1) / Cell) - first, done = 0;
        (work with { Threads = (int)Math.Clamp(MemoryBudget / stripBytes, 1, work.Threads) }).For(strips, strip =>
        {
            using var paths = new StripPaths(problem, maps, (first + strip) * Cell, work.Cancellation);
            Lanes.Run(paths);
            work.Report(Interlocked.Increment(ref done) / (double)strips);
        });
    }
}

/// <summary>What the aggregation finds. Of equal sums, the lowest label wins.</summary>
/// <param name="Shift">The shift of each pixel's least sum.</param>
/// <param name="Reverse">The whole shift of the least sum among those that lead to each column, or NaN.</param>
/// <param name="Least">Each pixel's least sum.</param>
/// <param name="Lead">How much greater the next sum is, the winner's two neighbours aside.</param>
internal sealed record WinnerMaps(Plane<float> Shift, Plane<float> Reverse, Plane<byte> Least, Plane<byte> Lead) : IDisposable
{
    /// <summary>Whether <see cref="Shift"/> is fitted between the labels.</summary>
    public bool Fitted { get; init; } = true;

    public void Clear()
    {
        Shift.Clear();
        Reverse.Clear();
        Least.Clear();
        Lead.Clear();
    }

    public void Dispose()
    {
        Shift.Dispose();
        Reverse.Dispose();
        Least.Dispose();
        Lead.Dispose();
    }
}
