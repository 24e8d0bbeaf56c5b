using System.Text;
using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;
using Akin.Tests.Stereo.SemiGlobal;

namespace Akin.Tests.Stereo;

public sealed class StereoVideoTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void A_tracker_keeps_the_range_and_the_alignment_until_they_no_longer_fit()
    {
        var tracker = new StereoTracker();
        StereoResult first = Add(20, 3), second = Add(21, 3.1), near = Add(50, 3), drifted = Add(50, -2), level = Add(50, 0);
        Assert.Equal(3, first.Alignment.Value.Offset, 0.1);
        Assert.Equal((first.Range, first.Alignment), (second.Range, second.Alignment));
        Assert.Equal(50, near.Disparity.At(150, 60), 0.3);
        Assert.Equal(-2, drifted.Alignment.Value.Offset, 0.1);
        Assert.Null(level.Alignment);
        Assert.Matches(@"^240 x 120 disparities over the range \d+:\d+, [\d.]+% trusted\. The right view was off by up to 3", $"{first}");

        StereoResult Add(double shift, double rows) => tracker.Add(View(0, 0), View(shift, rows));
    }

    [Theory]
    [InlineData("side-by-side")]
    [InlineData("top-bottom")]
    [InlineData(null)]
    public void Videos_give_a_file_for_each_frame(string? layout)
    {
        Picture[] lefts = [View(0, 0), View(0, 0)], rights = [View(8, 0), View(9, 0)];
        string[] inputs = layout is null
            ? [Save("left.y4m", lefts), Save("right.y4m", rights)]
            : [Save("both.y4m", [.. lefts.Zip(rights, Join)]), "--layout", layout];
        JsonElement report = AkinCommand.Json(["stereo", .. inputs, "-o", folder["d%03d.pfm"]]);
        Assert.Equal((2, 240), (report.GetProperty("frames").GetInt32(), report.GetProperty("width").GetInt32()));
        Assert.Equal(8, FieldFile.ReadDisparity(folder["d000.pfm"]).At(100, 60), 0.2);
        Assert.Equal(9, FieldFile.ReadDisparity(folder["d001.pfm"]).At(100, 60), 0.2);

        Picture Join(Picture a, Picture b) => TestPictures.Paint(
            layout == "top-bottom" ? 240 : 480, layout == "top-bottom" ? 240 : 120,
            (x, y, _) => (x < 240 && y < 120 ? a : b).At(x % 240, y % 120));
    }

    [Fact]
    public void Uneven_videos_and_missing_halves_are_named()
    {
        string one = Save("one.y4m", [View(0, 0)]), three = Save("three.y4m", [View(8, 0), View(8, 0), View(8, 0)]);
        AkinCommand.Refuses("has 3", "stereo", one, three);
        AkinCommand.Refuses("%03d.pfm", "stereo", one, one, "-o", folder["d.pfm"]);
        AkinCommand.Refuses("--layout", "stereo", one);
        Assert.Throws<ArgumentException>(() => StereoFrame.Split(TestPictures.Noise(1, 9, 4), StereoLayout.SideBySide));
    }

    [Fact]
    public void Numbered_outputs_never_replace_numbered_inputs_or_each_other()
    {
        (string lefts, string rights, string alike) = (folder["l%02d.png"], folder["r%02d.png"], folder["l%d.png"]);
        Array.ForEach(["l09.png", "l10.png", "r09.png", "r10.png"], name => PictureFile.Write(folder[name], View(0, 0)));
        AkinCommand.Refuses("l10.png", "stereo", lefts, rights, "--draw", alike);
        AkinCommand.Refuses("l10.png", "flow", lefts, "--draw", alike);
        AkinCommand.Refuses("l09.png", "motion", lefts, "--draw", folder["l09.png"]);
        AkinCommand.Refuses("both write", "stereo", lefts, rights, "--draw", folder["%d.png"], "--reasons", folder["%03d.png"]);
        AkinCommand.Json("stereo", lefts, rights, "-o", folder["9%%-%2d.pfm"]);
        Assert.True(File.Exists(folder["9%-01.pfm"]));
    }

    public void Dispose() => folder.Dispose();

    private static Picture View(double shift, double rows) =>
        TestPictures.Paint(240, 120, (x, y, _) => 255 * TestPictures.TextureAt(1, 1.5 * (x + shift), 1.5 * (y - rows)));

    private string Save(string name, Picture[] frames) => folder.Save(name, [
        .. Encoding.ASCII.GetBytes($"YUV4MPEG2 W{frames[0].Width} H{frames[0].Height} F25:1 Cmono XCOLORRANGE=FULL\n"),
        .. frames.SelectMany(frame => (byte[])[.. "FRAME\n"u8, .. frame.Bytes()])]);
}
