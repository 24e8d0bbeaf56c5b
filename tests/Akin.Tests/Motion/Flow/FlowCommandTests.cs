using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Tests.Motion.Blocks;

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
    public void A_video_gives_numbered_files_and_needs_a_pattern()
    {
        using var folder = new TempFolder();
        string video = folder.Save("v.y4m", TestVideos.Y4m(5));
        AkinCommand.Refuses("%03d", "flow", video, "-o", folder["f.flo"]);
        JsonElement report = AkinCommand.Json(
            "flow", video, "--frames", "2:4", "--method", "fast", "-o", folder["%02d.flo"], "--confidence", folder["c%d.pfm"]);
        Assert.Equal(["02.flo", "03.flo", "c2.pfm", "c3.pfm", "v.y4m"], folder.Names);
        Assert.InRange(FieldFile.ReadFlow(folder["03.flo"]).ErrorAgainst(3, -1), 0, 0.1);
        Assert.InRange(PictureFile.Read(folder["c2.pfm"]).At(30, 20), 0.9, 1);
        Assert.Equal(2, report.GetProperty("pairs").GetInt32());
    }

    [Fact]
    public void A_slow_flow_is_drawn_pale_unless_a_speed_is_given_and_the_key_keeps_to_its_corner()
    {
        Picture Map(double value) => TestPictures.Paint(200, 120, (_, _, _) => value, type: SampleType.Float32);
        var slow = new FlowField(Map(0.1), Map(0));
        Assert.InRange(MotionDrawing.Flow(slow).At(5, 5, 1), 220, 240);
        Picture keyed = MotionDrawing.Flow(slow, fullSpeed: 0.2, withKey: true);
        Assert.InRange(keyed.At(5, 5, 1), 126, 129);
        Assert.Equal(255, keyed.At(160, 40, 1));
        Assert.Contains("speed", Assert.Throws<ArgumentException>(() => MotionDrawing.Flow(slow, 0)).Message);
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
