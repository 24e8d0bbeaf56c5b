using Akin.Comparing;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;

namespace Akin.Tests.Files;

public sealed class ScreenWatcherTests : IDisposable
{
    private static readonly Picture Icon = TestPictures.Texture(7, 32, 24, PixelLayout.Rgb), Empty = Screen(null);

    private readonly TempFolder folder = new();
    private readonly HastyClock clock = new();
    private int captures;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_picture_is_found_when_it_comes_even_in_memory_that_is_used_again()
    {
        Picture screen = Screen(null);
        Location at = await Watch(n => n == 9 ? Paste(screen, Icon, 200, 100) : screen).WaitForAsync(Icon);
        Assert.Equal((200, 100, 10), (at.X, at.Y, captures));
    }

    [Fact]
    public async Task An_unchanged_screen_is_not_searched_again()
    {
        byte[] file = Png(Empty);
        var files = new ScreenWatcher(() => (byte[])[.. file]) { TimeProvider = clock, TimeoutFolder = null };
        await Assert.ThrowsAsync<PictureTimeoutException>(() => files.WaitForAsync(Icon));
        foreach (Capture capture in (Capture[])[new(null, file), new(Empty, null)])
        {
            var shots = new RecentShots();
            Assert.Equal([true, false, false], Enumerable.Range(0, 3).Select(n => shots.Take(capture, atAGlance: n == 1)));
        }
    }

    [Fact]
    public void Any_one_pixel_shows_within_a_round_of_glances_and_at_once_when_all_is_read()
    {
        for (int y = 0; y < Empty.Height; y += 7)
        {
            var changed = new Capture(Paste(Screen(null), TestPictures.Paint(1, 1, (_, _, _) => 0, PixelLayout.Rgb), 399, y), null);
            var shots = new RecentShots();
            shots.Take(new(Empty, null), false);
            Assert.Single(Enumerable.Range(0, RecentShots.GlanceStep), _ => shots.Take(changed, atAGlance: true));
            Assert.True(shots.Take(new(Empty, null), atAGlance: false));
        }
    }

    [Fact]
    public async Task A_thin_picture_that_comes_with_the_last_capture_is_not_missed()
    {
        Picture line = TestPictures.Noise(1, 60, 1, PixelLayout.Rgb);
        for (int y = 0; y < RecentShots.GlanceStep; y++)
        {
            (Picture late, captures) = (Paste(Screen(null), line, 5, y), 0);
            Assert.Equal(y, (await Watch(n => n < 20 ? Empty : late).WaitForAsync(line)).Y);
        }
    }

    [Fact]
    public void A_screen_that_keeps_changing_takes_two_copies_and_no_more()
    {
        var shots = new RecentShots();
        Picture[] screens = [Empty, Screen(10), Screen(90)];
        Assert.Equal(2, Enumerable.Range(0, 30).Select(n => shots.Take(new(screens[n % 3], null), true) ? shots.Latest.Picture : null)
            .Distinct().Count());
    }

    [Fact]
    public async Task A_moving_picture_is_awaited_until_it_stops()
    {
        Assert.Equal(150, (await Watch(n => Screen(Math.Min(n, 5) * 30)).WaitUntilStillAsync(Icon)).X);
        var error = await Assert.ThrowsAsync<PictureTimeoutException>(() => Watch(n => Screen(n % 2 * 30)).WaitUntilStillAsync(Icon));
        Assert.Contains("to stay in one place", error.Message);
    }

    [Fact]
    public async Task A_flicker_is_not_gone()
    {
        await Watch(n => n is 0 or 2 or >= 5 ? Empty : Screen(40)).WaitUntilGoneAsync(Icon);
        Assert.Equal(7, captures);
        var error = await Assert.ThrowsAsync<PictureTimeoutException>(() => Watch(_ => Screen(40)).WaitUntilGoneAsync(Icon));
        Assert.Contains("to vanish", error.Message);
        Assert.Equal(40, error.Diagnosis.Result.Best.X);
    }

