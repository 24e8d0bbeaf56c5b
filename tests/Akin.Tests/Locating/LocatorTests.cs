using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Tests.Locating;

public class LocatorTests
{
    private static readonly Picture Scene = TestPictures.Texture(1, 320, 200, PixelLayout.Rgb);
    private static readonly Picture Template = Scene.Crop(new Box(171, 93, 40, 33));

    [Theory]
    [MemberData(nameof(LocateCase.CostNames), MemberType = typeof(LocateCase))]
    public void Equal_pixels_cost_exactly_zero_and_score_one(string name)
    {
        for (int round = 1; round < 4; round++)
        {
            var test = LocateCase.Draw(name, round, largestTemplate: 2, margin: 1);
            Picture scene = TestPictures.Texture(round, 90, 70, PixelLayout.Bgr, test.Scene.SampleType);
            Location match = Locator.Locate(scene, scene.Crop(new Box(31, 17, 33, 29)), new() { Cost = test.Cost }).Best;
            Assert.Equal((31.0, 17.0, 0.0, 1.0), (match.X, match.Y, match.Cost, match.Score));
        }
    }

    [Theory]
    [InlineData("ncc", 1)]
    [InlineData("ssdnorm", 2)]
    [InlineData("aff", 0)]
    [InlineData("lin", 0)]
    [InlineData("auto", 0)]
    public void Black_on_black_follows_the_papers_rules_and_the_first_tie_wins(string name, double expected)
    {
        Picture black = TestPictures.Paint(300, 200, (_, _, _) => 0);
        var options = new LocateOptions { Cost = LocateCase.Draw(name, 0, 2, 1).Cost, MinScore = 0, All = true };
        Location match = Assert.Single(Locator.Locate(black, black.Crop(new Box(0, 0, 25, 25)), options).Matches);
        Assert.Equal((0.0, 0.0, expected), (match.X, match.Y, match.Cost));
    }

    [Theory]
    [InlineData(SampleType.UInt8)]
    [InlineData(SampleType.UInt16)]
    [InlineData(SampleType.Float32)]
    public void A_custom_loss_that_gives_NaN_is_refused_by_every_job(SampleType type)
    {
        Cost cost = Cost.Custom(r => r < 0.2 ? r : double.NaN);
        Picture first = TestPictures.Texture(1, 90, 70, PixelLayout.Gray, type);
        Picture second = TestPictures.Texture(2, 90, 70, PixelLayout.Gray, type);
        Action[] jobs =
        [
            () => Locator.Locate(first, second.Crop(new Box(0, 0, 20, 20)), new() { Cost = cost }),
            () => Akin.Matching.DenseMatcher.Match(first, second, Akin.Matching.PixelOffset.Within(1), new() { Cost = cost }),
            () => Akin.Motion.BlockMotion.Estimate(first, second, new() { Cost = cost }),
        ];
        Assert.All(jobs, job => Assert.Contains("custom loss is NaN", Assert.Throws<ArgumentException>(job).Message));
    }

    [Fact]
    public void Black_against_white_at_a_large_window_does_not_overflow()
    {
        Picture white = TestPictures.Paint(70_001, 3, (_, _, _) => 255), black = TestPictures.Paint(70_000, 3, (_, _, _) => 0);
        Assert.Equal(210_000 * 255.0 * 255, Locator.Locate(white, black, new() { Cost = Cost.Ssd, MinScore = 0 }).Best.Cost);
        Assert.Equal(210_000 * 255.0, Locator.Locate(white, black, new() { Cost = Cost.Sad, MinScore = 0 }).Best.Cost);
    }

    [Fact]
    public void The_default_refuses_a_greyed_out_copy_and_names_it_as_closest()
    {
        Picture faded = TestPictures.Paint(320, 200, (x, y, c) => 150 + (0.4 * Scene.At(x, y, c)), PixelLayout.Rgb);
        Picture page = TestPictures.Paint(
            320, 200, (x, y, c) => x is >= 171 and < 211 && y is >= 93 and < 126 ? faded.At(x, y, c) : 255, PixelLayout.Rgb);
        LocateResult result = Locator.Locate(page, Template);
        Assert.Empty(result.Matches);
        Assert.Equal((171.0, 93.0), (result.Closest.X, result.Closest.Y));
        Assert.NotNull(Locator.Locate(page, Template, new() { Cost = Cost.Ncc }).Best);
    }

