using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Algorithm 3 of Facciolo et al., with rolling sums in place of the integral image and the rows outermost, so that no cost volume and
/// no table is stored. For each row and offset, one loop rolls the column sums down, slides the window along and keeps the least cost.
/// Whole lanes may wrap on the way: a window's sum is exact because it fits.
/// </summary>
internal sealed unsafe class RowMatcher<T, TDistance, TForm>(TDistance distance) : WindowCost
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TDistance : struct, IPixelDistance
    where TForm : struct, IWindowForm
{
    private readonly TDistance distance = distance;

    public override int LaneBytes => sizeof(T);

    public override void Sweep(SweepJob job, Work work)
    {
        using ReverseWinners<T>? reverse = job.Reverse is null ? null : new(job.Bounds.Width, job.Bounds.Height);
        int done = 0;
        work.For(job.Tiles.Length, i =>
        {
            Lanes.Run(new TileKernel(this, job, job.Tiles[i], reverse, work.Cancellation));
            work.Report((double)Interlocked.Increment(ref done) / job.Tiles.Length);
        });
        reverse?.Write(job.Reverse!, work);
    }

    [MethodImpl(Jit.Inline)]
    private static V Term<L, V>(in TDistance distance, V* u, V* v, V rounder) where L : struct, ILanes<V> where V : unmanaged
    {
        V term = Unsafe.AsRef(in distance).Between<L, V, T>(u, v);
        return typeof(T) == typeof(double) ? L.Add<double>(term, rounder) : term;
    }

    /// <summary>The term of the row that enters less that of the row that leaves. The rounder cancels.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Change<L, V>(in TDistance distance, V* u, V* v, nint uLeaving, nint vLeaving, V rounder)
        where L : struct, ILanes<V> where V : unmanaged =>
        L.Subtract<T>(Term<L, V>(distance, u, v, rounder), Term<L, V>(distance, (V*)((byte*)u + uLeaving), (V*)((byte*)v + vLeaving), rounder));

    /// <summary>Adds one channel of a row to the column sums, while they are still filling.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Enter<L, V>(in Pass<V> pass, V* u, V* v) where L : struct, ILanes<V> where V : unmanaged
    {
        TDistance d = distance;
        V rounder = pass.Rounder;
        for (V* column = pass.Columns, end = column + pass.Halo + pass.Strip; column < end; column++)
        {
            V term = Term<L, V>(d, u, v, rounder);
            *column = L.Add<T>(*column, typeof(T) == typeof(double) ? L.Subtract<double>(term, rounder) : term);
            u += TDistance.Features;
            v += TDistance.Features;
        }
    }

    /// <summary>Rolls the column sums down by one channel of a row.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Roll<L, V>(in Pass<V> pass, V* u, V* v) where L : struct, ILanes<V> where V : unmanaged
    {
        TDistance d = distance;
        V rounder = pass.Rounder;
        nint uLeaving = pass.FirstLeaving, vLeaving = pass.SecondLeaving;
        for (V* column = pass.Columns, end = column + pass.Halo + pass.Strip; column < end; column++)
        {
            *column = L.Add<T>(*column, Change<L, V>(d, u, v, uLeaving, vLeaving, rounder));
            u += TDistance.Features;
            v += TDistance.Features;
        }
    }

    /// <summary>Rolls the last channel, and tries the offset at every pixel of the row: lines 5 to 15 of the algorithm.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Match<L, V, TGoal>(in Pass<V> pass, V* u, V* v) where L : struct, ILanes<V> where V : unmanaged where TGoal : struct
    {
        TDistance d = distance;
        V rounder = pass.Rounder, count = pass.Count, sum = default;
        V place = L.Create(T.CreateTruncating(pass.Place)), placeBefore = L.Subtract<T>(place, L.Create(T.One));
        nint uLeaving = pass.FirstLeaving, vLeaving = pass.SecondLeaving;
        V* column = pass.Columns, oldest = column;
        for (V* end = column + pass.Halo; column < end; column++, u += TDistance.Features, v += TDistance.Features)
        {
            sum = L.Add<T>(sum, *column = L.Add<T>(*column, Change<L, V>(d, u, v, uLeaving, vLeaving, rounder)));
        }

        WindowFacts<V>* first = pass.FirstFacts, second = pass.SecondFacts;
        FitWinner<V>* forward = pass.Forward;
        Winner<V>* reverse = pass.Reverse;
        for (V* end = column + pass.Strip; column < end; column++, oldest++, first++, second++, forward++, reverse++)
        {
            V entering = L.Add<T>(*column, Change<L, V>(d, u, v, uLeaving, vLeaving, rounder));
            *column = entering;
            u += TDistance.Features;
            v += TDistance.Features;

            // The wall also truncates at 0 the costs that rounding made negative.
            V cost = L.Max<T>(TForm.Cost<L, V>(L.Add<T>(sum, entering), count, first, second), second->Wall);
            sum = L.Add<T>(sum, L.Subtract<T>(entering, *oldest));

            V bestCost = forward->Cost, bestPlace = forward->Place, better = L.Less<T>(cost, bestCost);
            forward->Cost = L.Min<T>(cost, bestCost);
            forward->Place = L.Select<T>(better, place, bestPlace);
            if (typeof(TGoal) == typeof(BothWaysWithFit))
            {
                forward->Before = L.Select<T>(L.Less<T>(cost, bestCost), forward->Previous, forward->Before);
                forward->After = L.Select<T>(L.Equal<T>(bestPlace, placeBefore), cost, forward->After);
                forward->Previous = cost;
            }

            if (typeof(TGoal) != typeof(OneWay))
            {
                // Along one row the offsets reach a pixel in the order of the list, so ties need no care.
                cost = L.Max<T>(cost, first->Wall);
                bestCost = reverse->Cost;
                bestPlace = reverse->Place;
                reverse->Cost = L.Min<T>(cost, bestCost);
                reverse->Place = typeof(TGoal) == typeof(BothWaysWithFit)
                    ? L.Select<T>(L.Less<T>(cost, bestCost), place, bestPlace)
                    : L.Select<T>(ReverseWinners<T>.Beats<L, V>(cost, place, bestCost, bestPlace), place, bestPlace);
            }
        }
    }

    /// <summary>All offsets, when the row of the first picture that enters the window is the given one.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Step<L, V>(SweepJob job, Tile tile, TileState<L, V, T> state, int entering) where L : struct, ILanes<V> where V : unmanaged
    {
        int y = entering - job.Window.RadiusY, leaving = entering - job.Window.Height, channels = job.First.Channels.Length, dy = int.MinValue;
        bool filling = y < tile.Pixels.Y, inside = false;
        (StripRows<L, V, T> first, StripRows<L, V, T> second) = (state.First, state.Second);
        V* u = first.Row(entering), secondRow = null;
        WindowFacts<V>* secondFacts = null;
        Winner<V>* reverse = null;
        var pass = new Pass<V>
        {
            Rounder = L.Create(Scale.Rounder),
            Count = L.Create(Scale.RemovesMean ? Scale.Samples : 1),
            Columns = state.Columns,
            Halo = job.Window.Width - 1,
            Strip = state.Strip,
            FirstLeaving = (nint)((byte*)first.Row(leaving) - (byte*)u),
            FirstFacts = first.Facts(y),
            Forward = state.Forward,
        };
        foreach (int place in tile.Places)
        {
            PixelOffset offset = job.Offsets[place];
            if (offset.Dy != dy)
            {
                dy = offset.Dy;
                inside = (uint)(y + dy) < (uint)job.Bounds.Height;
                secondRow = second.Row(entering + dy);
                secondFacts = second.Facts(y + dy);
                reverse = state.Reverse(y + dy);
                pass.SecondLeaving = (nint)((byte*)second.Row(leaving + dy) - (byte*)secondRow);
            }

            nint across = offset.Dx - state.Reach.X;
            pass.Place = place;
            pass.SecondFacts = secondFacts + across;
            pass.Reverse = reverse + across;
            for (int channel = 0; channel < channels; channel++)
            {
                V* a = u + (channel * first.ChannelStride), b = secondRow + (channel * second.ChannelStride) + (across * TDistance.Features);
                if (filling)
                {
                    Enter<L, V>(pass, a, b);
                }
                else if (channel < channels - 1 || !inside)
                {
                    Roll<L, V>(pass, a, b);
                }
                else if (job.Fits)
                {
                    Match<L, V, BothWaysWithFit>(pass, a, b);
                }
                else if (job.Reverse is null)
                {
                    Match<L, V, OneWay>(pass, a, b);
                }
                else
                {
                    Match<L, V, BothWays>(pass, a, b);
                }
            }

            pass.Columns += pass.Halo + pass.Strip;
        }
    }

    private readonly struct OneWay;

    private readonly struct BothWays;

    private readonly struct BothWaysWithFit;

    /// <summary>What the loops need for one row and one offset. The leaving rows are given in bytes from the entering ones.</summary>
    private struct Pass<V>
        where V : unmanaged
    {
        public V Rounder, Count;
        public V* Columns;
        public nint Halo, Strip, FirstLeaving, SecondLeaving;
        public int Place;
        public WindowFacts<V>* FirstFacts, SecondFacts;
        public FitWinner<V>* Forward;
        public Winner<V>* Reverse;
    }

    private readonly struct TileKernel(
        RowMatcher<T, TDistance, TForm> matcher, SweepJob job, Tile tile, ReverseWinners<T>? reverse, CancellationToken cancellation) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var state = new TileState<L, V, T>(job, matcher.Scale, tile);
            (Box pixels, Box reach, int radius) = (tile.Pixels, state.Reach, job.Window.RadiusY);

            // The sums first fill with the window of the row above the tile, so that every row of the tile has one that leaves.
            for (int y = pixels.Y - job.Window.Height; y < pixels.Bottom; y++)
            {
                cancellation.ThrowIfCancellationRequested();
                state.First.ReadThrough(y + radius);
                state.Second.ReadThrough(y + radius + reach.Bottom - 1);
                matcher.Step(job, tile, state, y + radius);
                if (y >= pixels.Y)
                {
                    state.FlushForward(y, tile.Places[^1]);
                    for (int dy = reach.Y; reverse is not null && dy < (y == pixels.Bottom - 1 ? reach.Bottom : reach.Y + 1); dy++)
                    {
                        state.FlushReverse(y + dy, reverse);
                    }
                }
            }
        }
    }
}
