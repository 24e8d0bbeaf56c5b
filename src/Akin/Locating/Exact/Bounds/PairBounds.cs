using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// Bounds for <c>zsad</c> at single positions. If the differences in two blocks of n samples sum to A and B, the blocks cost at least
/// |A - n m| + |B - n m|, which is at least |A - B| whatever the mean m. The template's darkest blocks are paired with its brightest.
/// </summary>
internal sealed unsafe class PairBounds : TileBounds
{
    private const int LeastBlocks = 16;

    private readonly TemplateModel model;
    private readonly SamplePlanes scene;

    // The sum of the block that starts at each sample, for the level at work.
    private readonly Plane<float> sums;

    public PairBounds(TemplateModel model, SamplePlanes scene)
    {
        (this.model, this.scene, sums) = (model, scene, new Plane<float>(scene.Width, scene.Height * scene.Channels));
        Levels = [.. ((int[])[16, 8, 4, 2]).Select(side => new Level(this, side)).Where(level => level.Blocks >= LeastBlocks)];
        Levels = Levels.Length > 0 ? Levels : [new Level(this, 1)];
    }

    public override double ShareOfSweep => 0.3;

    public override void Dispose() => sums.Dispose();

    private readonly record struct Pair(nint Bright, nint Dark, float Contrast);

    private sealed class Level(PairBounds owner, int side) : TileLevel(1)
    {
        private readonly TemplateModel model = owner.model;
        private Pair[] pairs = [];
        private float slack;

        public int Blocks { get; } = owner.model.Channels * Corners(owner.model, side).Count();

        public override bool ServesDescents => false;

        public override float Reach(double limit) => RoundedUp(limit);

        public override void Prepare(TileRuns tiles, Work work)
        {
            (SamplePlanes scene, Plane<float> sums) = (owner.scene, owner.sums);
            (double Sum, nint Offset)[] blocks = [..
                from channel in Enumerable.Range(0, model.Channels)
                from corner in Corners(model, side)
                select (SumOf(channel, corner), (((channel * scene.Height) + corner.Y) * sums.Stride) + corner.X)];
            Array.Sort(blocks);
            pairs = [.. blocks.Zip(blocks[((blocks.Length + 1) / 2)..], (dark, bright) =>
                new Pair(bright.Offset, dark.Offset, (float)(bright.Sum - dark.Sum)))];

            // Up to 256 whole samples sum exactly. A float's sum takes up to side + 4 roundings, and a term three more.
            double magnitude = scene.Bytes is null ? Math.Max(scene.FloatMagnitude, model.Samples.FloatMagnitude) : 0;
            slack = (float)(6e-8 * (side + 12) * magnitude * side * side * blocks.Length);
            int rows = scene.Height - side + 1;
            work.Rows(scene.Width, scene.Channels * rows, (first, end) => Lanes.Run(new Summing(scene, sums, side, first, end)));
        }

        public override void Bound(TileRun run, float reach, float* bounds, float* promises) =>
            Lanes.Run(new Bounding(owner.sums.Row(run.Y) + run.X, run.Alive, pairs, slack, bounds, promises));

        public override double CyclesFor(TileRuns tiles) =>
            Cycles.OfBlockSums((long)owner.sums.Width * owner.sums.Height, side, (long)model.Count) + base.CyclesFor(tiles);

        protected override double CyclesFor(ulong alive) => Cycles.OfPairRun(BitOperations.PopCount(alive), TileRun.Length, Blocks / 2);

        private static IEnumerable<Int3> Corners(TemplateModel model, int side) =>
            new Int3(model.Width - side + 1, model.Height - side + 1, 1).Corners(new Int3(side, side, 1))
                .Where(corner => model.Mask.IsFull || model.Mask.Covers(new Box(corner.X, corner.Y, side, side)));

        [MethodImpl(Jit.Kernel)]
        private double SumOf(int channel, Int3 corner)
        {
            double sum = 0;
            for (int i = 0; i < side * side; i++)
            {
                sum += model.Samples[channel, corner.X + (i % side), corner.Y + (i / side)];
            }

            return sum;
        }
    }

    /// <summary>Sums down the columns, and then doubles the width, reading ahead of what it writes.</summary>
    private readonly struct Summing(SamplePlanes scene, Plane<float> sums, int side, int first, int end) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = scene.Width, stride = scene.Bytes?.Stride ?? scene.Floats!.Stride, n = L.Count<float>();
            for (int line = first; line < end; line++)
            {
                (int channel, int y) = Math.DivRem(line, scene.Height - side + 1);
                float* row = sums.Row((channel * scene.Height) + y), floats = scene.Bytes is null ? scene.FloatRow(channel, y) : null;
                byte* bytes = floats is null ? scene.ByteRow(channel, y) : null;
                for (nint x = 0; x < width; x += n)
                {
                    V sum = default;
                    for (nint at = x, stop = x + (side * stride); at < stop; at += stride)
                    {
                        sum = floats is null ? L.Add<int>(sum, L.LoadBytesAs32(bytes + at)) : L.Add<float>(sum, L.Load(floats + at));
                    }

                    L.Store(floats is null ? L.Int32ToSingle(sum) : sum, row + x);
                }

                for (nint step = 1; step < side; step *= 2)
                {
                    for (nint x = 0; x + (2 * step) <= width; x += n)
                    {
                        L.Store(L.Add<float>(L.Load(row + x), L.Load(row + x + step)), row + x);
                    }
                }
            }
        }
    }

    private readonly struct Bounding(float* corner, ulong alive, Pair[] pairs, float slack, float* bounds, float* promises) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V share = L.Create(Math.Max(0, 1 - (1.2e-7f * (pairs.Length + 4))));
            for (int lane = 0; lane < TileRun.Length; lane += L.Count<float>())
            {
                V sum = default;
                float* at = corner + lane;
                bool isAlive = ((alive >> lane) & ((1UL << L.Count<float>()) - 1)) != 0;
                foreach (ref readonly Pair pair in isAlive ? pairs.AsSpan() : default)
                {
                    V contrast = L.Subtract<float>(L.Load(at + pair.Bright), L.Load(at + pair.Dark));
                    sum = L.Add<float>(sum, L.Abs<float>(L.Subtract<float>(contrast, L.Create(pair.Contrast))));
                }

                L.Store(L.MultiplyAdd<float>(sum, share, L.Create(-slack)), bounds + lane);
                L.Store(sum, promises + lane);
            }
        }
    }
}
