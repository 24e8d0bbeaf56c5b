using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>A tile whose pixels are directions. There are none past the edges of the level.</summary>
internal sealed unsafe class ShapeTile : ScanTile<ShapePattern>
{
    private readonly Plane<ushort> pixels;
    private readonly Box level;
    private readonly float leastInside;

    public ShapeTile(Plane<ushort> field, PoseRange range, Box area, ReadOnlySpan<ShapePattern> patterns)
        : base(range, area, patterns)
    {
        (level, leastInside) = (new Box(0, 0, field.Width, field.Height), (float)range.LeastInside);
        pixels = new Plane<ushort>(Pixels.Width, Pixels.Height);
        Box inside = Pixels.Intersect(level);
        for (int y = Pixels.Y; y < Pixels.Bottom; y++)
        {
            Span<ushort> row = pixels.RowSpan(y - Pixels.Y);
            row.Fill(DirectionField.None);
            if (!inside.IsEmpty && y >= inside.Y && y < inside.Bottom)
            {
                field.RowSpan(y).Slice(inside.X, inside.Width).CopyTo(row[(inside.X - Pixels.X)..]);
            }
        }
    }

    public override void Dispose()
    {
        pixels.Dispose();
        base.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    protected override void Score(ShapePattern pattern, ScanBlock block, float cut)
    {
        ushort* first = pixels.Row(block.Positions.Y - Pixels.Y) + (block.Positions.X - Pixels.X);

        // Taps that are cut off add nothing, which a glance would hold against a position.
        bool isCut = !block.IsWhole;
        Lanes.Run(new AgreementKernel(pattern.Taps, isCut ? pattern.Taps.Length : pattern.Glance, cut, first, pixels.Stride, block));
        block.RescoreCut(new ShareInside(pattern.Taps, level, leastInside));
    }

    /// <summary>Judges a pattern by its taps that lie inside, as long as they are enough.</summary>
    private readonly struct ShareInside(ShapePattern.Tap[] taps, Box level, float least) : ICutScore
    {
        [MethodImpl(Jit.Kernel)]
        public V At<L, V>(int x, int y, V uncut) where L : struct, ILanes<V> where V : unmanaged
        {
            V inside = default;
            float all = 0;
            foreach (ShapePattern.Tap tap in taps)
            {
                V worth = L.Create((uint)(y + tap.Y) < (uint)level.Height ? tap.Worth : 0);
                inside = L.Add<float>(inside, L.And(worth, ScanBlock.InColumns<L, V>(x + tap.X, level)));
                all += tap.Worth;
            }

            return L.Divide<float>(L.Multiply<float>(uncut, L.Create(all)), L.Max<float>(inside, L.Create(least * all)));
        }
    }
}
