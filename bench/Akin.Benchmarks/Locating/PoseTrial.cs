using Akin.Costs;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>Searches over scale and angle. OpenCV gets the same pixels, and tries one scale and one angle.</summary>
internal static class PoseTrial
{
    public static readonly string[] Names =
    [
        "parts", "parts by shape", "clips", "clips by shape", "icon", "icon at 130%", "all icons", "absent icon", "photo turned",
        "photo both",
    ];

    public static LocateTrial Create(string name)
    {
        var scales = new LocateOptions { Scale = (0.5, 2) };
        var angles = new LocateOptions { Cost = Cost.Ncc, Angle = (-180, 180) };
        LocateOptions parts = angles with { All = true, MinScore = 0.8 }, shapes = angles with { All = true, Cost = Cost.Shape };
        Mat Screen() => Peer.Read("locate/airtest/template_screen.png");
        Mat Icon() => Peer.Read("locate/airtest/template_search.png");
        Mat Gray(string path) => Peer.Read(path, ImreadModes.Grayscale);
        Mat Turned() => Gray("video/street/frame046.png")
            .WarpAffine(Cv2.GetRotationMatrix2D(new Point2f(932, 532), 37, 1), new Size(1920, 1080))[500, 564, 900, 964];
        return name switch
        {
            "parts" => new(Gray("locate/parts/Src6.jpg"), Gray("locate/parts/Dst6.bmp"), parts),
            "parts by shape" => Create("parts") with { Options = shapes },
            "clips" => new(Gray("locate/parts/Src8.bmp"), Gray("locate/parts/Dst8.bmp"), parts),
            "clips by shape" => Create("clips") with { Options = shapes },
            "icon" => new(Screen(), Icon(), scales),
            "icon at 130%" => new(Screen(), Icon().Resize(default, 1 / 1.3, 1 / 1.3, InterpolationFlags.Area), scales),
            "all icons" => new(Screen(), Icon(), scales with { All = true }),
            "absent icon" => new(Screen(), Peer.Read("stereo/cones/imL.png")[200, 232, 200, 232], scales),
            "photo turned" => new(Gray("video/street/frame046.png"), Turned(), angles),
            _ => new(Gray("video/street/frame046.png"), Turned(), angles with { Scale = (0.5, 2) }),
        };
    }
}
