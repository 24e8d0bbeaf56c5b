using System.Text;
using Akin.Compute;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;
using Akin.Tests.Stereo.SemiGlobal;

namespace Akin.Tests.Stereo;

public sealed class RigTests : IDisposable
{
    private const int Width = 240, Height = 160;
    private static readonly double[] Lens = [-0.2, 0.05, 0.001, -0.001, 0], Turn = [0.02, 0.03, -0.015], Shift = [-60, 1.5, 2];
    private static readonly CameraModel Left = new([200, 0, 120, 0, 202, 78, 0, 0, 1], Lens);
    private static readonly CameraModel Right = new([206, 0, 117, 0, 207, 83, 0, 0, 1], Lens);
    private static readonly Picture View = TestPictures.Texture(1, Width, Height);

    private readonly TempFolder folder = new();

    /// <summary>The pixels are those of OpenCV 4.6's projectPoints.</summary>
    [Theory]
    [InlineData(LensModel.Pinhole, 4, 219.984994, 10.814636)]
    [InlineData(LensModel.Pinhole, 5, 220.007516, 10.799471)]
    [InlineData(LensModel.Pinhole, 8, 205.383815, 20.646096)]
    [InlineData(LensModel.Pinhole, 12, 205.525093, 20.77431)]
    [InlineData(LensModel.Pinhole, 14, 206.181386, 20.401821)]
    [InlineData(LensModel.Fisheye, 4, 210.117277, 17.321033)]
    public void Lenses_bend_as_in_OpenCV(LensModel model, int count, double x, double y)
    {
        double[] all = [0.4, -0.1, 0.001, 0.002, 0.01, 0.6, -0.05, 0.02, 0.003, -0.002, 0.001, 0.004, 0.02, -0.03];
        (double u, double v) = new CameraModel([200, 0, 120, 0, 202, 78, 0, 0, 1], all.AsSpan(0, count), model).Project(0.45, -0.3);
        Assert.Equal(x, u, 1e-5);
        Assert.Equal(y, v, 1e-5);
    }

    [Fact]
    public void A_ray_past_the_turn_of_the_polynomial_is_not_seen()
    {
        // r (1 - r² / 3) is greatest at 1, and back at the centre at 1.73.
        var camera = new CameraModel([200, 0, 120, 0, 200, 78, 0, 0, 1], [-1 / 3.0, 0, 0, 0]);
        Assert.Equal(120 + (200 * 0.657), camera.Project(0.9, 0).X, 1e-9);
        Assert.True(double.IsNaN(camera.Project(1.7, 0).X));
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(PixelLayout.Gray, SampleType.UInt8)]
    [InlineData(PixelLayout.Bgra, SampleType.UInt8)]
    [InlineData(PixelLayout.Rgb, SampleType.UInt8)]
    [InlineData(PixelLayout.Rgb, SampleType.UInt16)]
    [InlineData(PixelLayout.GrayAlpha, SampleType.Float32)]
    public void Remapping_is_the_plain_cubic_and_black_where_nothing_was_seen(PixelLayout layout, SampleType type)
    {
        var random = new Random(1);
        Picture source = TestPictures.Noise(2, 83, 21, layout, type);
        using Plane<float> dx = TestPlanes.Of(
            83, 21, (x, y) => y % 5 == 0 ? 0 : (x + y) % 29 == 0 ? Remap.Nowhere : (x * y / 3 / 64f) - 3);
        using Plane<float> dy = TestPlanes.Of(
            83, 21, (x, y) => y < 4 ? random.Next(-200, 200) / 64f : y % 5 == 0 ? ((x / (y - 1)) + (9 * y) - 99) / 64f : (x / 32f) - 1);
        Picture result = Remap.Apply(source, new ShiftMap(dx, dy), new Work(2));
        Assert.Equal((source.IsColor ? PixelLayout.Rgb : PixelLayout.Gray, type), (result.Layout, result.SampleType));
        Assert.All(dx.Places(), at =>
        {
            double u = Math.Clamp(at.X + (double)dx[at.X, at.Y], 0, 82), v = Math.Clamp(at.Y + (double)dy[at.X, at.Y], 0, 20);
            for (int c = 0; c < result.Channels; c++)
            {
                int place = source.IsColor ? layout.IndexOf((Channel)c) : 0;
                double sum = Enumerable.Range((int)u - 1, 4).Sum(x => Enumerable.Range((int)v - 1, 4).Sum(y =>
                    Weight(x, u) * Weight(y, v) * source.At(Math.Clamp(x, 0, 82), Math.Clamp(y, 0, 20), place)));
                sum = dx[at.X, at.Y] == Remap.Nowhere ? 0 : type == SampleType.Float32 ? sum : Math.Clamp(sum, 0, type.FullScale());
                Assert.Equal(sum, result.At(at.X, at.Y, c), type == SampleType.Float32 ? 1e-5 : 0.55);
            }
        });

        // For bytes, the two outer weights are rounded to 64ths, and the inner ones make up for it so that ramps stay exact.
        double Weight(int tap, double place)
        {
            int cell = (int)place;
            double Moved(int outer, int near) => type != SampleType.UInt8 ? 0
                : ((Math.Round(64 * Cubic(outer - place)) / 64) - Cubic(outer - place))
                    * (tap == near ? -2 : Math.Abs(tap - near) == 1 ? 1 : 0);
            return Cubic(tap - place) + Moved(cell - 1, cell) + Moved(cell + 2, cell + 1);
        }

        static double Cubic(double t) => (t = Math.Abs(t)) < 1 ? 1 + (t * t * ((1.5 * t) - 2.5)) : -0.5 * (t - 1) * (2 - t) * (2 - t);
    }

