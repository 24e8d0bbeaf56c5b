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

        GeodesicFill.Fill(grid, trust, guide, Work.OneThread);
        Assert.Equal((0, 19), (grid.Row(1)[15].Dx, grid.Row(1)[16].Dx));
    }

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

        Assert.Equal(7598531209157835528ul, sum);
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
                Assert.Equal(128 + (127 * gy / Math.Sqrt((gx * gx) + (gy * gy) + 64)), first[x, y] >> 8, tolerance: 0.501);

                cost.Load(x, y);
                int expected = Enumerable.Range(0, 64).Select(k => (X: (k % 8) - 4, Y: (k / 8) - 4))
                    .Select(at => (A: first[x + at.X, y + at.Y], B: second[toX + at.X, toY + at.Y]))
                    .Sum(pair => Math.Abs((pair.A >> 8) - (pair.B >> 8)) + Math.Abs((byte)pair.A - (byte)pair.B));
                Assert.Equal(expected, cost.Of(toX - x, toY - y, float.PositiveInfinity));
            }
        }
    }
}
