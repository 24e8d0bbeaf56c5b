using Akin.Comparing;
using Akin.Imaging;

namespace Akin.Tests.Comparing;

public class ExplainingTests
{
    private static readonly Picture Page = Scenes.Page(240, 400);

    [Theory]
    [InlineData(20, 400)]
    [InlineData(20, 420)]
    [InlineData(1, 400)]
    [InlineData(150, 550)]
    public void A_banner_is_new_and_the_rest_moved(int rows, int height)
    {
        CompareResult result = PictureComparer.Compare(Page, Page.WithBand(55, rows, height));
        ContentMove move = Assert.Single(result.Moves);
        Assert.Equal((0, rows, new Box(0, 55, 240, rows), (Box?)null), (move.Dx, move.Dy, move.Added, move.Removed));
        Assert.Equal([move.Added.Value], result.Regions);
        Assert.Equal(height == 400 ? Verdict.Different : Verdict.Size, result.Verdict);
        Assert.Contains(
            $"0,55,240,{rows} is new, and the content below it moved down by {rows} pixel", result.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(400)]
    [InlineData(420)]
    public void A_banner_is_gone(int height)
    {
        CompareResult result = PictureComparer.Compare(Page.WithBand(55, 20, height), Page);
        ContentMove move = Assert.Single(result.Moves);
        Assert.Equal((-20, new Box(0, 55, 240, 20)), (move.Dy, move.Removed));

        // In a window of fixed height, the line that comes up from below is a change too.
        Assert.Equal([new Box(0, 55, 240, 2)], result.Regions.Where(region => height == 420 || region.Y < 380));
    }

    [Fact]
    public void A_side_bar_pushes_the_page_right()
    {
        ContentMove move = Assert.Single(PictureComparer.Compare(Page.Transposed(), Page.WithBand(15, 13).Transposed()).Moves);
        Assert.Equal((13, 0, new Box(15, 0, 13, 240)), (move.Dx, move.Dy, move.Added));
    }

    [Fact]
    public void Two_banners_are_two_bands_and_an_edit_below_them_is_still_seen()
    {
        var dot = new Box(5, 350, 3, 3);
        CompareResult result = PictureComparer.Compare(Page, Page.WithBand(215, 30, 430).WithBand(55, 12, 442).With(dot, 0));
        Assert.Equal(
            [(12, new Box(0, 55, 240, 12)), (42, new Box(0, 227, 240, 30))], result.Moves.Select(move => (move.Dy, move.Added.Value)));
        Assert.Equal([new Box(0, 227, 240, 30), new Box(0, 55, 240, 12), dot], result.Regions);
    }

    [Fact]
    public void Rows_that_grow_and_a_wider_margin_are_no_bands()
    {
        Picture Rows(int height, Func<int, int> source) =>
            TestPictures.Paint(240, height, (x, y, c) => Page.At(x, Math.Min(399, source(y)), c), PixelLayout.Rgb);
        Picture taller = Rows(440, y => (y / 22 * 20) + Math.Min(y % 22, 19)), spaced = Rows(420, y => y < 115 ? y : Math.Max(115, y - 20));
        foreach ((Picture first, Picture second) in new[] { (Page, taller), (taller, Page), (Page, spaced), (spaced, Page) })
        {
            IReadOnlyList<ContentMove> moves = PictureComparer.Compare(first, second).Moves;
            Assert.NotEmpty(moves);
            Assert.All(moves, move => Assert.Null(move.Added ?? move.Removed));
            moves = PictureComparer.Compare(first.Transposed(), second.Transposed()).Moves;
            Assert.All(moves, move => Assert.Null(move.Added ?? move.Removed));
        }
    }

    [Fact]
    public void Blocks_that_change_places_are_neither_new_nor_gone()
    {
        static int Source(int y) => y is < 55 or >= 295 ? y : y < 195 ? y + 100 : y - 140;
        Picture swapped = TestPictures.Paint(240, 400, (x, y, c) => Page.At(x, Source(y), c), PixelLayout.Rgb);
        Assert.Equal([(-100, null), (140, null)], PictureComparer.Compare(Page, swapped).Moves.Select(m => (m.Dy, m.Added ?? m.Removed)));
    }

    [Fact]
    public void Rows_that_nearly_repeat_do_not_mislead()
    {
        Picture table = Scenes.Page(400, 400, digitAt: (column, row) => column < 8 ? null : column % 10);
        Assert.Equal(27, Assert.Single(PictureComparer.Compare(table, table.WithBand(15, 27, 427)).Moves).Dy);
    }

    [Fact]
    public void A_column_moves_beside_one_that_stands_still()
    {
        Picture wide = Scenes.Page(700, 300), pushed = wide.WithBand(35, 7);
        var clock = new Box(690, 2, 6, 6);
        Picture actual = TestPictures.Paint(700, 300, (x, y, c) => (x < 300 ? pushed : wide).At(x, y, c), PixelLayout.Rgb).With(clock, 0);
        CompareResult result = PictureComparer.Compare(wide, actual);
        Assert.Equal(7, Assert.Single(result.Moves).Dy);
        Assert.Equal(2, result.Regions.Count);
        Assert.InRange(result.Regions[0].Right, 297, 301);
        Assert.Equal(clock, result.Regions[1]);
    }

    [Fact]
    public void An_element_moves_both_ways_despite_noise()
    {
        var random = new Random(1);
        Picture card = Scenes.Page(120, 80);
        Picture At(int left, int top) => TestPictures.Paint(200, 150, (x, y, _) =>
            (card.Bounds.Contains(new Box(x - left, y - top, 1, 1)) ? card.At(x - left, y - top) : 255) + random.Next(-1, 2));
        CompareResult result = PictureComparer.Compare(At(30, 30), At(25, 33));
        ContentMove move = Assert.Single(result.Moves);
        Assert.EndsWith("moved left by 5 pixels and down by 3 pixels.", move.ToString(), StringComparison.Ordinal);
        Assert.Equal([move.Box], result.Regions);
    }

    [Fact]
    public void Other_text_and_a_taller_bar_are_not_moves()
    {
        Assert.Empty(
            PictureComparer.Compare(Page, Scenes.Page(240, 400, digitAt: (column, row) => ((column * column) + (row * 7)) % 10)).Moves);
        Picture chart = Scenes.Flat(255, 200, 200);
        Assert.Empty(PictureComparer.Compare(chart.With(new Box(90, 80, 20, 100), 0), chart.With(new Box(90, 64, 20, 116), 0)).Moves);
    }

    [Fact]
    public void Regions_are_few_and_cover_everything_with_the_most_visible_first()
    {
        var random = new Random(2);
        HashSet<(int X, int Y)> specks = [.. Enumerable.Range(0, 150).Select(_ => (random.Next(900), random.Next(300)))];
        Picture white = Scenes.Flat(255, 900, 600);
        Box panel = new(500, 500, 60, 60);
        Picture actual = TestPictures.Paint(900, 600, (x, y, _) => specks.Contains((x, y)) ? 0 : 255).With(panel, 100);
        IReadOnlyList<Box> regions = PictureComparer.Compare(white, actual).Regions;
        Assert.InRange(regions.Count, 2, Regions.Most);
        Assert.Equal(panel, regions[0]);
        Assert.All(specks, speck => Assert.Contains(regions, region => region.Contains(new Box(speck.X, speck.Y, 1, 1))));
    }

    [Fact]
    public void Many_scattered_changes_do_not_run_into_one_large_region()
    {
        Box[] card = [new(418, 456, 70, 22), new(840, 178, 19, 19), new(544, 231, 5, 9)];
        Box[] marks = [.. Enumerable.Range(0, 10).SelectMany(
            i => card.Select(box => box with { X = box.X + (i % 2 * 960), Y = box.Y + (i / 2 * 560) }))];
        byte[] pixels = new byte[1920 * 2800];
        foreach ((int x, int y) in marks.SelectMany(Oracles.Points))
        {
            pixels[(y * 1920) + x] = 255;
        }

        Picture black = Picture.FromMemory(new byte[pixels.Length], 1920, 2800, PixelLayout.Gray);
        IReadOnlyList<Box> regions = PictureComparer.Compare(black, Picture.FromMemory(pixels, 1920, 2800, PixelLayout.Gray)).Regions;
        Assert.All(marks, mark => Assert.Contains(regions, region => region.Contains(mark)));
        Assert.InRange(regions.Sum(region => region.Area), 0, pixels.Length / 10);
    }

    [Fact]
    public void In_the_diff_only_changes_are_dark()
    {
        CompareResult result = PictureComparer.Compare(Page, Page.WithBand(55, 20), new() { WithDiff = true });
        double Luma(int x, int y) => (0.3 * result.Diff.At(x, y, 0)) + (0.59 * result.Diff.At(x, y, 1)) + (0.11 * result.Diff.At(x, y, 2));
        Assert.All(Oracles.Points(new Box(0, 55, 240, 20)), p => Assert.InRange(Luma(p.X, p.Y), 0, 125));
        Assert.DoesNotContain(Oracles.Points(Page.Bounds), p => p.Y is < 50 or >= 80 && Luma(p.X, p.Y) < 140);
        Assert.Null(PictureComparer.Compare(Page, Page).Diff);
    }

    [Theory]
    [InlineData(230, 400, 240, 400)]
    [InlineData(200, 410, 240, 410)]
    [InlineData(1, 1, 240, 400)]
    public void Different_sizes_still_have_regions_and_a_diff(int width, int height, int diffWidth, int diffHeight)
    {
        Picture other = Page.WithBand(0, 0, height).Crop(new Box(0, 0, width, height));
        foreach ((Picture expected, Picture actual) in new[] { (Page, other), (other, Page) })
        {
            CompareResult result = PictureComparer.Compare(expected, actual, new() { WithDiff = true });
            Assert.Equal(
                (Verdict.Size, diffWidth, diffHeight, 1), (result.Verdict, result.Diff.Width, result.Diff.Height, result.Similarity));
            Assert.Contains(result.Regions, region => region.Right == 240);
            Assert.Contains($"expected {expected.SizeText}, actual {actual.SizeText}", result.ToString(), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Random_edits_never_throw_and_keep_boxes_in_bounds()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            Picture Cut(Picture picture) =>
                picture.Crop(
                    new Box(random.Next(3) * 9, random.Next(3) * 9, random.Next(2) == 0 ? 200 : random.Next(1, 200), random.Next(1, 380)));
            Picture expected = Cut(Page), actual = Cut(Page.WithBand(random.Next(200), random.Next(-60, 60)));
            CompareResult result =
                PictureComparer.Compare(expected, actual, new() { WithDiff = true, Tolerance = seed % 4, Rectangles = 9 });
            Assert.True(result.Regions.All(result.Diff.Bounds.Contains), $"seed {seed}");
            Assert.True(result.Moves.All(move => actual.Bounds.Contains(move.Box)), $"seed {seed}");
        }
    }
}
