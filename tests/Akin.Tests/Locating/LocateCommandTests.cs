using System.Text.Json;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Locating;

public class LocateCommandTests
{
    private static readonly string Screen = Checkout.PathOf("samples/screen.png"), Icon = Checkout.PathOf("samples/icon.png");

    [Fact]
    public void All_finds_the_live_buttons_and_writes_the_picture_and_the_map()
    {
        using var folder = new TempFolder();
        JsonElement report = AkinCommand.Json("locate", Screen, Icon, "--all", "--draw", folder["found.png"], "--map", folder["costs.pfm"]);
        Assert.Equal(
            [161, 219, 335, 451], report.GetProperty("matches").EnumerateArray().Select(match => match.GetProperty("y").GetInt32()));
        Assert.Equal(JsonValueKind.Null, report.GetProperty("closest").ValueKind);

        Picture screen = PictureFile.Read(Screen), map = PictureFile.Read(folder["costs.pfm"]);
        Assert.Equal((screen.Width - 31, screen.Height - 31, 0.0), (map.Width, map.Height, map.At(634, 219)));
        Assert.Equal(screen.Width, PictureFile.Read(folder["found.png"]).Width);
    }

    [Fact]
    public void A_greyed_out_button_is_not_found_but_is_the_closest()
    {
        AkinCommand.Outcome outcome = AkinCommand.Run("locate", Screen, Icon, "--region", "600,260,100,66", "--json");
        Assert.Equal(1, outcome.ExitCode);
        Assert.InRange(outcome.Json.GetProperty("closest").GetProperty("y").GetInt32(), 276, 278);
    }

    [Fact]
    public void An_error_names_the_template_at_fault() => AkinCommand.Refuses("screen.png", "locate", Icon, Icon, Screen);
}
