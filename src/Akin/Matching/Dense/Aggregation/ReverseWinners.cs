using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The best offset of every pixel of the second picture. Several tiles reach each pixel, in any order,
/// so of equal costs the earlier place in the list of offsets wins.
/// </summary>
internal sealed unsafe class ReverseWinners<T>(int width, int height) : IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    // A merge may run one vector past the end of its row.
    private readonly Plane<T> costs = new(width + Lanes.MaxBytes, height), places = new(width + Lanes.MaxBytes, height);
    private readonly Lock[] locks = [.. Enumerable.Range(0, 64).Select(_ => new Lock())];
    private readonly bool[] started = new bool[height];

    /// <summary>Takes the candidates of count pixels from column x, which may reach outside the picture. It spoils the lines.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Merge<L, V>(int x, int y, T* newPlaces, T* newCosts, int count) where L : struct, ILanes<V> where V : unmanaged
    {
        L.Store(L.Create(T.MaxValue), newCosts + count);
        lock (locks[y % locks.Length])
        {
            Start(y);
            T* bestCosts = costs.Row(y) + x, bestPlaces = places.Row(y) + x;
            for (nint i = Math.Max(0, -x), end = Math.Min(count, width - x); i < end; i += L.Count<T>())
            {
                V cost = L.Load(newCosts + i), place = L.Load(newPlaces + i);
                V bestCost = L.Load(bestCosts + i), bestPlace = L.Load(bestPlaces + i);
                V wins = L.AndNot(Winner<V>.Beats<L, T>(cost, place, bestCost, bestPlace), L.Equal<T>(cost, L.Create(T.MaxValue)));
                L.Store(L.Select<T>(wins, place, bestPlace), bestPlaces + i);
                L.Store(L.Min<T>(cost, bestCost), bestCosts + i);
            }
        }
    }

    public void Write(MatchWriter writer, Work work) =>
        work.Rows(width, height, (top, bottom) => Lanes.Run(new Rows(this, writer, top, bottom)));

    public void Dispose()
    {
        costs.Dispose();
        places.Dispose();
    }

    private void Start(int y)
    {
        if (!started[y])
        {
            started[y] = true;
            costs.RowSpan(y).Fill(T.MaxValue);
            places.RowSpan(y).Fill(T.CreateTruncating(AggregationJob.NoPlace));
        }
    }

    private readonly struct Rows(ReverseWinners<T> winners, MatchWriter writer, int top, int bottom) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int count = winners.costs.Width - Lanes.MaxBytes;
            using var spare = new Scratch<float>(MatchWriter.SpareLength(count));
            for (int y = top; y < bottom; y++)
            {
                winners.Start(y);
                var lines = new WinnerLines<T>(winners.places.Row(y), winners.costs.Row(y), null, null, 0, 0);
                writer.Write<L, V, T>(new Box(0, y, count, 1), lines, spare.Pointer);
            }
        }
    }
}
