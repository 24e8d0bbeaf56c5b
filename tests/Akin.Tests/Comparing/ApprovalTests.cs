using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed class ApprovalTests : IDisposable
{
    private static readonly Picture Page = Scenes.Flat(255), Dotted = Page.With(new Box(5, 6, 3, 3), 0);
    private readonly TempFolder folder = new();
    private readonly string expected, actual;

    public ApprovalTests()
    {
        (expected, actual) = (folder["a"], folder["b"]);
        Array.ForEach(["a/same.png", "a/one.png", "a/sub/two.png", "a/gone.png"], name => folder.Save(name, Page));
        Array.ForEach(["b/one.png", "b/sub/two.png", "b/fresh/new.png"], name => folder.Save(name, Dotted));
        folder.Save("b/same.png", Scenes.Flat(254));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Names_then_all_then_pruning_each_do_their_part()
    {
        byte[] same = File.ReadAllBytes(folder["a/same.png"]);
        Assert.Equal(["sub/two.png"], Approval.Approve(expected, actual, ["./sub/two.png", "sub/../sub/two.png"]).Approved);
        Assert.Equal(File.ReadAllBytes(folder["b/sub/two.png"]), File.ReadAllBytes(folder["a/sub/two.png"]));
        Assert.Equal(["fresh/new.png"], Approval.ApproveAll(expected, actual, new() { MaxPixels = 9 }).Approved);
        Assert.Equal(["one.png"], Approval.ApproveAll(expected, actual).Approved);
        Assert.Equal(["gone.png"], Failing());
        Assert.Equal(["gone.png"], Approval.Approve(expected, actual, [], prune: true).Removed);
        Assert.Empty(Failing());
        Assert.Equal(same, File.ReadAllBytes(folder["a/same.png"]));
    }

    [Fact]
    public void One_wrong_name_changes_nothing()
    {
        string[] before = Failing();
        folder.Save("x.png", Dotted);
        Assert.All(["../x.png", folder["x.png"], "sub/../../x.png", "."], name =>
            Assert.Throws<ArgumentException>(() => Approval.Approve(expected, actual, ["one.png", name])));
        Assert.Throws<FileNotFoundException>(() => Approval.Approve(expected, actual, ["one.png", "gone.png"]));
        folder.Save("b/cut.png", File.ReadAllBytes(folder["b/one.png"])[..60]);
        Assert.Throws<InvalidDataException>(() => Approval.Approve(expected, actual, ["one.png", "cut.png"]));
        Assert.Equal(["cut.png", .. before], Failing());
    }

    [Fact]
    public void All_mends_a_broken_baseline_and_leaves_what_it_cannot_read_or_judge()
    {
        folder.Save("a/one.png", [1, 2, 3]);
        folder.Save("b/same.png", [1, 2, 3]);
        Approval approval = Approval.ApproveAll(expected, actual, new CompareOptions { Mask = Scenes.Flat(255, 9, 9) });
        Assert.Equal(["fresh/new.png", "one.png"], approval.Approved);
        Assert.Equal(2, approval.Errors.Count);
        Assert.Equal(["same.png", "sub/two.png", "gone.png"], Failing());
    }

    [Fact]
    public void Nothing_is_written_or_removed_through_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs symbolic links.");
        byte[] before = File.ReadAllBytes(folder.Save("outside/kept.png", Page));
        Directory.CreateSymbolicLink(folder["a/fresh"], "../outside");
        File.Delete(folder["a/one.png"]);
        File.CreateSymbolicLink(folder["a/one.png"], "../outside/kept.png");
        Assert.Throws<ArgumentException>(() => Approval.Approve(expected, actual, ["one.png"]));
        Assert.Equal(3, Approval.ApproveAll(expected, actual, prune: true).Errors.Count);
        Assert.Equal(before, File.ReadAllBytes(Assert.Single(Directory.GetFiles(folder["outside"]))));
    }

    [Fact]
    public void What_tests_left_becomes_a_report_and_then_the_baselines()
    {
        Assert.Throws<BaselineException>(() => Baseline.Check(Dotted, folder["a/one.png"], update: false));
        Assert.Throws<BaselineException>(() => Baseline.Check(Dotted, folder["a/sub/first.png"], update: false));
        Assert.Throws<BaselineException>(() => Baseline.Check(Scenes.Flat(254), folder["a/same.png"], new() { Tolerance = 0 }, false));
        Assert.Equal(
            ["different one.png", "different same.png", "new sub/first.png"],
            ComparisonReport.OfFailures(expected).Files.Select(file => $"{file.OutcomeName} {file.Name}").Order());

        Assert.Equal(1, AkinCommand.Run("compare", expected, "--report", folder["report.html"]).ExitCode);
        Assert.StartsWith("approved  one.png", AkinCommand.Run("approve", expected, "one.actual.png").Output, StringComparison.Ordinal);
        Assert.Equal(2, AkinCommand.Run("approve", expected, "--json").Json.GetProperty("approved").GetArrayLength());
        Assert.Equal(["gone.png", "one.png", "same.png"], Directory.GetFiles(expected).Select(Path.GetFileName).Order());
        Baseline.Check(Dotted, folder["a/sub/first.png"], update: false);
        Assert.True(ComparisonReport.OfFailures(expected).Passed);
    }

    [Fact]
    public void Mistakes_are_refused()
    {
        string empty = Directory.CreateDirectory(folder["empty"]).FullName;
        Assert.Throws<ArgumentException>(() => Approval.ApproveAll(expected, empty, prune: true));
        Assert.Throws<ArgumentException>(() => Approval.ApproveAll(expected, null, prune: true));
        Assert.Throws<ArgumentException>(() => Approval.ApproveAll(expected, folder["a/sub"]));
        AkinCommand.Refuses("--all", "approve", expected, actual);
        AkinCommand.Refuses("--all", "approve", expected, actual, "one.png", "--all");
        AkinCommand.Refuses("does not exist", "approve", expected, folder["typo"], "--all");
        Assert.True(File.Exists(folder["a/gone.png"]));
    }

    private string[] Failing() =>
        [.. ComparisonReport.OfFolders(expected, actual).Files.Where(file => file.Outcome != FileOutcome.Same).Select(file => file.Name)];
}