    [Fact]
    public async Task A_time_out_says_why_and_leaves_the_last_capture_with_the_miss_drawn()
    {
        Picture screen = PictureFile.Read(Checkout.PathOf("samples/screen.png")).Crop(new Box(690, 420, 110, 100));
        var error = await Assert.ThrowsAsync<PictureTimeoutException>(() => Watch(_ => screen).WaitForAsync("../../../samples/icon.png"));
        Assert.StartsWith("Waited 1 s (21 captures) for '../../../samples/icon.png' to appear.", error.Message);
        Assert.Equal(MissCause.AnotherScale, error.Diagnosis.Cause);
        Assert.All([error.Diagnosis.ToString(), error.ShotPath, error.DrawingPath], part => Assert.Contains(part, error.Message));
        Assert.Equal(Verdict.Same, Baseline.Compare(screen, error.ShotPath, new() { Tolerance = 0 }).Verdict);
        Assert.Equal(Verdict.Different, Baseline.Compare(screen, error.DrawingPath).Verdict);
    }

    [Fact]
    public async Task A_display_scale_finds_both_sizes_but_none_between_and_answers_in_its_units()
    {
        static Picture Drawn(double scale) => TestPictures.Paint(
            (int)(40 * scale), (int)(40 * scale), (x, y, c) => 255 * TestPictures.TextureAt(c, (x + 0.5) / scale, (y + 0.5) / scale),
            PixelLayout.Rgb);
        ScreenWatcher Showing(double scale) => new(() => Paste(Screen(null), Drawn(scale), 100, 60)) { DisplayScale = 2 };
        foreach (double captured in (double[])[1, 2])
        {
            Location at = (await Showing(2).LocateAsync(Drawn(captured), new() { Region = new Box(45, 25, 50, 50) })).Best;
            Assert.Equal((50, 30, 40), (Math.Round(at.X), Math.Round(at.Y), Math.Round(at.Width)));
        }

        Assert.Null((await Showing(1.5).LocateAsync(Drawn(1))).Best);
    }

    [Fact]
    public async Task A_template_under_another_colour_profile_is_found()
    {
        Picture wide = new ColorConversion(ColorSpace.Srgb, IccProfile.Parse(Profiles.DisplayP3)).Apply(Icon, Akin.Compute.Work.OneThread);
        string path = folder.Save("icon.png", Containers.With(Png(wide), Profiles.Chunk(Profiles.DisplayP3)));
        var screen = new ScreenWatcher(() => Png(Screen(70)));
        Location converted = (await screen.LocateAsync(path, new() { Cost = Costs.Cost.Sad })).Best;
        Assert.Equal((70, 0), (converted.X, converted.Cost));
    }

    [Fact]
    public async Task A_screen_may_grow_to_hold_the_picture_but_one_too_small_proves_nothing()
    {
        Picture tiny = Empty.Crop(new Box(0, 0, 9, 9));
        Assert.Equal(5, (await Watch(n => n < 3 ? tiny : Screen(5)).WaitForAsync(Icon)).X);
        Assert.Contains("does not fit", (await Assert.ThrowsAsync<ArgumentException>(() => Watch(_ => tiny).WaitForAsync(Icon))).Message);
        await Assert.ThrowsAsync<ArgumentException>(() => Watch(_ => tiny).WaitUntilGoneAsync(Icon));
    }

