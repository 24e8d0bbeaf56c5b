using System.Xml.Linq;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed class ComparisonReportTests : IDisposable
{
    private static readonly Picture Page = Scenes.Flat(255), Dotted = Page.With(new Box(5, 6, 3, 3), 0);
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void JUnit_has_a_case_for_each_name_and_names_stay_text()
    {
        const string Odd = "a <b> & \"c\" ]]>\n\u0001 日本語 \U0001F600.png";
        Report(new(Odd, null, "x"), new("sub/bad.png", "x", "x"), new("gone.png", "x", null)).WriteJUnit(folder["junit.xml"]);
        XElement suite = XDocument.Load(folder["junit.xml"]).Root.Element("testsuite");
        Assert.Equal((4, 2, 1), ((int)suite.Attribute("tests"), (int)suite.Attribute("failures"), (int)suite.Attribute("errors")));
        Assert.Equal(
            [("sub/bad.png", "error"), ("gone.png", "failure"), (Odd.Replace('\u0001', '\uFFFD'), "failure"), ("same.png", null)],
            suite.Elements().Select(test => ((string)test.Attribute("name"), test.Elements().SingleOrDefault()?.Name.LocalName)));
    }

    [Fact]
    public void In_Markdown_names_stay_text_and_a_long_list_is_cut()
    {
        Report(new("`a`` | <b>\n@c *.png", null, "x"), new("bad.png", "x", "x")).WriteMarkdown(folder["summary.md"]);
        Assert.Equal(
            [
                "### Akin: 1 error, 1 new, 1 same",
                "",
                "- **error** `bad.png`: `Cannot read '<bad>'.`",
                "- **new** ``` `a`` | <b>?@c *.png ```: There is no baseline for this picture.",
            ],
            File.ReadAllLines(folder["summary.md"]));

        Report([.. Enumerable.Range(0, 2000).Select(i => new FilePair($"{i}.png", null, "x"))]).WriteMarkdown(folder["summary.md"]);
        string[] lines = File.ReadAllLines(folder["summary.md"]);
        Assert.Equal($"- and {2000 - (lines.Length - 3)} more", lines[^1]);
        Assert.InRange(new FileInfo(folder["summary.md"]).Length, 50_000, 65_536);
    }

    [Fact]
    public void No_report_replaces_a_picture()
    {
        ComparisonReport report = ComparisonReport.OfFiles(folder.Save("a.png", Page), folder.Save("b.png", Dotted));
        Assert.Throws<ArgumentException>(() => report.WriteJUnit(folder["b.png"]));
        report.WriteDiffs(folder["diffs"]);
        Assert.Equal(Page.Bounds, PictureFile.Read(folder["diffs/b.png.diff.png"]).Bounds);
        Assert.StartsWith("b.png: The pictures differ in 9 pixels.", report.Files[0].ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2.5, 2)]
    [InlineData(0.5, 1)]
    public void No_more_pairs_run_at_once_than_fit_in_memory(double pairsThatFit, int most)
    {
        string path = folder.Save("a.png", Page);
        int running = 0, done = 0;
        FilePair[] pairs = [.. Enumerable.Repeat(new FilePair("a", path, path), 24)];
        void Body(int index, Work work)
        {
            Assert.InRange(Interlocked.Increment(ref running), 1, most);
            Assert.InRange(work.Threads * most, 4, 6);
            Thread.Sleep(2);
            Interlocked.Decrement(ref running);
            Interlocked.Increment(ref done);
        }

        PairLoop.For(pairs, new Work(6), Body, (long)(pairsThatFit * 16 * Page.Bounds.Area));
        Assert.Equal(pairs.Length, done);
    }

    /// <summary>A report of one name that passes and these others. Those with both pictures are errors.</summary>
    private ComparisonReport Report(params FilePair[] pairs)
    {
        ComparedFile same = ComparisonReport.OfFiles(folder.Save("same.png", Page), folder["same.png"]).Files[0];
        IEnumerable<ComparedFile> others =
            pairs.Select(pair => new ComparedFile(pair, error: pair.Expected == pair.Actual ? "Cannot read '<bad>'." : null));
        return new ComparisonReport([same, .. others], ["a", "b"], areFolders: true, threads: null);
    }
}
