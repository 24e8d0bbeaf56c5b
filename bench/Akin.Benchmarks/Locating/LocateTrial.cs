using Akin.Costs;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>One search that both libraries run on the same pixels.</summary>
internal sealed record LocateTrial(Mat Scene, Mat Template, LocateOptions Options, Mat? Mask = null, bool IsMap = false)
{
    public static readonly string[] Names =
    [
        "ncc 64", "icons", "absent", "absent word", "masked", "map", "ncc 8", "ncc 16", "ncc 32", "ncc 128", "ncc 256", "ncc 512",
        "noise", "top 5", "truncated", "tukey",
    ];

    private static readonly Mat Costs = new();

    /// <summary>The seed picks the crop and its noise.</summary>
    public static LocateTrial Create(string name, int seed = 1)
    {
        var random = new Random(seed);
        var ncc = new LocateOptions { Cost = Cost.Ncc };
        Mat street = Peer.Read("video/street/frame046.png", ImreadModes.Grayscale);
        Mat Screen() => Peer.Read("locate/airtest/template_screen.png");
        Mat Crop(int size, double outliers = 0) => Spoiled(SharpCrop(street, size, random), outliers, random);
        switch (name)
        {
            case "icons":
                return new(Screen(), Peer.Read("locate/airtest/template_search.png"), new LocateOptions { All = true });
            case "absent":
                return new(Screen(), SharpCrop(Peer.Read("stereo/cones/imL.png"), 32, random), new LocateOptions());
            case "absent word":
                var word = new Mat(24, 90, MatType.CV_8UC3, Scalar.White);
                word.PutText("Cancel", new Point(10, 18), HersheyFonts.HersheySimplex, 0.6, Scalar.Black, 1, LineTypes.AntiAlias);
                return new(Screen(), word, new LocateOptions());
            case "masked":
                var disc = new Mat(64, 64, MatType.CV_8UC1, Scalar.Black);
                disc.Circle(32, 32, 30, Scalar.White, -1);
                return new(street, Crop(64), ncc with { Mask = disc.AsPicture() }, disc);
            case "noise":
                street.Randu(0, 256);
                return new(street, Crop(64), ncc);
            default:
                return name switch
                {
                    "map" => new(street, Crop(64), ncc, IsMap: true),
                    "top 5" => new(street, Crop(64), ncc with { Top = 5, MinScore = 0 }),
                    "truncated" => new(street, Crop(64, 0.1), new LocateOptions { Cost = Cost.Truncated(30), MinScore = 0 }),
                    "tukey" => new(street, Crop(64, 0.4), new LocateOptions { Cost = Cost.Tukey(40), MinScore = 0 }),
                    _ => new(street, Crop(int.Parse(name[4..], null)), ncc),
                };
        }
    }

    public object RunAkin(int? threads = null) => IsMap
        ? Locator.CostMap(Scene.AsPicture(), Template.AsPicture(), Options with { Threads = threads })
        : Locator.Locate(Scene.AsPicture(), Template.AsPicture(), Options with { Threads = threads });

    public Point RunOpenCv()
    {
        Cv2.MatchTemplate(Scene, Template, Costs, TemplateMatchModes.CCoeffNormed, Mask ?? (InputArray?)null);
        Cv2.MinMaxLoc(Costs, out _, out Point best);
        return best;
    }

    private static Mat SharpCrop(Mat picture, int size, Random random) => picture[random.SharpWindow(picture, size)].Clone();

    private static Mat Spoiled(Mat crop, double outliers, Random random)
    {
        random.Spoil(crop.AsSpan<byte>(), 4, outliers);
        return crop;
    }
}