    [Fact]
    public async Task A_bad_capture_or_a_cancelled_wait_is_named_and_leaves_no_file()
    {
        Func<ScreenWatcher, CancellationToken, Task>[] waits =
        [
            (screen, token) => screen.WaitForAsync(Icon, null, token),
            (screen, token) => screen.CheckAsync(folder["a.png"], null, true, token),
        ];
        foreach (Func<ScreenWatcher, CancellationToken, Task> wait in waits)
        {
            using var cancel = new CancellationTokenSource();
            Picture Cancelling()
            {
                cancel.Cancel();
                return Empty;
            }

            var hanging = new ScreenWatcher(_ => new TaskCompletionSource<byte[]>().Task) { TimeProvider = clock };
            await Assert.ThrowsAsync<FormatException>(() => wait(Watch(_ => throw new FormatException()), default));
            await Assert.ThrowsAsync<InvalidOperationException>(() => wait(Watch(_ => null), default));
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => wait(Watch(_ => Cancelling()), cancel.Token));
            Assert.Contains("did not return", (await Assert.ThrowsAsync<TimeoutException>(() => wait(hanging, default))).Message);
            var broken = await Assert.ThrowsAsync<InvalidDataException>(() => wait(new(() => [1, 2]), default));
            Assert.Contains("the capture", broken.Message);
        }

        var missing = await Assert.ThrowsAsync<FileNotFoundException>(() => Watch(_ => Empty).WaitForAsync("no.png"));
        Assert.Contains("no.png", missing.Message);
        Assert.Throws<ArgumentException>(() => new ScreenWatcher(() => Empty) { Timeout = TimeSpan.FromSeconds(-1) });
        Assert.Empty(folder.Names);
    }

    [Fact]
    public async Task A_screen_that_is_still_loading_is_neither_failed_nor_kept()
    {
        string path = folder["home.png"];
        Task Check(bool update)
        {
            captures = 0;
            return Watch(n => n < 8 ? Empty : Screen(20), seconds: 5).CheckAsync(path, update: update);
        }

        Assert.StartsWith("There is no baseline", (await Assert.ThrowsAsync<BaselineException>(() => Check(update: false))).Message);
        Assert.Equal(8 + 21, captures);
        await Check(update: true);
        await Check(update: true);
        await Check(update: false);
        Assert.Equal((10, Verdict.Same), (captures, Baseline.Compare(Screen(20), path).Verdict));
        Assert.Equal(["home.png"], folder.Names);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task A_screen_that_blinks_fails_unless_that_part_is_ignored(int phase)
    {
        string path = folder.Save("home.png", Empty);
        ScreenWatcher blinking = Watch(n => n % 2 == phase ? Empty : Screen(20));
        var error = await Assert.ThrowsAsync<BaselineException>(() => blinking.CheckAsync(path, update: true));
        Assert.StartsWith("The screen kept changing", error.Message);
        Assert.Equal((Verdict.Different, Verdict.Same), (error.Result.Verdict, Baseline.Compare(Empty, path).Verdict));
        Assert.Equal(["home.actual.png", "home.diff.png", "home.png"], folder.Names);
        await blinking.CheckAsync(path, new() { Ignore = [new Box(20, 50, 32, 24)] }, update: false);
    }

    private static Picture Screen(int? iconAt)
    {
        Picture screen = TestPictures.Paint(400, 200, (_, _, _) => 240, PixelLayout.Rgb);
        return iconAt is { } x ? Paste(screen, Icon, x, 50) : screen;
    }

    private static Picture Paste(Picture screen, Picture part, int left, int top)
    {
        for (int y = 0; y < part.Height; y++)
        {
            part.RowBytes(y).CopyTo(screen.RowBytes(top + y)[(3 * left)..]);
        }

        return screen;
    }

    private static byte[] Png(Picture picture) => Seeds.Written(stream => PictureFile.Write(stream, picture, "png"));

    private ScreenWatcher Watch(Func<int, Picture> nth, double seconds = 1) =>
        new(() => nth(captures++)) { TimeProvider = clock, Timeout = TimeSpan.FromSeconds(seconds), TimeoutFolder = folder.Root };

    /// <summary>Jumps to the end of each pause.</summary>
    private sealed class HastyClock : TimeProvider
    {
        private long ticks;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => ticks;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            ticks += dueTime.Ticks;
            return System.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
