using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Stereo;
using OpenCvSharp;

namespace Akin.Benchmarks;

/// <summary>A pair with its truth and, in the Middlebury sets, the pixels that both views see.</summary>
internal sealed record StereoScene(string Name, Mat Left, Mat Right, Picture Truth, Picture? Seen, DisparityRange Range)
{
    public static StereoScene[] Middlebury() =>
        [.. Directory.GetDirectories(Peer.DataPath("stereo")).Order(StringComparer.Ordinal).Select(Load)];

    /// <summary>The percentage of seen pixels that are more than one pixel off.</summary>
    public double Bad(Picture disparity) => FieldScore.Of(disparity, Truth, Seen).Bad(1);

    /// <summary>OpenCV's matcher at its best: padded so that it matches the left band, and its holes filled from the background.</summary>
    public Picture MatchWithOpenCv(Func<int, OpenCvSharp.StereoMatcher> create)
    {
        int count = (Range.Max + 16) / 16 * 16;
        using Mat left = Left.CopyMakeBorder(0, 0, count, 0, BorderTypes.Replicate), sixteenths = new();
        using Mat right = Right.CopyMakeBorder(0, 0, count, 0, BorderTypes.Replicate);
        using OpenCvSharp.StereoMatcher matcher = create(count);
        matcher.Compute(left, right, sixteenths);
        sixteenths.GetArray(out short[] values);
        using var map = new Plane<float>(Left.Width, Left.Height);
        using var holes = new Plane<byte>(map.Width, map.Height);
        for (int y = 0; y < map.Height; y++)
        {
            for (int x = 0; x < map.Width; x++)
            {
                short value = values[(y * (map.Width + count)) + count + x];
                (map[x, y], holes[x, y]) = (value / 16f, value < 0 ? (byte)1 : (byte)0);
            }
        }

        BackgroundFill.Apply(map, holes, Compute.Work.OneThread);
        return map.ToPicture();
    }

    private static StereoScene Load(string folder)
    {
        string name = Path.GetFileName(folder);
        if (File.Exists(In("groundtruth.png")))
        {
            (int scale, int top) = name switch { "tsukuba" => (16, 15), "venus" => (8, 19), _ => (4, 59) };
            return Scene(
                "imL.png", "imR.png", FieldFile.ReadDisparity(In("groundtruth.png"), scale), PictureFile.Read(In("nonocc.png")), top);
        }

        if (File.Exists(In("calib.txt")))
        {
            return Scene("im0.png", "im1.png", FieldFile.ReadDisparity(In("disp0GT.pfm")), PictureFile.Read(In("mask0nocc.png")), 79);
        }

        Picture truth = FieldFile.ReadDisparity(In("disp1.png"), 3);
        return Scene("view1.png", "view5.png", truth, SeenByBoth(truth, FieldFile.ReadDisparity(In("disp5.png"), 3)), 79);

        string In(string file) => Path.Combine(folder, file);

        StereoScene Scene(string left, string right, Picture disparity, Picture seen, int top) =>
            new(name, Cv2.ImRead(In(left)), Cv2.ImRead(In(right)), disparity, seen, new DisparityRange(0, top));
    }

    private static Picture SeenByBoth(Picture left, Picture right)
    {
        var seen = Picture.Allocate(left.Width, left.Height, PixelLayout.Gray, SampleType.UInt8);
        for (int y = 0; y < left.Height; y++)
        {
            for (int x = 0; x < left.Width; x++)
            {
                float d = left.Row<float>(y)[x], match = MathF.Round(x - d);
                seen.WritableRow<byte>(y)[x] =
                    match >= 0 && Math.Abs(right.Row<float>(y)[(int)match] - d) <= 1.0001f ? byte.MaxValue : default;
            }
        }

        return seen;
    }
}
