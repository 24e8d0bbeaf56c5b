using Akin.Playwright;
using Microsoft.Playwright;
using Microsoft.Playwright.Xunit;
using Xunit;

namespace Samples;

public class GameTests : PageTest
{
    private static readonly string Game = new Uri(Path.Join(AppContext.BaseDirectory, "game.html")).AbsoluteUri;

    public override BrowserNewContextOptions ContextOptions() => new() { ViewportSize = new() { Width = 480, Height = 260 } };

    [Fact]
    public async Task The_start_looks_as_it_did()
    {
        await Page.GotoAsync(Game);
        await Page.AssertScreenshotAsync(options: new() { Ignore = [Page.Locator("#clock")] });
    }

    [Fact]
    public async Task The_play_button_starts_the_game()
    {
        await Page.GotoAsync(Game);
        await Page.ClickPictureAsync("play.png");
        await Page.WaitForPictureGoneAsync("play.png");
        await Page.Locator("#board").AssertScreenshotAsync();
    }

    [Fact]
    public async Task Verify_compares_by_looks()
    {
        await Page.GotoAsync(Game);
        await Page.WaitForPictureAsync("play.png");
        await Verify(await Page.Locator("#board").ScreenshotAsync(), "png");
    }
}