    [Fact]
    public void The_command_finds_a_wall_at_its_distance_and_so_do_shares()
    {
        string calib = Save("rig.yml", Rigs.Yaml);
        string left = folder.Save("l.png", Wall(Left, [0, 0, 0], [0, 0, 0])), right = folder.Save("r.png", Wall(Right, Turn, Shift));
        string[] job = ["stereo", left, right, "--calib", calib, "--keep-holes"];
        var report = AkinCommand.Json([.. job, "--cloud", folder["whole.ply"], "--rectified-left", folder["view.png"]]);
        Assert.True(report.GetProperty("rectified").GetBoolean());
        Assert.Equal(System.Text.Json.JsonValueKind.Null, report.GetProperty("alignment").ValueKind);

        // The points are in the rectified left view's axes.
        StereoRig rig = new(Left, Right, Turn, Shift);
        (Picture a, Picture b) = rig.Rectify(PictureFile.Read(left), PictureFile.Read(right));
        Assert.Equal(a.Bytes(), PictureFile.Read(folder["view.png"]).Bytes());
        Matrix3 back = RectifiedView.OfPair(Left, Right, Matrix3.Rotation(Turn, ""), (-60, 1.5, 2)).Left.Turn.Transposed;
        StereoCalibration c = rig.Calibration;
        double Ahead(int x, int y) => (back * ((x - c.CenterX.Value) / c.FocalLength, (y - c.CenterY.Value) / c.FocalLength, 1)).Z;
        Picture depth = c.Depth(StereoMatcher.Match(a, b).Disparity).Crop(new Box(30, 10, 200, 140));
        Assert.InRange(depth.Share((x, y, z) => Math.Abs((z * Ahead(x + 30, y + 10)) - 600) < 3), 0.98, 1);

        AkinCommand.Json([.. job, "--tile", "1/2", "-o", folder["1.share"]]);
        AkinCommand.Json([.. job, "--tile", "2/2", "-o", folder["2.share"]]);
        AkinCommand.Json("merge", folder["1.share"], folder["2.share"], "--calib", calib, "--left", left, "--cloud", folder["joined.ply"]);
        Assert.Equal(File.ReadAllBytes(folder["whole.ply"]), File.ReadAllBytes(folder["joined.ply"]));
    }

