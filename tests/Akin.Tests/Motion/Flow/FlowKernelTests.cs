using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Motion;

namespace Akin.Tests.Motion.Flow;

[Trait("Kind", "Kernel")]
public unsafe class FlowKernelTests
{
    [Fact]
    public void A_patch_costs_the_sum_of_its_absolute_differences() => Lanes.Run(new Patches());

    [Fact]
    public void A_hole_is_filled_from_its_own_side_of_an_edge()
    {
        using var grid = new MatchGrid(20, 3, cellBits: 0);
        using var trust = new Plane<float>(20, 3);
        using var guide = new ColorGuide([new Plane<byte>(20, 3, border: 1).Clear()], noise: 0);
        for (int i = 0; i < 60; i++)
        {
            (int y, int x) = Math.DivRem(i, 20);
            (grid.Row(y)[x], trust[x, y], guide.Channels[0][x, y]) =
                (new GridMatch(x, 0, 0), x is 0 or 19 ? 1 : 0, (byte)(x < 16 ? 0 : 255));
        }

        using FlowPlanes flow = GeodesicFill.Fill(grid, trust, guide, steps: 1, Work.OneThread);
        Assert.Equal((0, 19), (flow.U[15, 1], flow.U[16, 1]));
    }

    [Fact]
    public void A_hole_continues_the_slope_beside_it()
    {
        using var grid = new MatchGrid(240, 120, cellBits: 2);
        using var trust = new Plane<float>(60, 30);
        using var guide = new ColorGuide([new Plane<byte>(60, 30, border: 1).Clear()], noise: 0);
        for (int i = 0; i < 60 * 30; i++)
        {
            (int y, int x) = Math.DivRem(i, 60);
            (grid.Row(y)[x], trust[x, y]) = x < 40 ? (new GridMatch(x, -y, 0), 1) : (new GridMatch(99, 99, 0), 0);
        }

        using FlowPlanes flow = GeodesicFill.Fill(grid, trust, guide, steps: 1, Work.OneThread);
        Assert.Equal(59, 4 * flow.U[59, 7], tolerance: 0.1);
        Assert.Equal(-7, 4 * flow.V[59, 7], tolerance: 0.1);
    }

    [Fact]
    public void A_patch_that_is_shaped_for_a_turn_is_the_turned_picture_s() => Lanes.Run(new Shapes());

    /// <summary>Kernel tests run at every instruction set. The number is what all of them give; a new algorithm changes it.</summary>
    [Fact]
    public void Every_instruction_set_gives_the_same_bits()
    {
        Picture first = TestPictures.Texture(1, 203, 101, PixelLayout.Rgb);
        Picture second = TestPictures.Paint(
            203, 101, (x, y, c) => first.At(Math.Min(202, x + (x > 90 ? 7 : y / 40)), y, c), PixelLayout.Rgb);
        ulong sum = 0;
        foreach ((float dx, float dy) in OpticalFlow.Estimate(first, second).Flow.Vectors())
        {
            ulong bits = BitConverter.SingleToUInt32Bits(dx + 0) | ((ulong)BitConverter.SingleToUInt32Bits(dy + 0) << 32);
            sum = new SeededRandom(sum ^ bits).Next();
        }

        Assert.Equal(6133994398181686856ul, sum);
    }

    private sealed class Shapes : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (double sin, double cos) = double.SinCosPi(30 / 180.0);
            Picture turned = TestPictures.Paint(45, 45, (x, y, _) => 255 * TestPictures.TextureAt(
                1, 22 + (cos * (x - 22)) + (sin * (y - 22)), 22 + (cos * (y - 22)) - (sin * (x - 22))));
            using var frames = new FlowFrames(FlowScenes.Shifted(45, 45, 0, 0).First, turned, levels: 1, Work.OneThread);
            using var grid = new MatchGrid(45, 45, cellBits: 2);
            using var patches = new CellPatches(
                frames.First.Gradients(0, Work.OneThread), frames.Second.Gradients(0, Work.OneThread), grid);
            var cost = new GradientPatches.Cost<L, V>(patches.From, patches.To);
            cost.Load(22, 22);
            float upright = cost.Of(0, 0, float.PositiveInfinity);
            patches.Shape<L, V>(5, 5, Slopes.Of((float)cos - 1, (float)-sin, (float)sin, (float)cos - 1));
            cost.Load(22, 22, patches.Shaped(5, 5));
            Assert.InRange(cost.Of(0, 0, float.PositiveInfinity), 0, 0.4 * upright);
        }
    }

    private sealed class Patches : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var frames = new FlowFrames(TestPictures.Texture(1, 41, 9), TestPictures.Noise(2, 41, 9), levels: 1, Work.OneThread);
            using Plane<ushort> first = GradientPatches.Describe(frames.First[0], Work.OneThread);
            using Plane<ushort> second = GradientPatches.Describe(frames.Second[0], Work.OneThread);
            var cost = new GradientPatches.Cost<L, V>(first, second);
            for (int i = 0; i < 41 * 9; i++)
            {
                (int x, int y, int toX, int toY) = (i % 41, i / 41, i * 7 % 41, i % 9);
                double gx = frames.First[0][x + 1, y] - frames.First[0][x - 1, y];
                double gy = frames.First[0][x, y + 1] - frames.First[0][x, y - 1];
                Assert.Equal(128 + (127 * gy / Math.Sqrt((gx * gx) + (gy * gy) + 16)), first[x, y] >> 8, tolerance: 0.501);

                cost.Load(x, y);
                int expected = Enumerable.Range(0, 64).Select(k => (X: (k % 8) - 4, Y: (k / 8) - 4))
                    .Select(at => (A: first[x + at.X, y + at.Y], B: second[toX + at.X, toY + at.Y]))
                    .Sum(pair => Math.Abs((pair.A >> 8) - (pair.B >> 8)) + Math.Abs((byte)pair.A - (byte)pair.B));
                Assert.Equal(expected, cost.Of(toX - x, toY - y, float.PositiveInfinity));
            }
        }
    }
}
