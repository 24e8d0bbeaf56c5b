using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;
using Akin.Playwright;
using Microsoft.Playwright;

namespace BrowserTests;

public sealed class ScreenshotTests(Site site) : IDisposable
{
    private const string Shop = "<h1>Shop</h1><p id=total>Total: 15</p>";

    private static readonly ScreenshotAssertOptions Checking = new() { Timeout = Site.Patience, Update = false };
    private static readonly ScreenshotAssertOptions Updating = Checking with { Update = true };
    private static readonly ScreenshotAssertOptions Failing = Checking with { Timeout = default };

    private readonly TempFolder folder = new();

    private string Source => File.Exists(folder["ShopTests.cs"]) ? folder["ShopTests.cs"] : folder.Save("ShopTests.cs", []);

    private string[] Kept => [.. Directory.GetFiles(folder["Baselines/ShopTests"]).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_failure_leaves_what_the_report_and_approving_read()
    {
        await using IPage page = await site.OpenAsync(Shop);
        Assert.StartsWith("There is no baseline", (await Assert.ThrowsAsync<BaselineException>(() => Check(page, Checking))).Message);
        Assert.Equal(["ShopTests/Home-a.png"], Approval.ApproveAll(folder["Baselines"], null).Approved);
        await Check(page, Checking);

        await page.EvaluateAsync("total.textContent = 'Total: 16'");
        var error = await Assert.ThrowsAsync<BaselineException>(() => Check(page, Failing));
        Assert.InRange(Assert.Single(error.Result.Regions).Width, 1, 30);
        Assert.Equal(["Home-a.actual.png", "Home-a.diff.png", "Home-a.png"], Kept);
        Assert.Equal(FileOutcome.Different, Assert.Single(ComparisonReport.OfFailures(folder["Baselines"]).Files).Outcome);

        await Check(page, Checking with { Compare = new CompareOptions { MaxPixels = 200 } });
        Assert.Equal(["Home-a.png"], Kept);
    }

    [Fact]
    public async Task It_shoots_until_the_page_matches_without_the_caret_and_animations()
    {
        const string Busy = """
            <style>@keyframes turn { to { rotate: 360deg } } i { display: block; width: 50px; animation: turn 1s linear infinite }</style>
            <i>wait</i><input autofocus>
            """;
        await using IPage page = await site.OpenAsync(Shop + Busy);
        await Check(page, Updating);
        await page.EvaluateAsync("() => { total.textContent = '...'; setTimeout(() => total.textContent = 'Total: 15', 1500) }");
        await Check(page, Checking with { Compare = new() { Tolerance = 0 } });
        await page.EvaluateAsync("document.querySelector('input').style.caretColor = 'red'");
        await Check(page, Failing with { Compare = new() { Tolerance = 0 } });
    }

    [Fact]
    public async Task It_waits_for_fonts()
    {
        string file = Directory.Exists("/usr/share/fonts")
            ? Directory.GetFiles("/usr/share/fonts", "DejaVuSansMono.ttf", SearchOption.AllDirectories).FirstOrDefault()
            : null;
        Assert.SkipWhen(file is null, "The font DejaVuSansMono.ttf is not installed.");
        string Styled(Task<byte[]> font) => $"{Shop}<style>* {{ font-family: f }} "
            + $"@font-face {{ font-family: f; font-display: swap; src: url({site.Add("", font)}) }}</style>";
        await using IPage quick = await site.OpenAsync(Styled(File.ReadAllBytesAsync(file)));
        await Check(quick, Updating);

        var late = new TaskCompletionSource<byte[]>();
        await using IPage slow = await site.OpenAsync(Styled(late.Task));
        Task check = Check(slow, Failing);
        await Task.Delay(1000);
        late.SetResult(await File.ReadAllBytesAsync(file));
        await check;
    }

    [Fact]
    public async Task Ignored_elements_may_change_their_size_or_be_replaced_anywhere_and_come_back()
    {
        const string Clocks = """
            <p id=slot></p><div id=host></div><script>
            const shadow = host.attachShadow({ mode: 'open' }), time = () => String(Math.random()).slice(0, 7 + Math.random() * 9);
            const replace = () => slot.innerHTML = shadow.innerHTML = `Now: <b class=time>${time()}</b>`;
            const tick = () => { slot.lastChild.textContent = shadow.lastChild.textContent = time(); requestAnimationFrame(tick) };
            replace(); tick(); setInterval(replace, 200);
            </script>
            """;
        const string NoStyles = "Content-Security-Policy: style-src 'none'\r\n";
        await using IPage page =
            await site.OpenAsync($"{Shop}{Clocks}<iframe height=90 src={site.Add(Clocks)}></iframe>", headers: NoStyles);
        await page.FrameLocator("iframe").Locator("#slot b").WaitForAsync();
        var error = await Assert.ThrowsAsync<BaselineException>(() => Check(page, Failing with { Update = true }));
        Assert.StartsWith("The screen kept changing", error.Message);

        ILocator[] clocks = [page.Locator(".time"), page.FrameLocator("iframe").Locator(".time"), page.Locator("#absent")];
        await Check(page, Updating with { Ignore = clocks });
        await Check(page, Checking with { Ignore = clocks });
        Assert.Equal("1", await page.EvaluateAsync<string>("getComputedStyle(slot.firstElementChild).opacity"));

        await page.EvaluateAsync("total.textContent = 'Total: 16'");
        await Assert.ThrowsAsync<BaselineException>(() => Check(page, Failing with { Ignore = clocks }));
    }

    [Fact]
    public async Task An_element_and_a_whole_page_are_shot_in_the_pixels_of_the_device()
    {
        await using IPage page = await site.OpenAsync(
            "<body style='margin:0;height:900px;padding-top:100px'><div id=box hidden style='width:60px;height:40px;background:red'></div>",
            scale: 2);
        await page.EvaluateAsync("() => { setTimeout(() => box.hidden = false, 500) }");
        await page.Locator("#box").AssertScreenshotAsync("box", Updating, default, Source, "Home");
        await Check(page, Updating with { FullPage = true });
        Assert.Equal([(800, 2000), (120, 80)], Kept.Select(name => PictureFile.Read(folder[$"Baselines/ShopTests/{name}"]))
            .Select((Picture shot) => (shot.Width, shot.Height)));
        await Assert.ThrowsAsync<TimeoutException>(() => page.Locator("#absent").AssertScreenshotAsync("no", Failing, default, Source));
    }

    [Fact]
    public async Task Parallel_tests_may_share_a_baseline()
    {
        IPage[] pages = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => site.OpenAsync(Shop)));
        _ = Source;
        await Task.WhenAll(pages.Select(page => Task.Run(() => Check(page, Updating))));
        await Task.WhenAll(pages.Select(page => Task.Run(() => Check(page, Checking))));
        Assert.Equal(["Home-a.png"], Kept);
        await Task.WhenAll(pages.Select(page => page.CloseAsync()));
    }

    [Fact]
    public async Task A_cancelled_wait_and_a_closed_page_leave_no_file()
    {
        IPage page = await site.OpenAsync(Shop + "<script>setInterval(() => total.textContent = Math.random(), 5)</script>");
        using var cancel = new CancellationTokenSource(500);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => page.AssertScreenshotAsync("a", Updating, cancel.Token, Source));

        Task check = Check(page, Updating with { Ignore = [page.Locator("h1")] });
        await page.CloseAsync();
        Assert.Contains("closed", (await Assert.ThrowsAnyAsync<PlaywrightException>(() => check)).Message);
        Assert.Equal(["ShopTests.cs"], folder.Names);
    }

    private Task Check(IPage page, ScreenshotAssertOptions options) => page.AssertScreenshotAsync("a", options, default, Source, "Home");
}
