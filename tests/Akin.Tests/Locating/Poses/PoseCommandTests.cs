using System.Text.Json;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Locating.Poses;

public sealed class PoseCommandTests : IDisposable
{
    private static readonly string Parts = Checkout.PathOf("samples/parts.png"), Part = Checkout.PathOf("samples/part.png");
    private static readonly string Screen = Checkout.PathOf("samples/screen.png"), Icon = Checkout.PathOf("samples/icon.png");
    private static readonly string Tray = Checkout.PathOf("samples/tray.png");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_upright_lever_is_found_though_its_grain_is_not_the_templates() =>
        Assert.Equal(58, AkinCommand.Json("locate", Parts, Part).GetProperty("matches")[0].GetProperty("x").GetDouble());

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
    public void By_shape_every_lever_on_the_tray_is_drawn_with_what_is_hidden_of_it()
    {
        JsonElement report = AkinCommand.Json(
            "locate", Tray, Part, "--cost", "shape", "--angle", "-180:180", "--all", "--overlap", "0.8", "--draw", folder["found.png"]);
        Assert.Equal(
            [-125, -48, -20, 12, 40, 75, 152],
            report.GetProperty("matches").EnumerateArray().Select(match => Math.Round(match.GetProperty("angle").GetDouble())).Order());
        Picture drawing = PictureFile.Read(folder["found.png"]);
        Box underTag = new(325, 350, 30, 40), inTheOpen = new(50, 60, 110, 70);
        Assert.Equal((false, true), (Shows(underTag, red: 0, green: 229), Shows(underTag, red: 255, green: 0)));
        Assert.Equal((true, false), (Shows(inTheOpen, red: 0, green: 229), Shows(inTheOpen, red: 255, green: 0)));

        bool Shows(Box box, int red, int green) => (
            from y in Enumerable.Range(box.Y, box.Height)
            from x in Enumerable.Range(box.X, box.Width)
            select Math.Abs(drawing.At(x, y, 0) - red) + Math.Abs(drawing.At(x, y, 1) - green) < 30 && drawing.At(x, y, 2) > 180)
            .Any(has => has);
    }

    [Fact]
    public void Shape_is_refused_where_it_has_no_meaning()
    {
        AkinCommand.Refuses("shape", "locate", Parts, Part, "--cost", "shape", "--map", folder["map.pfm"]);
        AkinCommand.Refuses("shape", "stereo", Part, Part, "--cost", "shape");
        AkinCommand.Refuses("shape", "motion", Part, Part, "--cost", "shape");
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
