using System.Net;
using System.Text.RegularExpressions;
using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed partial class HtmlReportTests : IDisposable
{
    private const string Name = "<img src=x onerror=alert(1)> \"q\" 'r' & </script> 日本語 שלום.png";

    // Runs in a page around the report, because the report's own policy admits no other script. It logs what a reader would see.
    private const string Driver = """
        <!doctype html><meta charset="utf-8"><iframe src="report.html" width="1200" height="800"></iframe><pre id="log"></pre>
        <script>
        onload = () => {
          const frame = frames[0], page = frame.document, [first, second] = page.querySelectorAll("section");
          const log = value => document.getElementById("log").append(`${value}\n`);
          const press = key => page.activeElement.dispatchEvent(new frame.KeyboardEvent("keydown", { key, bubbles: true }));
          const shown = () => [...second.querySelectorAll("img")].filter(img => img.checkVisibility({ visibilityProperty: true }));
          const roles = () => shown().map(img => img.closest("figure").className).join();
          log(first.querySelector("h2").textContent);
          log(second.querySelector("h2").textContent);
          log([...page.images].map(img => img.naturalWidth).join());
          press("j");
          log(`${page.activeElement === second} ${roles()}`);
          press("2");
          const slider = page.activeElement;
          slider.value = 20;
          slider.dispatchEvent(new frame.Event("input"));
          log(`${roles()} ${frame.getComputedStyle(second.querySelector(".actual .window")).clipPath}`);
          press("3");
          log(second.getAnimations({ subtree: true }).length);
          press("b");
          log(roles());
          press("4");
          press("n");
          const picture = shown()[0].getBoundingClientRect(), view = shown()[0].parentNode.getBoundingClientRect();
          const scale = picture.width / 240;
          const middle = [(view.x + view.width / 2 - picture.x) / scale, (view.y + view.height / 2 - picture.y) / scale];
          log(`${roles()} ${scale > 4} ${Math.hypot(middle[0] - 102, middle[1] - 96) < 1}`);
        };
        </script>
        """;

    private readonly TempFolder folder = new();

    public HtmlReportTests()
    {
        Picture page = Scenes.Page();
        ComparedFile Entry(string name, Picture actual)
        {
            CompareResult result = PictureComparer.Compare(page, actual, new() { WithDiff = true });
            return ComparedFile.Of(name, result) with { Load = () => new FilePictures(page, actual, result.Diff) };
        }

        ComparedFile[] files =
            [Entry(Name, page), Entry(Name, page.With(new Box(100, 94, 4, 4), 0)), Entry("banner.png", page.WithBand(55, 20))];
        HtmlReport.Write(folder["report.html"], Name, Name, ComparedFile.WorstFirst(files), Work.AllCores);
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
    public void In_a_browser_the_keyboard_reaches_every_view_and_region()
    {
        File.WriteAllText(folder["driver.html"], Driver);
        string dom = Chromium.Open(folder["driver.html"], folder, "--allow-file-access-from-files", "--dump-dom");
        Assert.Equal(
            [
                "different banner.png",
                $"different {Name}",
                "240,240,240,240,240,240",
                "true expected,actual,diff",
                "expected,actual inset(0px 0px 0px 20%)",
                "1",
                "expected",
                "diff true true",
            ],
            WebUtility.HtmlDecode(Log().Match(dom).Groups[1].Value).ReplaceLineEndings("\n").TrimEnd().Split('\n'));
    }

    [GeneratedRegex("<pre id=\"log\">(.*?)</pre>", RegexOptions.Singleline)]
    private static partial Regex Log();
}
