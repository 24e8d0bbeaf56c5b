using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using Akin.Playwright;
using Microsoft.Playwright;

namespace BrowserTests;

public sealed class PictureTests(Site site) : IDisposable
{
    // Buttons are 70 x 30. The page notes each click on its canvas, in the canvas's own units. A resize would wipe it.
    private const string Game = """
        <script>
        const ink = board.getContext('2d'), scale = devicePixelRatio, { width, height } = board;
        Object.assign(board.style, { width: width + 'px', height: height + 'px' });
        Object.assign(board, { width: width * scale, height: height * scale });
        ink.scale(scale, scale);
        function clear() { ink.fillStyle = '#dde'; ink.fillRect(0, 0, width, height) }
        function button(label, x, y) {
          ink.fillStyle = '#247'; ink.beginPath(); ink.roundRect(x, y, 70, 30, 6); ink.fill();
          ink.fillStyle = '#fff'; ink.font = 'bold 15px sans-serif'; ink.fillText(label, x + 5, y + 20);
        }
        clear();
        var clicks = [];
        board.onmousedown = event => clicks.push(event.offsetX, event.offsetY, event.button);
        onresize = clear;
        </script>
        """;

    private const string Canvas = "<canvas id=board width=300 height=200></canvas>";

    private readonly TempFolder folder = new();

    private PictureWaitOptions Patient => new() { Timeout = Site.Patience, TimeoutFolder = folder["late"] };

