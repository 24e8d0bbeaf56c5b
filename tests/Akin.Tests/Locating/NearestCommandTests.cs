using System.Text.Json;

namespace Akin.Tests.Locating;

public class NearestCommandTests
{
    [Fact]
    public void Pictures_are_found_by_content_and_only_bad_ones_are_warned_of()
    {
        using var folder = new TempFolder();
        string query = folder.Save("query.png", TestPictures.Texture(2, 20, 16));
        folder.Save("in/a.png", TestPictures.Texture(1, 20, 16));
        folder.Save("in/deep/unnamed", File.ReadAllBytes(query));
        folder.Save("in/notes.txt", "BMW parts"u8.ToArray());
        folder.Save("in/cut.png", File.ReadAllBytes(query)[..60]);
        folder.Save("in/wide.png", TestPictures.Texture(2, 21, 16));
        AkinCommand.Outcome outcome = AkinCommand.Run("nearest", query, "--in", folder["in"], "--top", "5", "--cost", "tukey", "--json");
        JsonElement neighbors = outcome.Json.GetProperty("results")[0].GetProperty("neighbors");
        Assert.Equal(
            ["unnamed", "a.png"], neighbors.EnumerateArray().Select(each => Path.GetFileName(each.GetProperty("file").GetString())));
        Assert.Collection(
            outcome.Error.TrimEnd().Split('\n'),
            line => Assert.Contains("cut.png", line, StringComparison.Ordinal),
            line => Assert.Contains("wide.png", line, StringComparison.Ordinal));

        AkinCommand.Refuses("wide.png: The query is 21 x 16", "nearest", query, folder["in/wide.png"], "--in", folder["in/deep"]);
    }

    [Fact]
    public void An_empty_gallery_is_named()
    {
        using TempFolder folder = new(), empty = new();
        AkinCommand.Refuses(empty.Root, "nearest", folder.Save("query.png", TestPictures.Noise(1, 4, 4)), "--in", empty.Root);
    }
}
