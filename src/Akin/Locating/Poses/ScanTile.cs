using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>A block of positions at one level of the scene. Each kind of tile holds the pixels around it in its own form.</summary>
internal abstract unsafe class ScanTile<TPattern> : IDisposable
    where TPattern : ScanPattern
{
    /// <summary>With a neighbour on each side, a row of positions is a whole number of a kernel's steps.</summary>
    public const int Width = 254, Height = 46;

    /// <summary>The most positions in a kernel's step.</summary>
    private const int Overrun = 4 * Lanes.MaxBytes / sizeof(short);

    private const float Unscored = -2;

    private readonly PoseRange range;
    private readonly Box area;
    private readonly Plane<float> scores;

    protected ScanTile(PoseRange range, Box area, ReadOnlySpan<TPattern> patterns)
    {
        (this.range, this.area) = (range, area);
        (int x, int y) = (0, 0);
        foreach (TPattern pattern in patterns)
        {
            (x, y) = (Math.Max(x, (int)pattern.Reach.X + 3), Math.Max(y, (int)pattern.Reach.Y + 3));
        }

        Pixels = new Box(area.X - x, area.Y - y, Lanes.RoundUp(area.Width + 2, Overrun) + (2 * x), area.Height + (2 * y));
        scores = new Plane<float>(area.Width + 2 + Overrun, area.Height + 2);
    }

    /// <summary>The pixels of the level that a kernel may read, which may lie past its edges.</summary>
    protected Box Pixels { get; }

    /// <summary>Scores a pattern at those of the allowed positions that lie in the tile, and adds the local bests to the peaks.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Scan(TPattern pattern, Box allowed, float cut, Peaks peaks)
    {
        Box owned = area.Intersect(allowed);
        if (owned.IsEmpty)
        {
            return;
        }

        Box scored = new Box(owned.X - 1, owned.Y - 1, owned.Width + 2, owned.Height + 2).Intersect(allowed);
        (int left, int top) = (scored.X - owned.X + 1, scored.Y - owned.Y + 1);
        Box whole = range.Outside > 0 ? pattern.PositionsIn(range.Scene, 0) : allowed;
        Score(pattern, new ScanBlock(scored, whole, scores.Row(top) + left, scores.Stride), cut);
        for (int y = 0; y < owned.Height + 2; y++)
        {
            int end = y < top || y >= top + scored.Height ? 0 : left + scored.Width;
            scores.RowSpan(y)[..left].Fill(Unscored);
            scores.RowSpan(y)[end..(owned.Width + 2)].Fill(Unscored);
        }

        Lanes.Run(new PeakFinding(scores, owned, pattern, peaks));
    }

    public virtual void Dispose() => scores.Dispose();

    /// <summary>Where a glance at some of the taps falls below the cut, its result may stand.</summary>
    protected abstract void Score(TPattern pattern, ScanBlock block, float cut);

    /// <summary>Finds the positions that beat their eight neighbours. Of equal ones the topmost, then the leftmost, wins.</summary>
    private readonly struct PeakFinding(Plane<float> scores, Box owned, ScanPattern pattern, Peaks peaks) : IKernel
    {
        /// <summary>The most that a peak is credited for lying between pixels, along each axis.</summary>
        private const float MostRise = 0.04f;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = scores.Stride;
            for (int y = 0; y < owned.Height; y++)
            {
                V least = L.Create(peaks.Floor - (2.01f * MostRise));
                for (int x = 0; x < owned.Width; x += L.Count<float>())
                {
                    float* at = scores.Row(y + 1) + x + 1;
                    V here = L.Load(at);
                    ulong bits = L.MaskBits<float>(L.LessOrEqual<float>(least, here));
                    if (bits == 0)
                    {
                        continue;
                    }

                    bits &= L.MaskBits<float>(
                        L.Less<float>(L.Max<float>(Extremes.GreatestOfThree<L, V>(at - stride), L.Load(at - 1)), here));
                    bits &= L.MaskBits<float>(
                        L.LessOrEqual<float>(L.Max<float>(Extremes.GreatestOfThree<L, V>(at + stride), L.Load(at + 1)), here));
                    for (bits &= (1UL << Math.Min(32, owned.Width - x)) - 1; bits != 0; bits &= bits - 1)
                    {
                        int lane = (int)ulong.TrailingZeroCount(bits);
                        Add(at + lane, stride, owned.X + x + lane, owned.Y + y);
                    }
                }
            }
        }

        /// <summary>The top of the parabola through three scores.</summary>
        [MethodImpl(Jit.Inline)]
        private static (float Shift, float Rise) Vertex(float before, float here, float after)
        {
            float shift = before == Unscored || after == Unscored ? 0 : (after - before) / (2 * (here - before + (here - after)));
            return (shift, Math.Min(MostRise, shift * (after - before) / 4));
        }

        [MethodImpl(Jit.Kernel)]
        private void Add(float* at, nint stride, int x, int y)
        {
            (float Shift, float Rise) across = Vertex(at[-1], at[0], at[1]), down = Vertex(at[-stride], at[0], at[stride]);
            float score = at[0] + across.Rise + down.Rise;
            if (score >= peaks.Floor)
            {
                double size = 1 << pattern.Pose.Level;
                peaks.Add(new Peak(score, (x + 0.5 + pattern.Phase.X + across.Shift) * size,
                    (y + 0.5 + pattern.Phase.Y + down.Shift) * size, pattern.Pose));
            }
        }
    }
}
