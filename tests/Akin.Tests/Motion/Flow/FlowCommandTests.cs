using System.Text.Json;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Motion.Flow;

public class FlowCommandTests
{
    [Fact]
    public void It_writes_the_field_the_drawing_and_a_report()
    {
        using var folder = new TempFolder();
        (Picture first, Picture second) = FlowScenes.Shifted(64, 48, 3.5, -1);
        JsonElement report = AkinCommand.Json(
            "flow", folder.Save("a.png", first), folder.Save("b.png", second), "-o", folder["f.flo"], "--draw", folder["f.png"]);
        Assert.InRange(FieldFile.ReadFlow(folder["f.flo"]).ErrorAgainst(3.5, -1), 0, 0.1);
        Assert.Equal(64, PictureFile.Read(folder["f.png"]).Width);
        Assert.Equal(3.5, report.GetProperty("meanDx").GetDouble(), tolerance: 0.1);
    }

    [Fact]
    public void The_flags_reach_the_method()
    {
        using var folder = new TempFolder();
        (Picture first, Picture second) = FlowScenes.Shifted(64, 48, 1.5, -1);
        string[] pair = ["flow", folder.Save("a.png", first), folder.Save("b.png", second)];
        AkinCommand.Json(
            [.. pair, "-o", folder["f.npy"], .. "--method patchmatch --cost ssd --window 9x7 --radius 4 --subpixel 2 --raw".Split(' ')]);
        Assert.Equal(0, FieldFile.ReadFlow(folder["f.npy"]).ErrorAgainst(1.5, -1, new Box(10, 10, 40, 30)));
        AkinCommand.Refuses("window", [.. pair, "--window", "5"]);
    }
}