    private PictureWaitOptions Hasty => Patient with { Timeout = default };

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(1, 2)]
    [InlineData(1, 1.25f)]
    public async Task A_button_is_clicked_at_any_device_scale_and_its_look_alike_is_not(float captured, float shown)
    {
        Picture button = await ButtonAsync(captured);
        await using IPage page = await site.OpenAsync(Canvas + Game, shown);
        await page.EvaluateAsync("() => { button('Level 6', 20, 20); setTimeout(() => button('Level 5', 180, 120), 700) }");
        PictureOnPage at = await page.ClickPictureAsync(button, Patient);
        await AssertClickAsync(page, 215, 135);
        Assert.Equal((188, 128, 70), (Math.Round(at.X), Math.Round(at.Y), Math.Round(at.Width)));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 2)]
    public async Task A_button_out_of_view_is_scrolled_to(bool inElement, float scale)
    {
        Picture button = await ButtonAsync(scale);
        const string Tall = """
            <html style='scroll-behavior:smooth'><div style='height:700.4px'></div>
            <canvas id=board width=900 height=900 style='border:7px solid;margin-left:30px'></canvas>
            """;
        await using IPage page = await site.OpenAsync(Tall + Game, scale);
        await page.EvaluateAsync("() => { button('Level 5', 800, 840); scrollTo({ top: 150, behavior: 'instant' }) }");
        await (inElement ? page.Locator("#board").ClickPictureAsync(button, Patient) : page.ClickPictureAsync(button, Patient));
        await AssertClickAsync(page, 835, 855);
    }

    [Theory]
    [InlineData("#board", "ltr", 20)]
    [InlineData("#box", "ltr", 500)]
    [InlineData("#box", "rtl", 20)]
    public async Task A_box_that_scrolls_is_searched_through(string within, string direction, int x)
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync($"""
            <div id=box dir={direction} style='width:300px;height:250px;overflow:auto'>
            <canvas id=board dir=ltr width=600 height=500></canvas></div>{Game}
            """);
        await page.EvaluateAsync($"button('Level 5', {x}, 450)");
        await page.Locator(within).ClickPictureAsync(button, Hasty);
        await AssertClickAsync(page, x + 35, 465);
    }

    [Fact]
    public async Task A_picture_out_of_view_has_not_gone_and_a_search_in_vain_scrolls_back()
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync("<canvas id=board width=300 height=900></canvas>" + Game);
        await page.EvaluateAsync("button('Level 5', 100, 800)");
        await Assert.ThrowsAsync<PictureTimeoutException>(() => page.WaitForPictureGoneAsync(button, Hasty));
        await page.EvaluateAsync("() => { clear(); scrollTo(0, 33) }");
        await page.WaitForPictureGoneAsync(button, Hasty);
        Assert.Equal(33, await page.EvaluateAsync<int>("scrollY"));
    }

    [Fact]
    public async Task A_wait_outlasts_navigations()
    {
        Picture button = await ButtonAsync(1);
        string next = site.Add($"{Canvas}{Game}<script>button('Level 5', 20, 20)</script>");
        for (int i = 0; i < 12; i++)
        {
            next = site.Add($"<p style='height:900px'>{i}<script>setTimeout(() => location = '{next}', 150)</script>");
        }

        await using IPage page = await site.OpenAsync($"<a href={next}>Go</a>");
        await page.Locator("a").ClickAsync();
        await page.ClickPictureAsync(button, Patient);
        await AssertClickAsync(page, 55, 35);
    }

    [Fact]
    public async Task The_copy_in_view_comes_first_and_a_region_chooses_another()
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync("<canvas id=board width=300 height=900></canvas>" + Game);
        await page.EvaluateAsync("() => { for (const y of [10, 500, 700]) button('Level 5', 100, y); scrollTo(0, 480) }");
        await page.ClickPictureAsync(button, Patient);
        await AssertClickAsync(page, 135, 515);
        await page.ClickPictureAsync(
            button, Patient with { Locate = new() { Region = new Box(0, 150, 400, 150) }, Click = new() { Button = MouseButton.Right } });
        await AssertClickAsync(page, 135, 715, button: 2);
    }

    [Fact]
    public async Task A_canvas_in_a_frame_in_a_box_that_scrolls_is_clicked()
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync("<div style='height:260px;overflow:auto'>"
            + $"<iframe src={site.Add(Canvas + Game)} width=330 height=230 style='margin-top:500px'>");
        await page.FrameLocator("iframe").Locator("#board").WaitForAsync();
        await page.Frames[1].WaitForLoadStateAsync();
        await page.Frames[1].EvaluateAsync("button('Level 5', 40, 150)");
        await page.FrameLocator("iframe").Locator("#board").ClickPictureAsync(button, Patient);
        AssertClick(await page.Frames[1].EvaluateAsync<double[]>("clicks"), 75, 165, 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_page_that_a_phone_shrinks_is_clicked(bool inElement)
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync("<canvas id=board width=900 height=1500></canvas>" + Game, 3, isPhone: true);
        await page.EvaluateAsync("() => { button('Level 5', 700, 1400) }");
        await (inElement ? page.Locator("#board").ClickPictureAsync(button, Patient) : page.ClickPictureAsync(button, Patient));
        await AssertClickAsync(page, 735, 1415);
    }

    [Fact]
    public async Task A_picture_goes_by_itself_or_with_its_element()
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync(Canvas + Game);
        ILocator board = page.Locator("#board");
        await page.EvaluateAsync("button('Level 5', 40, 50)");
        Assert.Equal((48, 58), await board.WaitForPictureAsync(button, Patient) is var at ? (at.X, at.Y) : default);
        await Assert.ThrowsAsync<PictureTimeoutException>(() => page.WaitForPictureGoneAsync(button, Hasty));
        await Assert.ThrowsAsync<PictureTimeoutException>(() => board.WaitForPictureGoneAsync(button, Hasty));

        await page.EvaluateAsync("() => { setTimeout(clear, 500) }");
        await page.WaitForPictureGoneAsync(button, Patient);
        await page.EvaluateAsync("() => { button('Level 5', 40, 50); setTimeout(() => board.remove(), 500) }");
        await board.WaitForPictureGoneAsync(button, Patient);
        Assert.Equal(0, await board.CountAsync());
    }

    [Fact]
    public async Task A_time_out_carries_the_diagnosis_and_clicks_nothing()
    {
        string path = folder.Save("level5.png", await ButtonAsync(1));
        await using IPage page = await site.OpenAsync("<canvas id=board width=300 height=900></canvas>" + Game);
        await page.EvaluateAsync("button('Level 6', 20, 800)");
        var error = await Assert.ThrowsAsync<PictureTimeoutException>(() => page.ClickPictureAsync(path, Hasty));
        Assert.Equal(MissCause.LookAlike, error.Diagnosis.Cause);
        Assert.Contains("Nearly there at 28,", error.Message);
        Assert.Equal([error.DrawingPath, error.ShotPath], Directory.GetFiles(folder["late"]).Order(StringComparer.Ordinal));
        Assert.Empty(await page.EvaluateAsync<double[]>("clicks"));
    }

    [Fact]
    public async Task A_locator_of_several_elements_is_refused()
    {
        Picture button = await ButtonAsync(1);
        await using IPage page = await site.OpenAsync("<p>1<p>2");
        ILocator both = page.Locator("p");
        foreach (Task wait in (Task[])[both.ClickPictureAsync(button), both.WaitForPictureGoneAsync(button, Hasty)])
        {
            Assert.Contains("strict mode", (await Assert.ThrowsAsync<PlaywrightException>(() => wait)).Message);
        }
    }

    [Fact]
    public async Task A_closed_page_does_not_pass_for_a_picture_that_has_gone()
    {
        Picture button = await ButtonAsync(1);
        IPage page = await site.OpenAsync(Canvas + Game);
        await page.EvaluateAsync("button('Level 5', 20, 20)");
        Task[] waits = [page.WaitForPictureGoneAsync(button, Patient), page.Locator("#board").WaitForPictureGoneAsync(button, Patient)];
        await Task.Delay(500);
        await page.CloseAsync();
        foreach (Task wait in waits.Append(page.ClickPictureAsync(button, Patient)))
        {
            Assert.Contains("closed", (await Assert.ThrowsAnyAsync<PlaywrightException>(() => wait)).Message);
        }

        Assert.Empty(folder.Names);
    }

    private static void AssertClick(double[] clicks, double x, double y, int button) =>
        Assert.Equal([x, y, button], clicks, (expected, actual) => Math.Abs(expected - actual) <= 1.5);

    private static async Task AssertClickAsync(IPage page, double x, double y, int button = 0) =>
        AssertClick(await page.EvaluateAsync<double[]>("clicks.splice(0)"), x, y, button);

    private async Task<Picture> ButtonAsync(float scale)
    {
        await using IPage page = await site.OpenAsync(Canvas + Game, scale);
        await page.EvaluateAsync("button('Level 5', 12, 12)");
        return PictureFile.Read(await page.ScreenshotAsync(new() { Clip = new() { X = 20, Y = 20, Width = 70, Height = 30 } }));
    }
}
