using Akin.Imaging;
using Akin.IO;
using Akin.Matching;

namespace Akin.Tests.Files;

public sealed class FieldFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("d.pfm")]
    [InlineData("d.npy")]
    [InlineData("d.tif")]
    [InlineData("d.png")]
    public void Disparities_and_holes_come_back(string name)
    {
        Picture map = Map(1.5f, float.NaN, 200.25f, 7);
        FieldFile.WriteDisparity(folder[name], map);
        Assert.Equal(map.Values(), FieldFile.ReadDisparity(folder[name]).Values());
        Assert.Throws<InvalidDataException>(() => FieldFile.ReadFlow(folder[name]));
    }

    [Theory]
    [InlineData("f.flo")]
    [InlineData("f.npy")]
    [InlineData("f.png")]
    public void Vectors_and_holes_come_back(string name)
    {
        FieldFile.WriteFlow(folder[name], new FlowField(Map(-1.5f, float.NaN, 300, 0), Map(2.25f, 1, -511, 0)));
        FlowField flow = FieldFile.ReadFlow(folder[name]);
        Assert.Equal([-1.5, double.NaN, 300, 0, 2.25, double.NaN, -511, 0], [.. flow.Dx.Values(), .. flow.Dy.Values()]);
        Assert.Throws<InvalidDataException>(() => FieldFile.ReadDisparity(folder[name]));
    }

    [Fact]
    public void Each_format_holds_its_own_codes()
    {
        FieldFile.WriteDisparity(folder["d.png"], Map(0, float.NaN, 2, 256));
        Assert.Equal([1, 0, 512, 65535], PictureFile.Read(folder["d.png"]).Values());
        FieldFile.WriteDisparity(folder["d.pfm"], Map(0, float.NaN, -2, 3));
        Assert.Equal([0, double.PositiveInfinity, -2, 3], PictureFile.Read(folder["d.pfm"]).Values());

        var flow = new FlowField(Map(float.NaN, 1, 0, 0), Map(0, -2, 0, 0));
        FieldFile.WriteFlow(folder["f.png"], flow);
        Assert.Equal([0, 0, 0, 32832, 32640, 1], PictureFile.Read(folder["f.png"]).Values()[..6]);
        FieldFile.WriteFlow(folder["f.flo"], flow);
        Assert.Equal(
            "504945480200000002000000F9021550F90215500000803F000000C0", Convert.ToHexString(File.ReadAllBytes(folder["f.flo"])[..28]));
    }

    [Fact]
    public void A_value_that_KITTI_cannot_hold_is_refused_and_nothing_is_written()
    {
        Assert.Contains("-7", Assert.Throws<ArgumentException>(() => FieldFile.WriteDisparity(folder["d.png"], Map(1, 1, 1, -7))).Message);
        Assert.Throws<ArgumentException>(() => FieldFile.WriteFlow(folder["f.png"], new FlowField(Map(0, 0, 0, 600), Map(0, 0, 0, 0))));
        Assert.Empty(folder.Names);
    }

    [Fact]
    public void Middlebury_truth_is_scaled_but_a_drawing_is_refused()
    {
        string truth = folder.Save("t.png", TestPictures.Paint(2, 1, (x, _, _) => 10 * x, PixelLayout.Rgb));
        Assert.Equal([double.NaN, 2.5], FieldFile.ReadDisparity(truth, 4).Values());
        Assert.Throws<ArgumentException>(() => FieldFile.ReadDisparity(truth, 0));
        Assert.Throws<InvalidDataException>(() => FieldFile.ReadDisparity(folder.Save("c.png", ColorMap.Draw(Map(1, 2, 3, 4)).Picture)));
    }

    private static Picture Map(params float[] values) => Picture.FromMemory(values, 2, 2, PixelLayout.Gray);
}
