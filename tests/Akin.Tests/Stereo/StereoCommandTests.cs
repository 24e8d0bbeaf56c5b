using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Tests.Stereo.SemiGlobal;

namespace Akin.Tests.Stereo;

public sealed class StereoCommandTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string left, right;

    public StereoCommandTests()
    {
        (Picture a, Picture b) = Pairs.Square(PixelLayout.Rgb);
        (left, right) = (folder.Save("left.png", a), folder.Save("right.png", b));
    }

    [Fact]
    public void Stereo_writes_every_file_and_reports_the_estimated_range()
    {
        JsonElement report = AkinCommand.Json(
            "stereo", left, right, "-o", folder["d.png"], "--draw", folder["draw.png"], "--right", folder["r.npy"], "--keep-holes",
            "--reasons", folder["why.png"], "--costs", folder["c.tif"], "--confidence", folder["sure.pfm"],
            "--focal", "700", "--baseline", "20", "--depth", folder["z.pfm"], "--cloud", folder["scene.ply"]);

        Assert.True(report.GetProperty("range").GetProperty("estimated").GetBoolean());
        Assert.InRange(report.GetProperty("trusted").GetDouble(), 90, 97);
        Assert.Equal(Pairs.Near, FieldFile.ReadDisparity(folder["d.png"]).At(90, 40), 0.1);
        Assert.Equal(Pairs.Near, FieldFile.ReadDisparity(folder["r.npy"]).At(60, 40), 0.2);
        Assert.Equal(1000, FieldFile.ReadDisparity(folder["z.pfm"]).At(90, 40), 10.0);
        Assert.Equal(4, PictureFile.Read(folder["why.png"]).At(0, 40));
        Assert.Equal(10, folder.Names.Length);
    }

    [Fact]
    public void One_file_may_hold_both_views()
    {
        (Picture a, Picture b) = Pairs.Square();
        string both = folder.Save("both.png", TestPictures.Paint(320, 80, (x, y, _) => (x < 160 ? a : b).At(x % 160, y)));
        AkinCommand.Json("stereo", both, "--layout", "side-by-side", "-o", folder["d.pfm"]);
        Assert.Equal(Pairs.Near, FieldFile.ReadDisparity(folder["d.pfm"]).At(90, 40), 0.1);
        AkinCommand.Refuses("--layout", "stereo", both);
    }

    [Fact]
    public void An_MPO_is_a_pair() =>
        Assert.InRange(AkinCommand.Json("stereo", PublicData.PathOf("cases/camera.mpo")).GetProperty("trusted").GetDouble(), 45, 100);

    [Theory]
    [InlineData("--calib", "--depth", "z.pfm")]
    [InlineData("--baseline", "--focal", "700")]
    [InlineData("I/N", "--tile", "0/4")]
    [InlineData(".share", "--tile", "1/4")]
    [InlineData("odd", "--window", "4")]
    public void Contradictory_flags_are_refused(string naming, string flag, string value) =>
        AkinCommand.Refuses(naming, "stereo", left, right, flag, value.Contains('.') ? folder[value] : value);

    [Fact]
    public void A_calibration_of_another_size_is_refused_before_anything_is_written()
    {
        string calib = folder.Save("calib.txt", "cam0=[9 0 1; 0 9 1; 0 0 1]\ndoffs=0\nbaseline=1\nwidth=640\nheight=320"u8.ToArray());
        AkinCommand.Refuses("640 x 320", "stereo", left, right, "--calib", calib, "-o", folder["d.pfm"]);
        Assert.Equal(3, folder.Names.Length);
    }

    [Fact]
    public void Score_counts_known_pixels_where_the_mask_is_white()
    {
        // Errors of 0, 0.75, 3.5 (within 5%), 5 and no result; then a grey and an unknown pixel.
        FieldFile.WriteDisparity(folder["d.pfm"], Row(10, 10.75f, 103.5f, 15, float.NaN, 50, 50));
        string truth = folder.Save("truth.png", Picture.FromMemory(new byte[] { 20, 20, 200, 20, 20, 20, 0 }, 7, 1, PixelLayout.Gray));
        string mask = folder.Save("mask.png", TestPictures.Paint(7, 1, (x, _, _) => x == 5 ? 128 : 255));
        JsonElement report = AkinCommand.Json("score", folder["d.pfm"], truth, "--truth-scale", "2", "--mask", mask);

        string[] names = ["pixels", "missing", "meanError", "outliers"];
        Assert.Equal([5, 20, 2.3125, 40], names.Select(name => report.GetProperty(name).GetDouble()));
        Assert.Equal([80, 60, 60, 40], report.GetProperty("bad").EnumerateObject().Select(rate => rate.Value.GetDouble()));
        Assert.Equal([0.75, 5, 5, 5], report.GetProperty("percentiles").EnumerateObject().Select(error => error.Value.GetDouble()));
    }

    [Fact]
    public void Score_gives_the_end_point_and_angular_error_of_a_flow()
    {
        FieldFile.WriteFlow(folder["f.flo"], new FlowField(Row(1, 3, 9), Row(0, 4, 9)));
        FieldFile.WriteFlow(folder["truth.png"], new FlowField(Row(0, 0, float.NaN), Row(0, 0, float.NaN)));
        FieldFile.WriteDisparity(folder["d.pfm"], Row(1, 2, 3));
        JsonElement report = AkinCommand.Json("score", folder["f.flo"], folder["truth.png"]);

        Assert.Equal(3, report.GetProperty("meanError").GetDouble());
        Assert.Equal((45 + double.RadiansToDegrees(Math.Atan(5))) / 2, report.GetProperty("angularError").GetDouble(), 1e-4);
        AkinCommand.Refuses("one kind", "score", folder["f.flo"], folder["d.pfm"]);
    }

    public void Dispose() => folder.Dispose();

    private static Picture Row(params float[] values) => Picture.FromMemory(values, values.Length, 1, PixelLayout.Gray);
}
