using System.Text;
using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Tests.Stereo;

public sealed class CalibrationTests
{
    private const string Text = "cam0=[100 0 1.5; 0 100 0.5; 0 0 1]\ncam1=[100 0 3.5; 0 100 0.5; 0 0 1]\n"
        + "doffs=2\nbaseline=60.5\nwidth=3\nheight=1\n";

    private static readonly StereoCalibration Expected =
        new(100, 60.5) { CenterX = 1.5, CenterY = 0.5, DisparityOffset = 2, Width = 3, Height = 1 };
    private static readonly Picture Disparity = Picture.FromMemory(new float[] { 8, float.NaN, -2 }, 3, 1, PixelLayout.Gray);

    [Fact]
    public void The_file_reads_the_same_however_it_is_saved()
    {
        string loose =
            "\r\n " + Text.ToUpperInvariant().Replace("=", " =\t").Replace(";", " ; ").Replace("[", "[ ").Replace("\n", " \r\n\r\n ");
        foreach (string text in (string[])[Text, loose, Text.TrimEnd().Replace('\n', '\r'), $"# rig 2\n{Text}doffs=2"])
        {
            foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
            {
                Assert.Equal(Expected, CalibrationFile.Parse(new MemoryStream(encoding.GetBytes(text))));
                Assert.Equal(Expected, CalibrationFile.Parse(new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(text)])));
            }
        }
    }

    [Theory]
    [InlineData("baseline=60.5", "", "no baseline")]
    [InlineData("doffs=2", "", "no doffs")]
    [InlineData("cam0", "cam2", "no cam0")]
    [InlineData("60.5", "60,5", "baseline")]
    [InlineData("60.5", "0", "baseline")]
    [InlineData("; 0 0 1]\ncam1", "]\ncam1", "cam0")]
    [InlineData("doffs=2", "doffs=NaN", "doffs")]
    [InlineData("width=3", "width=3.5", "width")]
    [InlineData("height=1", "height=1\nheight=2", "height more than once")]
    public void A_missing_or_wrong_key_is_named(string part, string replacement, string naming) => Assert.Contains(
        naming,
        Assert.Throws<InvalidDataException>(
            () => CalibrationFile.Parse(new MemoryStream(Encoding.UTF8.GetBytes(Text.Replace(part, replacement))))).Message);

    [Fact]
    public void Depth_is_baseline_times_focal_length_over_disparity_and_offset()
    {
        Assert.Equal([605, float.NaN, float.NaN], Expected.Depth(Disparity).Row<float>(0).ToArray());
        Assert.Contains("4 x 1", Assert.Throws<ArgumentException>(() => (Expected with { Width = 4 }).Depth(Disparity)).Message);
        Assert.Contains("focal length", Assert.Throws<ArgumentException>(() => new StereoCalibration(0, 1)).Message);
    }

    [Fact]
    public void Numbers_that_are_none_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Expected with { CenterX = double.NaN });
        Assert.Throws<ArgumentException>(() => Expected with { CenterY = double.PositiveInfinity });
        Assert.Throws<ArgumentException>(() => Expected with { DisparityOffset = double.NaN });
        Assert.Throws<ArgumentException>(() => Expected with { VerticalFocalLength = double.NaN });
        Assert.Throws<ArgumentException>(() => Expected with { MaxDepth = 0 });
    }

    [Fact]
    public void A_depth_PNG_holds_whole_units_and_0_beyond_the_limit()
    {
        using var folder = new TempFolder();
        Picture map = Picture.FromMemory(new float[] { 8, 1, -1.95f }, 3, 1, PixelLayout.Gray);
        StereoFile.WriteDepth(folder["all.png"], Expected.Depth(map));
        StereoFile.WriteDepth(folder["near.png"], (Expected with { MaxDepth = 605 }).Depth(map));
        Assert.Equal([605, 2017, 0], PictureFile.Read(folder["all.png"]).Row<ushort>(0).ToArray());
        Assert.Equal([605, 0, 0], PictureFile.Read(folder["near.png"]).Row<ushort>(0).ToArray());
    }

    [Fact]
    public void A_KITTI_PNG_leaves_negative_disparities_unknown_and_counts_them()
    {
        using var folder = new TempFolder();
        Assert.Equal(1, StereoFile.WriteDisparity(folder["d.png"], Disparity));
        Assert.Equal([8, float.NaN, float.NaN], FieldFile.ReadDisparity(folder["d.png"]).Row<float>(0).ToArray());
    }

    [Fact]
    public void A_key_goes_below_the_drawing_in_its_colours()
    {
        Picture ramp = TestPictures.Paint(200, 5, (x, _, _) => (x + 0.5) / 10, type: SampleType.Float32);
        Picture plain = DisparityDrawing.Draw(ramp, range: new(0, 20)), keyed = DisparityDrawing.Draw(ramp, withKey: true, new(0, 20));
        Assert.Equal(5, plain.Height);
        Assert.Equal(plain.Row<byte>(4), keyed.Row<byte>(4));
        Assert.Equal(plain.Row<byte>(4), keyed.Row<byte>(14));
    }

    [Fact]
    public void A_cloud_has_a_coloured_point_for_each_known_depth()
    {
        using var folder = new TempFolder();
        PointCloudFile.Write(folder["a.ply"], Disparity, TestPictures.Paint(3, 1, (_, _, c) => 10 * (c + 1), PixelLayout.Bgr), Expected);
        byte[] bytes = File.ReadAllBytes(folder["a.ply"]), point = bytes[^15..];
        string header = Encoding.ASCII.GetString(bytes[..^15]);
        Assert.StartsWith("ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty float x\n", header);
        Assert.EndsWith("property uchar blue\nend_header\n", header);
        Assert.Equal([-9.075f, -3.025f, 605], Enumerable.Range(0, 3).Select(i => BitConverter.ToSingle(point, 4 * i)));
        Assert.Equal([30, 20, 10], point[12..]);

        StereoCalibration tall = CalibrationFile.Parse(new MemoryStream(Encoding.UTF8.GetBytes(Text.Replace("0 100 0.5", "0 200 0.5"))));
        PointCloudFile.Write(folder["b.ply"], Disparity, TestPictures.Noise(1, 3, 1), tall);
        Assert.Equal(-1.5125f, BitConverter.ToSingle(File.ReadAllBytes(folder["b.ply"]).AsSpan(^11)));
    }
}