    [Fact]
    public void A_rig_reads_the_same_in_every_syntax_however_it_is_saved()
    {
        StereoRig expected = new(Left, Right, Turn, Shift);
        byte[] view = expected.Rectify(View, View).Right.Bytes();
        foreach (string text in (string[])[Rigs.Yaml, Rigs.Xml, Rigs.Json, Rigs.Yaml.ToLowerInvariant().Replace("rows: ", "rows:\t")])
        {
            foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
            {
                byte[] windows = [.. encoding.GetPreamble(), .. encoding.GetBytes(text.ReplaceLineEndings("\r\n"))];
                foreach (byte[] bytes in (byte[][])[encoding.GetBytes(text), windows])
                {
                    StereoRig rig = CalibrationFile.ReadRig(View, folder.Save("rig", bytes));
                    Assert.Equal(expected.Calibration, rig.Calibration);
                    Assert.Equal(view, rig.Rectify(View, View).Right.Bytes());
                }
            }
        }

        string[] parts = Rigs.Yaml.Split("R:");
        Assert.Equal(expected.Calibration, CalibrationFile.ReadRig(View, Save("b", "R:" + parts[1]), Save("a", parts[0])).Calibration);
    }

    [Fact]
    public void Rectified_cameras_come_from_projections_or_from_Q()
    {
        StereoRig gray = Read(Rigs.Kitti), color = CalibrationFile.ReadRig(TestPictures.Noise(1, 9, 9, PixelLayout.Rgb), folder["0"]);
        Assert.Equal(new StereoCalibration(700, 0.5) { CenterX = 600, CenterY = 180 }, gray.Calibration);
        Assert.Equal(0.6, color.Calibration.Baseline, 1e-12);
        Assert.Same(View, gray.Rectify(View, View).Left);

        var expected = new StereoCalibration(190, 0.0625) { CenterX = 119, CenterY = 80, DisparityOffset = 2 };
        Assert.Equal(expected, Read("Q: [1, 0, 0, -119, 0, 1, 0, -80, 0, 0, 0, 190, 0, 0, 16, 32]").Calibration);
        StereoRig ros = Read(Rigs.RosRight.Replace("-11.4", "-11.875"), Rigs.RosLeft);
        Assert.Equal((expected, false), (ros.Calibration, ros.IsRectified));

        const string Camera = "[200 0 120 0 202 78 0 0 1]", Plain = "[0 0 0 0 0]";
        Assert.True(Read($"K1: {Camera}\nK2: {Camera}\nD1: {Plain}\nD2: {Plain}\nR: [0 0 0]\nT: [-5 0 0]").IsRectified);
    }

    [Theory]
    [InlineData("M2:", "Other:", "no M2")]
    [InlineData("D2:", "Other:", "no D2")]
    [InlineData("\nT:", "\nOther:", "no T")]
    [InlineData("[0, 0, 1]]", "]", "M2 must be 3 x 3")]
    [InlineData("cols: 3", "cols: 4", "M1 has 9 numbers")]
    [InlineData("200.,", "0.,", "singular")]
    [InlineData("202.", ".Nan", "M1 holds '.Nan'")]
    [InlineData("-1.e-03, 0. ]", "-1.e-03, 0, 0 ]", "6 coefficients")]
    [InlineData("-1.e-03, 0. ]", "-1.e-03 ]", "distortion_model")]
    [InlineData("R:", "distortion_model: double_sphere\nR:", "'double_sphere' is an unknown lens model")]
    [InlineData("0.02, 0.03, -0.015", "1, 0, 0, 0, 1, 0, 0, 0, 0", "R cannot be used")]
    [InlineData("-60.", "60.", "left of the first")]
    [InlineData("-60., 1.5, 2.", "0, 0, 0", "baseline is 0")]
    [InlineData("R:", "K1: [1, 0, 0, 0, 1, 0, 0, 0, 1]\nR:", "both M1 and K1")]
    [InlineData("*lens", "*other", "alias")]
    [InlineData("-0.015 ]", "-0.015", "broken at line")]
    public void A_fault_is_named(string part, string replacement, string naming) => Refuses(naming, Rigs.Yaml.Replace(part, replacement));

