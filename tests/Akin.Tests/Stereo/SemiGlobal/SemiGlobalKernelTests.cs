using System.Numerics;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.Tests.Stereo.SemiGlobal;

[Trait("Kind", "Kernel")]
public sealed unsafe class SemiGlobalKernelTests
{
    [Theory]
    [InlineData(3, -2, 2, false)]
    [InlineData(70, -69, 69, false)]
    [InlineData(150, 90, 149, false)]
    [InlineData(150, -20, 90, true)]
    public void Costs_are_hamming_distance_and_clipped_gradient_difference(int width, int min, int max, bool barred)
    {
        Picture left = TestPictures.Noise(1, width, 3, PixelLayout.Rgb), right = TestPictures.Texture(2, width, 3, PixelLayout.Bgra);
        left = barred ? TestPictures.Paint(width, 3, (x, _, _) => x > 100 ? 90 : (200 * (x / 6 % 2)) + (x % 5), PixelLayout.Rgb) : left;
        var survey = PairSurvey.Of(left, right, Work.OneThread);
        using var problem = CensusProblem.Of(left, right, survey, new(min, max), pairedRows: true, Work.OneThread);
        Assert.Equal(barred, problem.Floors.RowSpan(1).Contains(UprightStripes.Barred));
        using var cells = new Scratch<byte>(64 * problem.Labels);
        for (int x = 0; x < width; x++)
        {
            problem.Costs(x / 64 * 64, 1, cells.Pointer);
            Assert.Equal(
                Enumerable.Range(min, problem.Labels).Select(d => (uint)(x - d) < width
                    ? Math.Max(Cost(x, x - d), problem.Floors[x, 1]) : Math.Max(CensusProblem.OutsideCost, problem.Floors[x, 1] + 4)),
                Enumerable.Range(0, problem.Labels).Select(k => (int)cells[(k * 64) + (x % 64)]));
        }

        int Cost(int own, int other)
        {
            int apart = Math.Abs(problem.Left.Gradient[own, 1] - problem.Right.Gradient[other, 1]);
            return problem.Floors[own, 1] == UprightStripes.Barred ? 16 + Math.Clamp(apart - problem.Tolerance, 0, 16) : Math.Min(apart, 8)
                + problem.Left.Census.Zip(problem.Right.Census, (a, b) => BitOperations.PopCount((uint)(a[own, 1] ^ b[other, 1]))).Sum();
        }
    }

    [Fact]
    public void Local_planes_recover_two_noisy_slanted_surfaces_up_to_their_edges()
    {
        static float Truth(int x, int y) => x < 85 ? 10 + (0.1f * x) + (0.2f * y) : 70 - (0.15f * x);
        var random = new Random(4);
        using ColorGuide guide = ColorGuide.Allocate(163, 80, 1, noise: 0);
        new Stretch(0, 255).Read(TestPictures.Paint(163, 80, (x, _, _) => x < 85 ? 60 : 160), 1, null, guide.Channels, Work.OneThread);
        using Plane<byte> holes = Filled(163, 80, (_, _) => (byte)0);
        using Plane<float> map = Filled(163, 80, (x, y) => random.Next(20) == 0 ? 0 : Truth(x, y) + random.NextSingle() - 0.5f);
        using Plane<float> fitted = LocalPlanes.Fit(map, holes, guide, Work.AllCores);
        Assert.InRange(fitted.ToPicture().Share((x, y, d) => Math.Abs(d - Truth(x, y)) < 0.3), 0.97, 1);
    }

    [Theory]
    [InlineData(3.3)]
    [InlineData(2.6)]
    public void Polish_moves_whole_disparities_to_the_true_shift(double shift)
    {
        (Picture a, Picture b) = Pairs.Slope(93, 40, shift);
        using var problem = CensusProblem.Of(a, b, PairSurvey.Of(a, b, Work.OneThread), new(0, 9), pairedRows: false, Work.OneThread);
        using Plane<float> map = Filled(93, 40, (_, _) => 3f), polished = Filled(93, 40, (_, _) => float.NaN);
        using Plane<byte> holes = Filled(93, 40, (x, _) => (byte)(x > 80 ? 1 : 0));
        LucasKanade.Apply(map, (0, 9), holes, (problem.Left.Gradient, problem.Right.Gradient), polished, Work.AllCores);
        Assert.InRange(polished.ToPicture().Crop(new Box(6, 0, 70, 40)).Share((_, _, d) => Math.Abs(d - shift) < 0.15), 0.85, 1);
        Assert.Equal(1, polished.ToPicture().Crop(new Box(83, 0, 10, 40)).Share((_, _, d) => d == 3));
    }

    [Fact]
    public void Color_transfer_follows_a_change_of_lighting()
    {
        static int Scene(int x, int y) => 60 + (int)(100 * TestPictures.TextureAt(1, x, y));
        using Plane<byte> left = Filled(120, 40, (x, y) => (byte)Scene(x, y)), holes = Filled(120, 40, (x, _) => (byte)(x < 3 ? 1 : 0));
        using Plane<byte> right = Filled(120, 40, (x, y) => (byte)(Scene(x + 3, y) + (x / 4) - 20));
        using Plane<float> map = Filled(120, 40, (_, _) => 3f);
        using Plane<byte> painted = ColorTransfer.Apply(left, right, map, holes, Work.AllCores);
        Assert.Equal(1, painted.ToPicture().Share((x, y, level) => x is < 24 or > 90 || Math.Abs(level - right[x - 3, y]) <= 1));
    }

    [Theory]
    [InlineData(StereoMethod.SemiGlobal, 576780105u)]
    [InlineData(StereoMethod.Best, 3061281414u)]
    public void Every_instruction_set_and_thread_count_gives_the_same_bytes(StereoMethod method, uint checksum)
    {
        var random = new SeededRandom(7);
        (Picture left, Picture right) = Pairs.Square(PixelLayout.Rgb);
        Picture noisy = TestPictures.Paint(160, 80, (x, y, c) => right.At(x, y, c) + random.Below(9), PixelLayout.Rgb);
        foreach (int threads in (int[])[1, 5])
        {
            StereoResult result = StereoMatcher.Match(left, noisy, new() { Method = method, Threads = threads, Range = new(-2, 17) });
            Assert.Equal(checksum, Checksum.Of(result.Disparity));
        }
    }

    private static Plane<T> Filled<T>(int width, int height, Func<int, int, T> value)
        where T : unmanaged
    {
        var plane = new Plane<T>(width, height, border: 4);
        for (int i = 0; i < width * height; i++)
        {
            plane[i % width, i / width] = value(i % width, i / width);
        }

        return plane;
    }
}
