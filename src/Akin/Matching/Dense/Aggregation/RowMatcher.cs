using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Algorithm 3 of Facciolo et al., with rolling sums in place of the integral image and the rows outermost, so that no cost volume and
/// no table is stored. This walks the tiles, rows and offsets, and <see cref="OffsetLoops{L, V, T, TDistance, TForm}"/> the pixels.
/// </summary>
internal sealed unsafe class RowMatcher<T, TDistance, TForm>(TDistance distance) : WindowCost
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TDistance : struct, IPixelDistance
    where TForm : struct, IWindowForm
{
    private readonly TDistance distance = distance;

    public override long TileWidth(int offsets, WindowSize window) => Tiling.CachedWidth(offsets, window, sizeof(T));

    public override void Aggregate(AggregationJob job, Work work) =>
        EachTile<T>(job, work, (tile, reverse) => Lanes.Run(new TileKernel(this, job, tile, reverse, work.Cancellation)));

    /// <summary>All offsets, when the row of the first picture that enters the window is the given one.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Step<L, V>(AggregationJob job, Tile tile, TileState<L, V, T> state, int entering)
        where L : struct, ILanes<V> where V : unmanaged
    {
        int y = entering - job.Window.RadiusY, leaving = entering - job.Window.Height, channels = job.First.Channels.Length;
        int dy = int.MinValue;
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
            Forward = state.Winners.Forward,
        };
        for (int i = 0; i < tile.Places.Length; i += pass.Offsets)
        {
            PixelOffset offset = job.Offsets[tile.Places[i]];
            if (offset.Dy != dy)
            {
                dy = offset.Dy;
                inside = (uint)(y + dy) < (uint)job.Bounds.Height;
                secondRow = second.Row(entering + dy);
                secondFacts = second.Facts(y + dy);
                reverse = state.Winners.Reverse(y + dy);
                pass.SecondLeaving = (nint)((byte*)second.Row(leaving + dy) - (byte*)secondRow);
            }

            nint across = offset.Dx - tile.Reach.X;
            pass.Place = tile.Places[i];
            pass.Offsets = tile.Step < 0 && i + Four.Offsets <= tile.Places.Length ? Four.Offsets : 1;
            pass.SecondFacts = secondFacts + across;
            pass.Reverse = reverse + across;
            for (int channel = 0; channel < channels; channel++)
            {
                V* a = u + (channel * first.ChannelStride);
                V* b = secondRow + (channel * second.ChannelStride) + (across * TDistance.Features);
                if (filling)
                {
                    OffsetLoops<L, V, T, TDistance, TForm>.Enter(distance, pass, a, b);
                }
                else if (channel < channels - 1 || !inside)
                {
                    OffsetLoops<L, V, T, TDistance, TForm>.Roll(distance, pass, a, b);
                }
                else if (pass.Offsets == 1)
                {
                    Match<L, V, One>(job, pass, a, b);
                }
                else
                {
                    Match<L, V, Four>(job, pass, a, b);
                }
            }

            pass.Columns += (pass.Halo + pass.Strip) * pass.Offsets;
        }
    }

    [MethodImpl(Jit.Inline)]
    private void Match<L, V, TRun>(AggregationJob job, in Pass<V> pass, V* u, V* v)
        where L : struct, ILanes<V> where V : unmanaged where TRun : struct, IOffsetRun
    {
        if (job.Fits)
        {
            OffsetLoops<L, V, T, TDistance, TForm>.Match<BothWaysWithFit, TRun>(distance, pass, u, v);
        }
        else if (job.Reverse is null)
        {
            OffsetLoops<L, V, T, TDistance, TForm>.Match<OneWay, TRun>(distance, pass, u, v);
        }
        else
        {
            OffsetLoops<L, V, T, TDistance, TForm>.Match<BothWays, TRun>(distance, pass, u, v);
        }
    }

    private readonly struct TileKernel(
        RowMatcher<T, TDistance, TForm> matcher, AggregationJob job, Tile tile, ReverseWinners<T>? reverse, CancellationToken cancellation)
        : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var state = new TileState<L, V, T>(job, matcher.Scale, tile, reverse);
            (Box pixels, Box reach, int radius) = (tile.Pixels, tile.Reach, job.Window.RadiusY);

            // The sums first fill with the window of the row above the tile, so that every row of the tile has one that leaves.
            for (int y = pixels.Y - job.Window.Height; y < pixels.Bottom; y++)
            {
                cancellation.ThrowIfCancellationRequested();
                state.First.ReadThrough(y + radius);
                state.Second.ReadThrough(y + radius + reach.Bottom - 1);
                matcher.Step(job, tile, state, y + radius);
                if (y >= pixels.Y)
                {
                    state.Winners.Flush(y);
                }
            }
        }
    }
}
