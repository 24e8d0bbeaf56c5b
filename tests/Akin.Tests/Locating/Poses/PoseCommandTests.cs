using System.Text.Json;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Locating.Poses;

public sealed class PoseCommandTests : IDisposable
{
    private static readonly string Parts = Checkout.PathOf("samples/parts.png"), Part = Checkout.PathOf("samples/part.png");
    private static readonly string Screen = Checkout.PathOf("samples/screen.png"), Icon = Checkout.PathOf("samples/icon.png");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_sample_levers_are_listed_and_drawn_at_their_angles()
    {
        JsonElement[] matches =
            [.. AkinCommand.Json("locate", Parts, Part, "--angle", "-180:180", "--all", "--draw", folder["found.png"])
                .GetProperty("matches").EnumerateArray()];
        Assert.Equal([-160, -75, 0, 32, 63, 118], matches.Select(match => Math.Round(match.GetProperty("angle").GetDouble()) + 0).Order());
        Picture drawing = PictureFile.Read(folder["found.png"]);
        Assert.All(matches.SelectMany(match => match.GetProperty("corners").EnumerateArray()), corner =>
        {
            (int x, int y) = ((int)corner.GetProperty("x").GetDouble(), (int)corner.GetProperty("y").GetDouble());
            Assert.Contains(Enumerable.Range(0, 9),
                i => drawing.At(x + (i % 3) - 1, y + (i / 3) - 1, 1) > drawing.At(x + (i % 3) - 1, y + (i / 3) - 1, 0) + 100);
        });
    }

    [Fact]
    public void A_miss_names_the_display_scale_that_would_match()
    {
        AkinCommand.Outcome miss = AkinCommand.Run("locate", Screen, Icon, "--region", "700,420,100,100");
        Assert.Equal(1, miss.ExitCode);
        Assert.Matches(@"matches at 1(49|50|51)% .* Add --scale 0\.5:2\.", miss.Output);
        Assert.Equal(0, AkinCommand.Run("locate", Screen, Icon, "--region", "700,420,100,100", "--scale", "0.5:2").ExitCode);
        Assert.DoesNotContain("--scale", AkinCommand.Run("locate", Parts, Icon).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Ranges_that_cannot_work_are_refused()
    {
        AkinCommand.Refuses("--scale", "locate", Parts, Part, "--scale", "2:1");
        AkinCommand.Refuses("part.png", "locate", Parts, Part, "--scale", "20:30");
        AkinCommand.Refuses("--map", "locate", Parts, Part, "--angle", "0:10", "--map", folder["map.pfm"]);
    }
}
