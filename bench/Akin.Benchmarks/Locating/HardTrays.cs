using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// Which cost finds parts on which tray, at all angles and at its default score. Each tray has a random plate of its own.
/// Arguments: trays for each row, and a seed.
/// </summary>
internal sealed class HardTrays : IExperiment
{
    private const int Width = 660, Height = 440, Side = 112;

    private static readonly string[] Kinds = ["plain", "shadow", "reversed", "clutter", "covered", "overlapping", "another part"];
    private static readonly Cost[] Costs = [Cost.Ncc, Cost.Tukey(), Cost.Shape];

    public string Name => "hard-trays";

    public void Run(string[] arguments)
    {
        int trays = arguments.Length > 0 ? int.Parse(arguments[0], null) : 10;
        var random = new Random(arguments.Length > 1 ? int.Parse(arguments[1], null) : 1);
        string[] photos = [.. Directory.GetFiles(Peer.DataPath("compare/live/ref")).Order()];
        Console.WriteLine($"| tray | parts | {string.Join(" | ", Costs.Select(cost => cost.Name))} | shape: mean px, degrees |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        foreach (string kind in Kinds)
        {
            List<(double Pixels, double Degrees)>[] errors = [.. Costs.Select(_ => new List<(double, double)>())];
            int parts = 0;
            for (int i = 0; i < trays; i++)
            {
                Func<double, double, double> plate = Plate(random);
                Placement[] poses = Poses(kind == "overlapping", random);
                using Mat photo = Cv2.ImRead(photos[i % photos.Length], ImreadModes.Grayscale).Resize(new Size(Width, Height));
                Picture scene = Tray(kind, kind == "another part" ? Plate(random) : plate, poses, photo, random);
                Picture template = Photograph(Side, Side, (x, y) => 60 + (130 * plate(x - (Side / 2), y - (Side / 2))), random);
                poses = kind == "another part" ? [] : poses;
                parts += poses.Length;
                foreach ((int column, Cost cost) in Costs.Index())
                {
                    var options = new LocateOptions { Cost = cost, Angle = (-180, 180), All = true, Overlap = 0.8 };
                    errors[column].AddRange(Locator.Locate(scene, template, options).Matches.Select(match => ErrorOf(match, poses)));
                }
            }

            (double Pixels, double Degrees)[] hits = [.. errors[^1].Where(IsRight)];
            string precision = hits.Length == 0 ? "" : $"{hits.Average(hit => hit.Pixels):0.000}, {hits.Average(hit => hit.Degrees):0.000}";
            Console.WriteLine($"| {kind} | {parts} | {string.Join(" | ", errors.Select(Tally))} | {precision} |");
        }
    }

    private static bool IsRight((double Pixels, double Degrees) error) => error is ( < 2, < 2);

    private static string Tally(List<(double Pixels, double Degrees)> errors) =>
        errors.Count(IsRight) is var right && right == errors.Count ? $"{right}" : $"{right}, and {errors.Count - right} false";

    private static (double Pixels, double Degrees) ErrorOf(Location match, Placement[] poses) => poses
        .Select(pose => (double.Hypot(match.CenterX - pose.X, match.CenterY - pose.Y), Math.Abs(Placement.Wrap(match.Angle - pose.Angle))))
        .DefaultIfEmpty((double.PositiveInfinity, 0)).Min();

    /// <summary>How much of a point a plate covers: a disc with three random arms and two holes.</summary>
    private static Func<double, double, double> Plate(Random random)
    {
        (double X, double Y) Spot(double turn, double reach) => (reach * Math.Cos(Math.Tau * turn), reach * Math.Sin(Math.Tau * turn));
        var arms = Enumerable.Range(0, 3).Select(i =>
            (Along: Spot((i + (0.7 * random.NextDouble())) / 3, 1), Length: random.Next(32, 48), Half: random.Next(7, 15))).ToArray();
        (double X, double Y) hole = Spot(random.NextDouble(), 10);
        double radius = random.Next(20, 28);
        return (x, y) =>
        {
            double distance = double.Hypot(x, y) - radius;
            foreach (((double cos, double sin), int length, int half) in arms)
            {
                double along = Math.Abs((x * cos) + (y * sin) - (length / 2.0)) - (length / 2.0);
                distance = Math.Min(distance, Math.Max(along, Math.Abs((y * cos) - (x * sin)) - half));
            }

            double holes = Math.Min(double.Hypot(x - hole.X, y - hole.Y) - 7, double.Hypot(x + hole.X, y + hole.Y) - 4);
            return Math.Clamp(0.5 - (Math.Max(distance, -holes) / 1.8), 0, 1);
        };
    }

    private static Placement[] Poses(bool overlap, Random random)
    {
        Placement Near(double x, double y) =>
            new(x + (10 * random.NextDouble()), y + (10 * random.NextDouble()), 1, 360 * random.NextDouble());
        Placement[] six = [.. Enumerable.Range(0, 6).Select(i => Near(85 + (220 * (i % 3)), 90 + (220 * (i / 3))))];
        return overlap ? [.. six, .. six.Select(pose => Near(pose.X + 36, pose.Y + 24))] : six;
    }

    private static Picture Tray(string kind, Func<double, double, double> plate, Placement[] poses, Mat photo, Random random) =>
        Photograph(Width, Height, (x, y) =>
        {
            double shade = kind == "clutter" ? 0.7 * photo.At<byte>((int)y, (int)x) : 60;
            for (int i = 0; i < poses.Length; i++)
            {
                (double dx, double dy) = (x - poses[i].X, y - poses[i].Y);
                if (Math.Max(Math.Abs(dx), Math.Abs(dy)) < Side / 2)
                {
                    (double sin, double cos) = poses[i].Turn();
                    shade = double.Lerp(shade, i < 6 ? 190 : 145, plate((cos * dx) - (sin * dy), (sin * dx) + (cos * dy)));
                    shade = kind == "covered" && dx > 17 ? 120 : shade;
                }
            }

            return kind == "reversed" ? 255 - shade
                : kind == "shadow" ? shade * (0.65 + (0.35 * Math.Tanh(5 * Math.Sin((x - (0.7 * y)) / 22))))
                : shade;
        }, random);

    /// <summary>Shades at the pixels' centres, with noise of 2 levels.</summary>
    private static Picture Photograph(int width, int height, Func<double, double, double> shade, Random random)
    {
        byte[] pixels = [.. Enumerable.Range(0, width * height).Select(i => (byte)Math.Round(shade((i % width) + 0.5, (i / width) + 0.5)))];
        random.Spoil(pixels, 2, 0);
        return Picture.FromMemory(pixels, width, height, PixelLayout.Gray);
    }
}
