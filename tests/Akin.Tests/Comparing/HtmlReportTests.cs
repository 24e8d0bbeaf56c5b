using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed partial class HtmlReportTests : IDisposable
{
    // Runs in a page around the report, because the report's own policy admits no other script. It logs what a reader would see.
    private const string Driver = """
        <!doctype html><meta charset="utf-8"><iframe src="report.html" width="1200" height="800"></iframe><pre id="log"></pre>
        <script>
        onload = () => {
          const frame = frames[0], page = frame.document, one = selector => page.querySelector(selector), lines = [];
          const log = value => document.getElementById("log").textContent = JSON.stringify(lines.push(`${value}`) && lines);
          const press = keys => [...keys].forEach(key =>
            page.activeElement.dispatchEvent(new frame.KeyboardEvent("keydown", { key, bubbles: true })));
          const shown = selector => [...page.querySelectorAll(selector)].filter(e => e.checkVisibility({ visibilityProperty: true }));
          const set = (selector, value, type) => Object.assign(one(selector), { value }).dispatchEvent(new frame.Event(type));
          const roles = () => shown("figure").map(figure => figure.className);
          const listed = () => shown("li").map(item => item.dataset.outcome);
          SCRIPT
        };
        </script>
        """;

    private static readonly string Name = OperatingSystem.IsWindows()
        ? "-'r' & $(x) `y` 日本語 שלום.png"
        : "-<img src=x onerror=alert(1)> \"q\" 'r' & </script> $(x) `y` \\ {entries}\r\n\e 日本語 שלום.png";

    private readonly TempFolder folder = new();

    public HtmlReportTests()
    {
        Picture page = Scenes.Page(), tall = Scenes.Flat(255, 300, 4000);
        string[] unchanged = [$"a/{Name}", "a/banner.png", "a/gone.png", "a/same.png", "b/same.png", "b/new.png"];
        Array.ForEach(unchanged, name => folder.Save(name, page));
        folder.Save($"b/{Name}", page.With(new Box(100, 94, 4, 4), 0));
        folder.Save("b/banner.png", page.WithBand(55, 20));
        folder.Save("a/tall.png", tall);
        folder.Save("b/tall.png", tall.With(new Box(9, 3000, 2, 2), 0));
        ComparisonReport.OfFolders(folder["a"], folder["b"]).WriteHtml(folder["report.html"]);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_report_is_self_contained_and_names_stay_text()
    {
        string html = File.ReadAllText(folder["report.html"]);
        Assert.DoesNotContain("<img src=x", html, StringComparison.Ordinal);
        Assert.DoesNotMatch("https?:|href=|src=\"(?!data:)", html);
        Assert.Contains("moved down by 20 pixels", html, StringComparison.Ordinal);
    }

    [Fact]
    public void In_a_browser_the_index_filters_and_the_keyboard_reaches_every_view_and_region() => Assert.Equal(
        [
            "different,different,different,missing,new",
            "different banner.png",
            "3 different,1 missing,1 new,1 same",
            "same",
            "different tall.png true true",
            "expected,actual,diff 0,0,240 80,64,48",
            "expected,actual inset(0px 0px 0px 20%)",
            "1",
            "expected",
            "diff true true",
            "1 true",
        ],
        Drive("""
            log(listed());
            log(one("h2").textContent);
            log(shown("#filters button").map(button => button.textContent));
            one('#filters [value="same"]').click();
            log(listed());
            one('#filters [value="same"]').click();
            set("#search", "TALL", "input");
            const stage = one("#stage").getBoundingClientRect(), marks = one(".diff .window > img").getBoundingClientRect();
            log(`${one("h2").textContent} ${stage.bottom < 800} ${marks.top > stage.top && marks.top < stage.bottom}`);
            set("#search", "日本", "input");
            const place = img => ["left", "top", "width"].map(name => img.style.getPropertyValue(`--${name}`));
            log(`${roles()} ${shown(".actual img").map(place).join(" ")}`);
            press("2");
            set("#slider", 20, "input");
            log(`${roles()} ${frame.getComputedStyle(one(".actual .window")).clipPath}`);
            press("3");
            log(one("#stage").getAnimations({ subtree: true }).length);
            press("b");
            log(roles());
            press("4n");
            const picture = one(".diff img").getBoundingClientRect(), view = one(".diff .window").getBoundingClientRect();
            const scale = picture.width / 240;
            const middle = [(view.x + view.width / 2 - picture.x) / scale, (view.y + view.height / 2 - picture.y) / scale];
            log(`${roles()} ${scale > 4} ${Math.hypot(middle[0] - 102, middle[1] - 96) < 1}`);
            log(`${shown("#crops button").length} ${one("#crops img").getBoundingClientRect().width > 3 * 240}`);
            """));

    [Fact]
    public void The_command_for_accepted_pictures_works_in_a_shell()
    {
        string bash = Tools.Find("bash");
        string[] commands = Drive("""
            set("#search", "日本", "input");
            press("a");
            set("#search", "gone", "input");
            one("#accept").click();
            for (const shell of ["posix", "powershell"]) {
              set("#shell", shell, "change");
              log(one("#command").value);
            }
            """);
        Assert.DoesNotContain(string.Concat(commands), char.IsControl);
        Assert.Contains("`$(x) ``y``", commands[1], StringComparison.Ordinal);
        File.WriteAllText(folder["echo.sh"], "akin() { printf '%s\\0' \"$@\"; }\n" + commands[0]);
        string[] words = AkinCommand.Finish(AkinCommand.Start(bash, [folder["echo.sh"]])).Output.Split('\0')[..^1];
        Assert.Equal(["approve", "--prune", "--", folder["a"], folder["b"], Name], words);
        Assert.Equal(0, AkinCommand.Run(words).ExitCode);
        Assert.Equal("2 different, 1 new, 2 same", ComparisonReport.OfFolders(folder["a"], folder["b"]).Tally);
    }

    [GeneratedRegex("<pre id=\"log\">(.*?)</pre>", RegexOptions.Singleline)]
    private static partial Regex Log();

    private string[] Drive(string script)
    {
        File.WriteAllText(folder["driver.html"], Driver.Replace("SCRIPT", script, StringComparison.Ordinal));
        string dom = Chromium.Open(folder["driver.html"], folder, "--allow-file-access-from-files", "--dump-dom");
        return JsonSerializer.Deserialize<string[]>(WebUtility.HtmlDecode(Log().Match(dom).Groups[1].Value));
    }
}
