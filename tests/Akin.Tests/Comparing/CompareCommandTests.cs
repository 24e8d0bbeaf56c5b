using System.Text.Json;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Comparing;

public sealed class CompareCommandTests : IDisposable
{
    private static readonly Picture Page = Scenes.Page(), Dotted = Page.With(new Box(5, 6, 3, 3), 0);
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Two_pictures_get_a_verdict_a_diff_and_an_exit_code()
    {
        string expected = folder.Save("a.png", Page), actual = folder.Save("b.png", Page.WithBand(55, 20, 220));
        AkinCommand.Outcome outcome = AkinCommand.Run("compare", expected, actual, "--diff", folder["diff.png"], "--json");
        JsonElement move = outcome.Json.GetProperty("moves")[0];
        Assert.Equal((1, "size"), (outcome.ExitCode, outcome.Json.GetProperty("verdict").GetString()));
        Assert.Equal((20, 55), (move.GetProperty("dy").GetInt32(), move.GetProperty("added").GetProperty("y").GetInt32()));
        Assert.Equal(200, outcome.Json.GetProperty("expected").GetProperty("height").GetInt32());
        Assert.Equal(220, PictureFile.Read(folder["diff.png"]).Height);
        Assert.Equal(0, AkinCommand.Run("compare", expected, folder.Save("c.png", Dotted), "--ignore", "0,0,10,10").ExitCode);
    }

    [Fact]
    public void Folders_are_matched_by_path_and_a_broken_file_stops_nothing()
    {
        foreach (string name in new[] { "a/same.png", "b/same.png", "a/sub/dot.png", "a/gone.png", "b/new.png", "a/broken.png" })
        {
            folder.Save(name, Page);
        }

        folder.Save("b/sub/dot.png", Dotted);
        folder.Save("b/broken.png", File.ReadAllBytes(folder["a/same.png"])[..200]);
        folder.Save("b/notes.txt", [1]);
        AkinCommand.Outcome outcome = AkinCommand.Run("compare", folder["a"], folder["b"], "--diffs", folder["diffs"], "--json");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("broken.png", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(
            ["broken.png error", "sub/dot.png different", "gone.png missing", "new.png new", "same.png same"],
            outcome.Json.GetProperty("files").EnumerateArray().Select(file => $"{file.GetProperty("file")} {file.GetProperty("verdict")}"));
        Assert.Equal("broken.png", outcome.Json.GetProperty("files")[0].GetProperty("name").GetString());
        Assert.True(File.Exists(folder["diffs/sub/dot.png.diff.png"]));

        folder.Save("b/broken.png", Page);
        outcome = AkinCommand.Run("compare", folder["a"], folder["b"]);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("1 different, 1 missing, 1 new, 2 same", outcome.Output, StringComparison.Ordinal);
        Assert.Equal(0, AkinCommand.Run("compare", folder["a"], folder["a"]).ExitCode);
    }

    [Fact]
    public void Mistakes_are_refused()
    {
        string picture = folder.Save("a.png", Page), empty = Directory.CreateDirectory(folder["empty"]).FullName;
        AkinCommand.Refuses("no pictures", "compare", empty, empty);
        AkinCommand.Refuses("ACTUAL is missing", "compare", picture);
        AkinCommand.Refuses("max-share", "compare", picture, picture, "--max-share", "5");
        AkinCommand.Refuses("is a folder", "compare", picture, empty);
        AkinCommand.Refuses("does not exist", "compare", folder["old"], folder["new"], "--diffs", folder["diffs"]);
        AkinCommand.Refuses("overlaps", "compare", empty, empty, "--diffs", folder["empty/diffs"]);
        AkinCommand.Refuses("--screen-width", "compare", picture, picture, "--distance", "50");
        AkinCommand.Refuses("distance", "compare", picture, picture, "--distance", "0", "--screen-width", "34", "--screen-pixels", "1280");
    }
}