    [Fact]
    public void Hostile_and_foreign_files_are_refused_at_once()
    {
        string laughs = "a0: &a0 [1, 1]\n" + string.Concat(Enumerable.Range(1, 60).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));
        Refuses("Q is not a small matrix", laughs + "Q: *a60");
        Refuses("DOCTYPE", "<!DOCTYPE a [<!ENTITY e \"1\">]><a><Q>&e;</Q></a>");
        Refuses("levels deep", "Q: " + new string('[', 5000));
        Refuses("levels deep", string.Concat(Enumerable.Repeat("<a>", 5000)));
        Refuses("4 MB", new string('#', 5 << 20));
        Refuses("no calibration that Akin knows", "Dear all, the rig is ready.");
        Refuses("one camera", Rigs.RosLeft);
        Assert.Contains("640 x 480", Assert.Throws<ArgumentException>(() => Read(Rigs.Yaml + "imageSize: [640, 480]")).Message);
    }

    [Fact]
    public void Kalibr_nested_and_packed_files_give_the_rig_of_the_plain_one()
    {
        Picture view = TestPictures.Texture(1, 240, 160);
        string fromZero = Rigs.Yaml.Replace("M1", "K0").Replace("D1", "D0").Replace("M2", "K1").Replace("D2", "D1");
        Assert.Equal(Rectified(Bytes(Rigs.Nested)), Rectified(Bytes(Rigs.Kalibr)));
        Assert.All(
            [Rigs.Gzipped(Rigs.Yaml), Bytes(fromZero), Bytes($"<!-- first -->{Rigs.Xml}")],
            file => Assert.Equal(Rectified(Bytes(Rigs.Yaml)), Rectified(file)));
        Refuses("'omni'", Rigs.Kalibr.Replace("pinhole", "omni"));
        Refuses("T_cn_cnm1", Rigs.Kalibr.Replace("T_cn_cnm1", "T_cam_imu"));
        Refuses("not text", "k=\0\0\0=1");
        Assert.Contains("4 MB", Assert.Throws<InvalidDataException>(() => Rectified(Rigs.Gzipped(new string(' ', 5 << 20)))).Message);

        static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

        (StereoCalibration, uint) Rectified(byte[] file)
        {
            StereoRig rig = CalibrationFile.ReadRig(view, folder.Save("rig.yml", file));
            return (rig.Calibration with { Width = null, Height = null }, Checksum.Of(rig.Rectify(view, view).Right));
        }
    }

    [Theory]
    [InlineData(120, 80)]
    [InlineData(360, 240)]
    public void A_calibration_without_a_size_is_refused_for_pictures_of_another_unless_it_states_theirs(int width, int height)
    {
        Picture view = TestPictures.Noise(1, width, height);
        Assert.Contains("about 237 x 161", Assert.Throws<InvalidDataException>(() => Read(Rigs.Yaml)).Message);
        Assert.Equal(width, Read($"{Rigs.Yaml}image_width: {width}\nimage_height: {height}").Calibration.Width);

        StereoRig Read(string text) => CalibrationFile.ReadRig(view, folder.Save("rig.yml", Encoding.UTF8.GetBytes(text)));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>What a camera sees of a wall 600 ahead of the left one. Each pixel's ray is found by iteration.</summary>
    private static Picture Wall(CameraModel camera, double[] turn, double[] shift)
    {
        Matrix3 back = Matrix3.Rotation(turn, "").Transposed;
        (double X, double Y, double Z) origin = back * (-shift[0], -shift[1], -shift[2]);
        return TestPictures.Paint(Width, Height, (column, row, _) =>
        {
            (double x, double y) = (0, 0);
            for (int i = 0; i < 15; i++)
            {
                (double u, double v) = camera.Project(x, y);
                (x, y) = (x + ((column - u) / camera.FocalX), y + ((row - v) / camera.FocalY));
            }

            (double X, double Y, double Z) ray = back * (x, y, 1);
            double reach = (600 - origin.Z) / ray.Z;
            return 255 * TestPictures.TextureAt(1, (origin.X + (reach * ray.X)) / 2.5, (origin.Y + (reach * ray.Y)) / 2.5);
        });
    }

    private string Save(string name, string text) => folder.Save(name, Encoding.UTF8.GetBytes(text));

    private StereoRig Read(params string[] texts) => CalibrationFile.ReadRig(View, [.. texts.Select((text, i) => Save($"{i}", text))]);

    private void Refuses(string naming, string text) =>
        Assert.Contains(naming, Assert.Throws<InvalidDataException>(() => Read(text)).Message);
}