    [Fact]
    public void Alpha_is_the_mask_and_depths_and_channel_orders_meet()
    {
        Picture glyph = TestPictures.Paint(
            40, 33, (x, y, c) => (x + y) % 3 == 0 ? 0 : c == 3 ? 65535 : 257 * Template.At(x, y, 2 - c),
            PixelLayout.Bgra, SampleType.UInt16);
        Location match = Locator.Locate(Scene, glyph).Best;
        Assert.Equal((171.0, 93.0, 0.0), (match.X, match.Y, match.Cost));
    }

    [Fact]
    public void Twelve_bit_data_does_not_match_everything()
    {
        static Picture Dim(int seed, int size) =>
            TestPictures.Paint(size, size, (x, y, _) => 4095 * TestPictures.TextureAt(seed, x, y), type: SampleType.UInt16);
        Assert.Empty(Locator.Locate(Dim(1, 150), Dim(2, 40)).Matches);
    }

    [Fact]
    public void A_region_keeps_the_scenes_coordinates()
    {
        Location match = Locator.Locate(Scene, Template, new() { Region = new Box(171, 90, 40, 50) }).Best;
        Assert.Equal((171.0, 93.0, 191.0, 109.5), (match.X, match.Y, match.CenterX, match.CenterY));
        Assert.Empty(Locator.Locate(Scene, Template, new() { Region = new Box(172, 0, 100, 200), MinScore = 0.99 }).Matches);
    }

    [Fact]
    public void A_scene_in_chunks_loses_no_match_at_their_seams()
    {
        byte[] pixels = new byte[4200 * 4100];
        Picture template = TestPictures.Texture(5, 48, 48), scene = Picture.FromMemory(pixels, 4200, 4100, PixelLayout.Gray);
        (double X, double Y)[] places = [(0, 0), (2047, 300), (2048, 900), (700, 2000), (1000, 2001), (4152, 4052)];
        foreach ((double left, double top) in places)
        {
            for (int y = 0; y < 48; y++)
            {
                template.Row<byte>(y).CopyTo(pixels.AsSpan((int)(((top + y) * 4200) + left)));
            }
        }

        Assert.Equal(places, Locator.Locate(scene, template, new() { All = true }).Matches.Select(match => (match.X, match.Y)));
    }

    [Fact]
    public void Prepared_objects_serve_many_threads_at_once()
    {
        var scene = new PreparedScene(Scene);
        PreparedTemplate[] templates =
            [.. Enumerable.Range(0, 3).Select(i => new PreparedTemplate(Scene.Crop(new Box(50 * i, 20 + i, 30 + i, 30))))];
        Cost[] costs = [Cost.Auto, Cost.Ncc, Cost.Tukey(), Cost.Sad, Cost.Lin];
        Parallel.For(0, 120, new ParallelOptions { MaxDegreeOfParallelism = 8 }, i =>
        {
            var options = new LocateOptions { Cost = costs[i % 5], Gray = i % 7 == 0 };
            Location match = (i % 2 == 0 ? scene.Locate(templates[i % 3], options) : templates[i % 3].LocateIn(Scene, options)).Best;
            Assert.Equal((50.0 * (i % 3), 20.0 + (i % 3)), (match.X, match.Y));
        });
    }

    [Fact]
    public void A_warm_search_allocates_under_64_kilobytes()
    {
        Picture scene = TestPictures.Texture(2, 960, 540), template = scene.Crop(new Box(500, 300, 64, 64));
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Locator.Locate(scene, template, new() { Threads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Other tests share the pool, and may take its blocks between two searches.
        Assert.InRange(Enumerable.Range(0, 10).Min(_ => Allocated()), 0, 64 << 10);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        static void Refused(string naming, Picture scene, Picture template, LocateOptions options = null) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(() => Locator.Locate(scene, template, options)).Message);

        Picture withNaN = TestPictures.Paint(50, 50, (x, y, _) => x == 49 && y == 49 ? double.NaN : 0.5, type: SampleType.Float32);
        Refused("320 x 200", Template, Scene);
        Refused("scene has a NaN", withNaN, Template);
        Refused("template has a NaN", Scene, withNaN);
        Refused("region", Scene, Template, new() { Region = new Box(300, 0, 50, 50) });
        Refused("mask is empty", Scene, Template, new() { Mask = TestPictures.Paint(40, 33, (_, _, _) => 0) });
        Refused("mask is 320 x 200", Scene, Template, new() { Mask = Scene });
        Refused("min-score", Scene, Template, new() { MinScore = double.NaN });
        Refused("overlap", Scene, Template, new() { Overlap = 2 });
        Refused("census", Scene, Template, new() { Cost = Cost.Census });
        Assert.Throws<OperationCanceledException>(() => Locator.Locate(Scene, Template, null, new CancellationToken(canceled: true)));
    }
}
