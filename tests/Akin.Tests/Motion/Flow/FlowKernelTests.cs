using Akin.Compute;
using Akin.Imaging;
using Akin.Motion;

namespace Akin.Tests.Motion.Flow;

[Trait("Kind", "Kernel")]
public unsafe class FlowKernelTests
{
    [Fact]
    public void The_warp_equals_plain_bicubic_interpolation() => Lanes.Run(new Warps());

    [Fact]
    public void A_patch_costs_the_sum_of_its_absolute_differences() => Lanes.Run(new Patches());

    [Fact]
    public void The_guided_median_is_the_weighted_median_to_within_its_last_span()
    {
        var random = new Random(1);
        using var flow = new FlowPlanes(37, 70);
        using var guide = new Plane<uint>(37, 70);
        for (int i = 0; i < 37 * 70; i++)
        {
            (flow.U[i % 37, i / 37], flow.V[i % 37, i / 37]) = (random.NextSingle() * 1600, random.NextSingle() * 1600);
            guide[i % 37, i / 37] = (uint)(random.Next(20) * 0x10101);
        }

        using FlowPlanes filtered = GuidedMedian.Filter(flow, guide, spacing: 3, Work.AllCores);
        for (int i = 0; i < 2 * 37 * 70; i++)
        {
            (int x, int y, bool isU) = (i / 2 % 37, i / 2 / 37, i % 2 == 0);
            var samples = Enumerable.Range(0, 25)
                .Select(k => (X: Math.Clamp(x + (3 * ((k % 5) - 2)), 0, 36), Y: Math.Clamp(y + (3 * ((k / 5) - 2)), 0, 69)))
                .Select(at => (Value: (isU ? flow.U : flow.V)[at.X, at.Y], Change: 3.0 * ((byte)guide[at.X, at.Y] - (byte)guide[x, y])))
                .Select(sample => (sample.Value, Weight: 144 / (144 + (sample.Change * sample.Change))))
                .OrderBy(sample => sample.Value).ToArray();
            double left = samples.Sum(sample => sample.Weight) / 2;
            float median = samples.First(sample => (left -= sample.Weight) <= 0).Value;
            Assert.Equal(median, (isU ? filtered.U : filtered.V)[x, y], tolerance: 1600f / 16);
        }
    }

    [Fact]
    public void The_tile_solver_ends_at_the_least_of_the_plain_energy() => Lanes.Run(new Tiles());

    [Fact]
    public void A_hole_is_filled_from_its_own_side_of_an_edge()
    {
        using var grid = new MatchGrid(20, 3, cellBits: 0);
        using var trust = new Plane<float>(20, 3);
        using Plane<uint> guide = new Plane<uint>(20, 3, border: 1).Clear();
        for (int i = 0; i < 60; i++)
        {
            (int y, int x) = Math.DivRem(i, 20);
            (grid.Row(y)[x], trust[x, y], guide[x, y]) = (new GridMatch(x, 0, 0), x is 0 or 19 ? 1 : 0, x < 16 ? 0u : 0xFFFFFF);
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

        Assert.Equal(4962786507660837761ul, sum);
    }

    private sealed class Warps : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(2);
            for (int width = 1; width < 50; width++)
            {
                Picture noise = TestPictures.Noise(width, width, 6);
                using Plane<float> source = Planes.From<float>(noise, Channel.Luma, Work.OneThread, border: 2);
                int left = random.Next(width), count = width - left, y = random.Next(6);
                using Scratch<float> u = new(count), v = new(count), samples = new(count), inside = new(count);
                for (int i = 0; i < count; i++)
                {
                    (u[i], v[i]) = ((random.NextSingle() - 0.5f) * width, (random.NextSingle() - 0.5f) * (width % 9));
                }

                FlowWarp.Row<L, V>(source, left, y, count, u.Pointer, v.Pointer, samples.Pointer, inside.Pointer);
                for (int i = 0; i < count; i++)
                {
                    double wantedX = left + i + (double)u[i], wantedY = y + (double)v[i];
                    double atX = Math.Clamp(wantedX, 0, width - 1), atY = Math.Clamp(wantedY, 0, 5);
                    double expected = Enumerable.Range(0, 16).Select(k => (X: (int)atX - 1 + (k % 4), Y: (int)atY - 1 + (k / 4)))
                        .Sum(tap => source[tap.X, tap.Y] * CatmullRom(Math.Abs(tap.X - atX)) * CatmullRom(Math.Abs(tap.Y - atY)));
                    Assert.Equal(expected, samples[i], tolerance: 1e-5);
                    Assert.Equal(atX == wantedX && atY == wantedY ? 1 : 0, inside[i]);
                }
            }
        }

        private static double CatmullRom(double t) => t < 1 ? 1 + (t * t * ((1.5 * t) - 2.5)) : -0.5 * (t - 1) * (t - 2) * (t - 2);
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

    private sealed class Tiles : IKernel
    {
        private const int Width = 35, Height = 4, Fields = 15;

        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            var random = new Random(3);
            using var tile = new RefinementTile(Width, Height);
            using var row = new Scratch<float>(tile.PaddedWidth);
            double[,,] values = new double[Fields, Height + 1, Width + 1];
            for (int i = 0; i < Fields * Height; i++)
            {
                (int field, int y) = Math.DivRem(i, Height);
                row.Clear();
                for (int x = 0; x < (field == 4 ? Width - 1 : field == 5 && y == Height - 1 ? 0 : Width); x++)
                {
                    values[field, y, x] = row[x] = field is 4 or 5 ? random.NextSingle() / 4 : random.NextSingle() - 0.5f;
                }

                tile.Split<L, V>(row.Pointer, y, field * RefinementTile.Field);
            }

            for (int iteration = 0; iteration < 2000; iteration++)
            {
                if (iteration % 10 == 0)
                {
                    tile.Reweigh<L, V>();
                }

                tile.Relax<L, V>();
            }

            for (int i = 0; i < 2 * Height; i++)
            {
                tile.Join<L, V>(i / 2, i % 2 * RefinementTile.Field, row.Pointer);
                for (int x = 0; x < Width; x++)
                {
                    values[i % 2, i / 2, x] = row[x];
                }
            }

            double least = Energy(values);
            for (int i = 0; i < 4 * Width * Height; i++)
            {
                ref double component = ref values[i % 2, i / 4 / Width, i / 4 % Width];
                double nudge = i % 4 < 2 ? 0.005 : -0.005;
                component += nudge;
                Assert.True(Energy(values) > least);
                component -= nudge;
            }
        }

        private static double Energy(double[,,] values)
        {
            double sum = 0;
            for (int i = 0; i < Width * Height; i++)
            {
                (int y, int x) = Math.DivRem(i, Width);
                double u = values[0, y, x], v = values[1, y, x];
                double Residual(int field) => (values[field, y, x] * u) + (values[field + 1, y, x] * v) + values[field + 2, y, x];
                static double Robust(double a, double b, double epsilon) => Math.Sqrt((a * a) + (b * b) + (epsilon * epsilon));
                sum += (0.2 * Robust(Residual(6), 0, 0.1)) + Robust(Residual(9), Residual(12), 0.1);
                sum += values[4, y, x] * Robust(values[0, y, x + 1] - u, values[1, y, x + 1] - v, 0.02);
                sum += values[5, y, x] * Robust(values[0, y + 1, x] - u, values[1, y + 1, x] - v, 0.02);
            }

            return sum;
        }
    }
}
