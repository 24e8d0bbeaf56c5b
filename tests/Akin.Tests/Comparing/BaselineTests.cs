using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed class BaselineTests : IDisposable
{
    private static readonly Picture Page = Scenes.Page(), Dotted = Page.With(new Box(5, 6, 3, 3), 0);
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_missing_baseline_fails_and_is_not_written()
    {
        var failure = Assert.Throws<BaselineException>(() => Baseline.Check(Page, folder["home.png"], update: false));
        Assert.Contains("AKIN_UPDATE_BASELINES=1", failure.Message, StringComparison.Ordinal);
        Assert.Equal(["home.actual.png"], folder.Names);
    }

    [Fact]
    public void A_failure_names_its_files_and_regions_and_a_pass_removes_them()
    {
        string path = folder.Save("home.png", Page);
        var failure = Assert.Throws<BaselineException>(() => Baseline.Check(Dotted, path, update: false));
        Assert.All([path, folder["home.actual.png"], folder["home.diff.png"], "5,6,3,3"], part => Assert.Contains(part, failure.Message));
        Assert.Equal(Verdict.Same, PictureComparer.Compare(Dotted, PictureFile.Read(failure.ActualPath), new() { Tolerance = 0 }).Verdict);
        Assert.Equal(Page.Bounds, PictureFile.Read(failure.DiffPath).Bounds);

        Baseline.Check(File.ReadAllBytes(path), path, update: false);
        Assert.Equal(["home.png"], folder.Names);
    }

    [Fact]
    public void An_update_writes_only_what_would_fail()
    {
        string path = folder["new/home.png"];
        Baseline.Check(Page, path, update: true);
        byte[] first = File.ReadAllBytes(path);
        Baseline.Check(Scenes.Page(shift: 0.25), path, update: true);
        Assert.Equal(first, File.ReadAllBytes(path));

        Baseline.Check(Dotted, path, update: true);
        Baseline.Check(Dotted, path, update: false);
        Assert.NotEqual(first, File.ReadAllBytes(path));
    }

    [Fact]
    public void The_environment_switches_updates_on()
    {
        string before = Environment.GetEnvironmentVariable("AKIN_UPDATE_BASELINES");
        try
        {
            Environment.SetEnvironmentVariable("AKIN_UPDATE_BASELINES", "0");
            Assert.Throws<BaselineException>(() => Baseline.Check(Page, folder["home.png"]));
            Environment.SetEnvironmentVariable("AKIN_UPDATE_BASELINES", "1");
            Baseline.Check(Page, folder["home.png"]);
            Assert.Equal(["home.png"], folder.Names);
        }
        finally
        {
            Environment.SetEnvironmentVariable("AKIN_UPDATE_BASELINES", before);
        }
    }

    [Fact]
    public void A_broken_baseline_is_an_error_until_it_is_updated()
    {
        string path = folder.Save("home.png", [1, 2, 3]);
        Assert.Throws<InvalidDataException>(() => Baseline.Check(Page, path, update: false));
        Baseline.Check(Page, path, update: true);
        Assert.Equal(Page.Bounds, PictureFile.Read(path).Bounds);
        Assert.Throws<ArgumentException>(() => Baseline.Check(Page, folder["home.jpg"], update: true));
    }

    [Fact]
    public void A_file_that_cannot_be_written_does_not_hide_the_failure()
    {
        Directory.CreateDirectory(folder["home.diff.png"]);
        var failure = Assert.Throws<BaselineException>(() => Baseline.Check(Dotted, folder.Save("home.png", Page), update: false));
        Assert.Equal((Verdict.Different, null), (failure.Result.Verdict, failure.DiffPath));
    }
}
