using System.Runtime.InteropServices;
using Akin.Costs;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// How often the search over poses loses a match that brute force finds, and how exact it is otherwise. A crop of a photograph
/// or a screenshot is sought in a turned, scaled and noisy copy. Arguments: trials for each row, and a seed.
/// </summary>
internal sealed class PoseMisses : IExperiment
{
    private const double MinScore = 0.9;

    public string Name => "pose-misses";

    public void Run(string[] arguments)
    {
        int trials = arguments.Length > 0 ? int.Parse(arguments[0], null) : 100;
        var random = new Random(arguments.Length > 1 ? int.Parse(arguments[1], null) : 1);
        Mat[] sources = [.. Directory.GetFiles(Peer.DataPath("compare/live/ref")).Order().Select(path => Cv2.ImRead(path)),
            Peer.Read("locate/airtest/template_screen.png")[0, 640, 0, 800], Peer.Read("locate/appium/cc1.png")];
        Console.WriteLine("| range | template | true pose | beaten | missed | mean px | mean degrees | mean % of scale |");
        Console.WriteLine("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
        foreach (string range in new[] { "angle", "scale", "both" })
        {
            Row(range, "32 x 32", sources, new Size(32, 32), 2);
            Row(range, "64 x 64", sources, new Size(64, 64), 2);
            Row(range, "128 x 40, noise 12", sources, new Size(128, 40), 12);
            if (range != "both")
            {
                Row(range, "64 x 64, shaded", sources, new Size(64, 64), 2, shade: 0.5);
                Row(range, "80 x 20, text", [PageOfText(random)], new Size(80, 20), 2);
            }
        }

        void Row(string range, string name, Mat[] pictures, Size size, double noise, double shade = 0)
        {
            Outcome[] all = [.. Enumerable.Range(0, trials)
                .Select(_ =>
                    Try(pictures[random.Next(pictures.Length)], size, range != "scale", range != "angle", (noise, shade), random))];
            Outcome[] hits = [.. all.Where(outcome => outcome.IsAtTruth)];
            Console.WriteLine(
                $"| {range} | {name} | {hits.Length} | {all.Count(outcome => outcome.Shortfall > 0)} | " +
                $"{all.Count(outcome => outcome.Shortfall > 0.01)} | " +
                $"{hits.Average(hit => hit.Pixels):0.000} | {hits.Average(hit => hit.Degrees):0.000} | " +
                $"{100 * hits.Average(hit => hit.Scale):0.00} |");
        }
    }

    /// <summary>Lines of random letters in strokes one pixel wide, which a coarse level shows as stripes.</summary>
    private static Mat PageOfText(Random random)
    {
        var page = new Mat(900, 1200, MatType.CV_8UC3, Scalar.White);
        int height = page.Height;
        for (int y = 14; y < height; y += 18)
        {
            string line = new(random.GetItems<char>("abcdefghijklmnopqrstuvwxyzeeaaoi      ", 200));
            page.PutText(line, new Point(0, y), HersheyFonts.HersheySimplex, 0.45, Scalar.Black, 1, LineTypes.AntiAlias);
        }

        return page;
    }

    private static Outcome Try(Mat source, Size size, bool turns, bool scales, (double Noise, double Shade) harm, Random random)
    {
        double angle = turns ? (360 * random.NextDouble()) - 180 : 0, scale = scales ? double.Exp2((2 * random.NextDouble()) - 1) : 1;
        Rect crop = TexturedBox(source, size, random);
        using Mat template = source[crop];
        var center = new Point2d(160 + (random.NextDouble() * 320), 160 + (random.NextDouble() * 160));
        using Mat scene =
            Warp(source, new Point2d(crop.X + (size.Width / 2.0), crop.Y + (size.Height / 2.0)), center, scale, angle, new Size(640, 480));
        Cv2.MeanStdDev(template, out _, out Scalar deviation);
        Spoil(scene, harm.Noise, harm.Shade * deviation.Val1, 1.2 * size.Width * scale, random);

        var options = new LocateOptions { Cost = Cost.Ncc, Angle = turns ? (-180, 180) : null, Scale = scales ? (0.5, 2) : null };
        Location? found = Locator.Locate(scene.AsPicture(), template.AsPicture(), options).Best;
        double pixels = found is null ? double.PositiveInfinity : center.DistanceTo(new Point2d(found.CenterX, found.CenterY));
        double degrees = Math.Abs(Math.IEEERemainder((found?.Angle ?? 0) - angle, 360)),
            ratio = Math.Abs(((found?.Scale ?? 0) / scale) - 1);
        bool isAtTruth = pixels < 1 && degrees < 2 && ratio < 0.03;
        double shortfall = isAtTruth ? 0 : ShortfallOf(scene, template, found, turns, scales, (scale, angle));
        return new Outcome(isAtTruth, shortfall, pixels, degrees, ratio);
    }

    /// <summary>
    /// How much better than our match, by its own measure, the best is that OpenCV finds at every position and at the 25 poses nearest
    /// the true one, in steps of 1 degree and 1%. Finding nothing scores 0.
    /// </summary>
    private static double ShortfallOf(
        Mat scene, Mat template, Location? found, bool turns, bool scales, (double Scale, double Angle) truth)
    {
        var middle = new Point2d(template.Width / 2.0, template.Height / 2.0);
        double ours = found is null ? 0
            : Best(Warp(scene, new Point2d(found.CenterX, found.CenterY), middle, 1 / found.Scale, -found.Angle, template.Size()));
        var poses = from i in scales ? Enumerable.Range(-12, 25) : [0]
                    from j in turns ? Enumerable.Range(-12, 25) : [0]
                    orderby (i * i) + (j * j)
                    select (Scale: truth.Scale * Math.Pow(1.01, i), Angle: truth.Angle + j);
        double theirs = poses.Take(25).Max(pose =>
        {
            int side = (int)(800 / pose.Scale);
            return Best(Warp(scene, new Point2d(320, 240), new Point2d(side / 2, side / 2), 1 / pose.Scale, -pose.Angle,
                new Size(side, side)));
        });
        return theirs < MinScore ? 0 : theirs - ours;

        // Channels count as further samples of one window, as they do in ncc.
        double Best(Mat upright)
        {
            using Mat view = upright, whole = template.Clone(), map = new();
            Cv2.MatchTemplate(view.Reshape(1), whole.Reshape(1), map, TemplateMatchModes.CCoeffNormed);
            map.GetArray(out float[] scores);
            int width = map.Width;
            return scores.Where((_, i) => i % width % 3 == 0).Max();
        }
    }

    /// <summary>
    /// Carries one point to another, scaling and turning about it. Shrinking smooths first, as a camera or a display would.
    /// </summary>
    private static Mat Warp(Mat source, Point2d from, Point2d to, double scale, double angle, Size size)
    {
        using Mat smooth = scale < 0.99 ? source.GaussianBlur(default, 0.45 * Math.Sqrt((1 / (scale * scale)) - 1)) : source.Clone();
        using Mat matrix = Cv2.GetRotationMatrix2D(new Point2f((float)from.X - 0.5f, (float)from.Y - 0.5f), angle, scale);
        matrix.At<double>(0, 2) += to.X - from.X;
        matrix.At<double>(1, 2) += to.Y - from.Y;
        return smooth.WarpAffine(matrix, size, InterpolationFlags.Cubic, BorderTypes.Constant, Scalar.All(128));
    }

    private static Rect TexturedBox(Mat source, Size size, Random random)
    {
        while (true)
        {
            var box = new Rect(random.Next(source.Width - size.Width), random.Next(source.Height - size.Height), size.Width, size.Height);
            using Mat crop = source[box];
            Cv2.MeanStdDev(crop, out _, out Scalar deviation);
            if (deviation.Val1 >= 15)
            {
                return box;
            }
        }
    }

    /// <summary>Adds Gaussian noise, and bands of light and shade.</summary>
    private static void Spoil(Mat scene, double sigma, double shade, double period, Random random)
    {
        using var noise = new Mat(scene.Size(), MatType.CV_16SC3);
        Cv2.SetTheRNG((ulong)random.Next());
        noise.Randn(Scalar.All(0), Scalar.All(sigma));
        Span<short> samples = MemoryMarshal.Cast<Vec3s, short>(noise.AsSpan<Vec3s>());
        int height = scene.Height, length = 3 * scene.Width;
        for (int y = 0; y < height; y++)
        {
            short light = (short)Math.Round(shade * Math.Sin(Math.Tau * y / period));
            foreach (ref short sample in samples.Slice(y * length, length))
            {
                sample += light;
            }
        }

        Cv2.Add(scene, noise, scene, dtype: (int)MatType.CV_8U);
    }

    private sealed record Outcome(bool IsAtTruth, double Shortfall, double Pixels, double Degrees, double Scale);
}
