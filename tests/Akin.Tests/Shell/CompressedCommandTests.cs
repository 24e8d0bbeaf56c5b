using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using static Akin.Tests.Sensing.SensingOracles;

namespace Akin.Tests.Shell;

public class CompressedCommandTests
{
    [Fact]
    public void Sensing_floats_of_an_unclear_scale_gets_a_warning()
    {
        using var folder = new TempFolder();
        string floats = folder.Save("a.npy", Picture.FromMemory(new float[] { 0, 255, 90, 30 }, 2, 2, PixelLayout.Gray));
        Assert.Contains("scale", AkinCommand.Run("compressed", "sense", floats, "--rate", "0.5", "--seed", "1").Error);
    }

    [Fact]
    public void A_pair_goes_from_pictures_to_depth_motion_and_pictures_again()
    {
        using var folder = new TempFolder();
        (Picture first, string left, string right) = (Scene.Stereo.First, folder["left.npz"], folder["right.npz"]);
        Picture color = TestPictures.Paint(first.Width, first.Height, (x, y, _) => first.At(x, y), PixelLayout.Rgb);
        Assert.Contains("as luma",
            AkinCommand.Run("compressed", "sense", folder.Save("l.png", color), "-o", left, "--rate", "0.4", "--seed", "1").Output);
        JsonElement sensed = AkinCommand.Json(
            "compressed", "sense", folder.Save("r.png", Scene.Stereo.Second), "-o", right, "--rate", "0.4", "--seed", "2", "--bits", "6");
        Assert.Equal((45, 6), (sensed.GetProperty("count").GetInt32(), sensed.GetProperty("bits").GetInt32()));

        JsonElement stereo =
            AkinCommand.Json("compressed", "stereo", left, right, "--range", "0:9", "-o", folder["d.pfm"], "--estimator", "tv");
        Assert.InRange(Scene.Stereo.BadShare(FieldFile.ReadDisparity(folder["d.pfm"])), 0, 0.1);
        Assert.True(stereo.GetProperty("energy").GetDouble() > 0);

        AkinCommand.Json("compressed", "motion", left, right, "--radius", "8", "-o", folder["f.flo"], "--block", "4");
        Assert.Equal(-7, FieldFile.ReadFlow(folder["f.flo"]).Dx.At(60, 40), 0.3);

        AkinCommand.Json(
            "compressed", "reconstruct", left, right, "--range", "0:9", "-o",
            folder["a.png"], "--second", folder["b.png"], "--field", folder["e.npy"]);
        Assert.InRange(Psnr(first, PictureFile.Read(folder["a.png"])), 30, 99);
        Assert.InRange(Psnr(Scene.Stereo.Second, PictureFile.Read(folder["b.png"])), 30, 99);
        Assert.InRange(Scene.Stereo.BadShare(FieldFile.ReadDisparity(folder["e.npy"])), 0, 0.1);
    }

    [Fact]
    public void Complex_views_are_joined_by_a_search_or_by_a_given_field()
    {
        using var folder = new TempFolder();
        Picture[] views = [.. Enumerable.Range(0, 3).Select(Scene.Stereo.View)];
        string[] files = [.. views.Select((_, i) => folder[$"{i}.npz"])];
        for (int i = 0; i < views.Length; i++)
        {
            AkinCommand.Json(
                "compressed", "sense", folder.Save("p.png", views[i]), "-o", files[i], "--rate", "0.2", "--seed", $"{i}",
                "--operator", "fourier");
        }

        AkinCommand.Json(["compressed", "reconstruct", .. files, "--range", "0:9", "-o", folder["again%d.png"]]);
        Assert.All([0, 1, 2], i => Assert.InRange(Psnr(views[i], PictureFile.Read(folder[$"again{i}.png"])), 30, 99));
        AkinCommand.Json("compressed", "stereo", files[0], files[1], "--range", "0:9", "-o", folder["d.pfm"]);
        AkinCommand.Json("compressed", "reconstruct", files[0], files[1], "--given-field", folder["d.pfm"], "-o", folder["a.png"]);
        Assert.InRange(Psnr(views[0], PictureFile.Read(folder["a.png"])), 30, 99);
        AkinCommand.Refuses("number in it", ["compressed", "reconstruct", .. files, "--range", "0:9", "-o", folder["b.png"]]);
    }

    [Fact]
    public void Mistakes_are_refused_and_leave_no_file()
    {
        using var folder = new TempFolder();
        string picture = folder.Save("p.png", TestPictures.Noise(1, 20, 6));
        AkinCommand.Refuses("rate", "compressed", "sense", picture, "-o", folder["m.npz"], "--rate", "20", "--seed", "1");
        AkinCommand.Refuses("not a NumPy archive", "compressed", "reconstruct", picture, "-o", folder["a.png"]);
        AkinCommand.Refuses("either --range", "compressed", "reconstruct", picture, picture, "-o", folder["a.png"]);
        AkinCommand.Refuses("for a pair", "compressed", "reconstruct", picture, "--second", folder["a.png"]);
        Assert.Equal(["p.png"], folder.Names);
    }
}
