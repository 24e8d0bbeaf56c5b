using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Motion;

namespace Akin.Benchmarks.Motion;

/// <summary>
/// The share of pixels that are over 3 pixels off, those that leave the frame included, beside OpenCV's DIS: under a moving camera, on a
/// drive down a rendered street, on a thing that grows as it nears, and on KITTI's stereo pairs taken as flows.
/// </summary>
internal sealed class HardFlows : IExperiment
{
    private delegate (double X, double Y) Mapping(double x, double y);

    public string Name => "flow-hard";

    public void Run(string[] arguments)
    {
        Picture[] photos = [.. Directory.GetFiles(Peer.DataPath("compare/live/ref")).Order(StringComparer.Ordinal).Select(ReadGray)];
        Console.WriteLine("| scene | auto | DIS medium | fast | DIS fast |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        Print("zoom by 1.3", photos.Select(photo => Posed(photo, 1.3, 0)));
        Print("turn by 20 degrees", photos.Select(photo => Posed(photo, 1, 20)));
        Print("street, 1 m forward", Enumerable.Range(0, 2).Select(n => Street(photos[n], photos[n + 2], 1)));
        Print("street, 2 m forward", Enumerable.Range(0, 2).Select(n => Street(photos[n], photos[n + 2], 2)));
        Print("a thing that grows by 1.5", Enumerable.Range(0, 4).Select(n => Nearing(photos[n], photos[(n + 1) % 4])));
        Print("KITTI stereo pairs", Directory.GetDirectories(Peer.DataPath("outdoor"), "kitti*").Select(Kitti));
    }

    private static Picture ReadGray(string path) => StoredPicture.Convert(PictureFile.Read(path), PixelLayout.Gray, SampleType.UInt8);

    private static void Print(string name, IEnumerable<(Picture First, Picture Second, Mapping Truth)> scenes)
    {
        double[][] shares = [.. scenes.Select(scene => new[]
        {
            OpticalFlow.Estimate(scene.First, scene.Second).Flow,
            DisPeer.Run(scene.First, scene.Second, DisPreset.Medium, repeats: 1).Flow,
            OpticalFlow.Estimate(scene.First, scene.Second, new() { Method = FlowMethod.Fast }).Flow,
            DisPeer.Run(scene.First, scene.Second, DisPreset.Fast, repeats: 1).Flow,
        }.Select(flow => Outliers(flow, scene.Truth)).ToArray())];
        IEnumerable<string> cells = Enumerable.Range(0, 4).Select(i => $"{100 * shares.Average(scene => scene[i]):F1}%");
        Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
    }

    private static double Outliers(FlowField flow, Mapping truth) =>
        (from y in Enumerable.Range(0, flow.Height)
         from x in Enumerable.Range(0, flow.Width)
         let goal = truth(x, y)
         where double.IsFinite(goal.X)
         select double.Hypot(x + flow.Dx.Row<float>(y)[x] - goal.X, y + flow.Dy.Row<float>(y)[x] - goal.Y) > 3 ? 1.0 : 0).Average();

    private static (Picture, Picture, Mapping) Kitti(string folder)
    {
        Picture disparity = FieldFile.ReadDisparity(Path.Combine(folder, "truth.png"));
        return (
            ReadGray(Path.Combine(folder, "left.png")), ReadGray(Path.Combine(folder, "right.png")),
            (x, y) => (x - disparity.Row<float>((int)y)[(int)x], y));
    }

    private static (Picture, Picture, Mapping) Posed(Picture photo, double scale, double angle)
    {
        (double middleX, double middleY) = (photo.Width / 2.0, photo.Height / 2.0);
        Mapping Pose(double zoom, double turn) => (x, y) => new Placement(middleX, middleY, zoom, turn).Map(x - middleX, y - middleY);
        Picture View(Mapping source, int seed) => Render(photo.Width, photo.Height, seed, (x, y) => Sample(photo, source(x, y)));
        return (View(Pose(1, 0), 1), View(Pose(1 / scale, -angle), 2), Pose(scale, angle));
    }

    /// <summary>A part of one photo grows, and moves by 100 pixels before another. Only its own pixels are scored.</summary>
    private static (Picture, Picture, Mapping) Nearing(Picture thing, Picture ground)
    {
        static bool IsInside(double x, double y) => Math.Abs(x) < 90 && Math.Abs(y) < 60;
        Picture View(double middleX, double size) => Render(768, 400, (int)middleX, (x, y) =>
            ((x - middleX) / size, (y - 200) / size) is var (u, v) && IsInside(u, v)
                ? Sample(thing, ((thing.Width / 2.0) + (1.5 * u), (thing.Height / 2.0) + (1.5 * v)))
                : Sample(ground, (x, y)));
        return (
            View(400, 1), View(300, 1.5),
            (x, y) => IsInside(x - 400, y - 200) ? (300 + (1.5 * (x - 400)), 200 + (1.5 * (y - 200))) : (double.NaN, 0));
    }

    /// <summary>KITTI's camera, 1.65 m over a road, between walls 7 m to each side and one 60 m ahead.</summary>
    private static (Picture, Picture, Mapping) Street(Picture walls, Picture road, double advance)
    {
        const double Focal = 720, MiddleX = 620, MiddleY = 170, PixelsPerMetre = 40;
        static double Depth(double x, double y, double at) =>
            Math.Min(60 - at, Focal * Math.Min(7 / Math.Abs(x - MiddleX), y > MiddleY ? 1.65 / (y - MiddleY) : 1e9));
        Picture View(double at) => Render(1240, 376, (int)at, (x, y) =>
        {
            double depth = Depth(x, y, at), right = (x - MiddleX) * depth / Focal, down = (y - MiddleY) * depth / Focal;
            return down > 1.649
                ? Sample(road, (PixelsPerMetre * right, PixelsPerMetre * (depth + at)))
                : Sample(walls, (PixelsPerMetre * (depth + at + right), PixelsPerMetre * down));
        });
        (double, double) Goal(double x, double y) => Depth(x, y, 0) is var depth && depth / (depth - advance) is var growth
            ? (MiddleX + ((x - MiddleX) * growth), MiddleY + ((y - MiddleY) * growth))
            : default;
        return (View(0), View(advance), Goal);
    }

    /// <summary>Each pixel is the mean of 3 x 3 rays, with noise of 1.7 levels.</summary>
    private static Picture Render(int width, int height, int seed, Func<double, double, double> ray)
    {
        var random = new Random(seed);
        byte[] pixels = new byte[width * height];
        for (int i = 0; i < pixels.Length; i++)
        {
            double sum = 0;
            for (int k = 0; k < 9; k++)
            {
                sum += ray((i % width) + (((k % 3) - 1) / 3.0), (i / width) + (((k / 3) - 1) / 3.0));
            }

            pixels[i] = byte.CreateSaturating((sum / 9) + (6 * random.NextDouble()) - 2.5);
        }

        return Picture.FromMemory(pixels, width, height, PixelLayout.Gray);
    }

    /// <summary>Bilinear, from a photo that is mirrored without end.</summary>
    private static double Sample(Picture photo, (double X, double Y) at)
    {
        static double Mirror(double place, int side) => Math.Abs(Math.IEEERemainder(place, 2 * (side - 1.001)));
        (double x, double y) = (Mirror(at.X, photo.Width), Mirror(at.Y, photo.Height));
        double Across(int row) => double.Lerp(photo.Row<byte>(row)[(int)x], photo.Row<byte>(row)[(int)x + 1], x % 1);
        return double.Lerp(Across((int)y), Across((int)y + 1), y % 1);
    }
}
