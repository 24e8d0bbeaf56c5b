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
    public void A_baseline_is_named_after_its_test_and_lies_beside_the_source()
    {
        string own = Checkout.PathOf("tests/Akin.Tests/Comparing/Baselines/BaselineTests");
        string test = nameof(A_baseline_is_named_after_its_test_and_lies_beside_the_source);
        Assert.Equal(Path.GetFullPath($"{own}/{test}.png"), Baseline.PathFor());
        Assert.Equal(Path.GetFullPath($"{own}/{test}-dark.png"), Baseline.PathFor("dark"));
        Assert.Contains("Give each check a name", Assert.Throws<InvalidOperationException>(() => Baseline.PathFor()).Message);

        string[] names = ["a/b", "a\\b", "a_b", "../..", "x.actual", new('x', 300), new('x', 301), new('語', 100)];
        string[] paths = Array.ConvertAll(names, name => Baseline.PathFor(name));
        Assert.Equal(names.Length, paths.Distinct().Count());
        Assert.All(paths, path => Assert.Equal(Path.GetFullPath(own), Path.GetDirectoryName(path)));
        Assert.All(paths, path => Assert.Null(FailureFiles.BaselineOf(path)));
        Assert.All(paths, path => folder.Save(Path.GetFileName(FailureFiles.ActualOf(path)), [1]));
    }

    [Theory]
    [InlineData("/_/tests/Shop/HomeTests.cs")]
    [InlineData(@"D:\a\shop\tests\Shop\HomeTests.cs")]
    [InlineData("./Shop/HomeTests.cs")]
    public void A_mapped_source_is_found_from_the_output_folder(string mapped)
    {
        string[] starts = [null, Directory.CreateDirectory(folder["tests/Shop/bin/Release"]).FullName];
        Assert.Null(BaselineNames.FolderOf(mapped, starts));
        Assert.Contains("AKIN_SOURCE_ROOT", Assert.Throws<DirectoryNotFoundException>(() => Baseline.PathFor(null, mapped)).Message);
        Directory.CreateDirectory(folder["tests/Shop/bin/Release/Baselines/HomeTests"]);
        Assert.Equal(starts[1], BaselineNames.FolderOf(mapped, starts));

        folder.Save("tests/Shop/HomeTests.cs", [1]);
        folder.Save("tests/Shop/bin/HomeTests.cs", [1]);
        Assert.Equal(Path.GetFullPath(folder["tests/Shop"]), BaselineNames.FolderOf(mapped, starts));
    }

    [Fact]
    public void Shots_are_compared_without_a_trace_and_the_last_is_kept_as_it_came()
    {
        string path = folder["home.png"];
        byte[] shot = [.. File.ReadAllBytes(folder.Save("shot.png", Dotted)), 0];
        Assert.Null(Baseline.Compare(shot, path));
        Assert.Throws<InvalidDataException>(() => Baseline.Check(shot.AsSpan(0, 90), path, update: true));
        folder.Save("home.png", Page);
        Assert.Equal((Verdict.Different, Verdict.Same), (Baseline.Compare(shot, path).Verdict, Baseline.Compare(Page, path).Verdict));
        Assert.Equal(["home.png", "shot.png"], folder.Names);
        Assert.Equal(shot, File.ReadAllBytes(Assert.Throws<BaselineException>(() => Baseline.Check(shot, path, update: false)).ActualPath));
    }

    [Fact]
    public void Parallel_tests_keep_to_their_own_files_and_may_share_one()
    {
        string source = folder.Save("HomeTests.cs", [1]);
        Parallel.For(0, 16, i =>
        {
            string path = Assert.Throws<BaselineException>(() => Baseline.Match(Page, $"{i}", sourceFile: source, test: "T")).ActualPath;
            Assert.Equal(Path.GetFullPath(folder[$"Baselines/HomeTests/T-{i}.actual.png"]), path);
            Baseline.Check(i % 2 == 0 ? Page : Dotted, folder["shared.png"], update: true);
        });
        Assert.Equal(16, Directory.GetFiles(folder["Baselines/HomeTests"]).Length);
        Assert.Equal(["Baselines", "HomeTests.cs", "shared.png"], folder.Names);
    }

    [Fact]
    public void A_file_that_cannot_be_written_does_not_hide_the_failure()
    {
        Directory.CreateDirectory(folder["home.diff.png"]);
        var failure = Assert.Throws<BaselineException>(() => Baseline.Check(Dotted, folder.Save("home.png", Page), update: false));
        Assert.Equal((Verdict.Different, null), (failure.Result.Verdict, failure.DiffPath));
    }
}
