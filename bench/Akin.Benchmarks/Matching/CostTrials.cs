using System.Text.Json;
using Akin.Costs;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;
using Akin.Stereo;

namespace Akin.Benchmarks.Matching;

/// <summary>
/// Each cost and prefilter on the sample pair, with the right view spoiled in several ways: the bad pixels of the finished map and the
/// time of the raw one on one thread. An argument names a picture of the maps to write.
/// </summary>
internal sealed class CostTrials : IExperiment
{
    private static readonly StereoOptions Block = new() { Method = StereoMethod.Block, Range = new(0, 63), Window = 9 };

    private static readonly (string Name, StereoOptions Options)[] Rows =
    [
        .. new[]
        {
            Cost.Auto, Cost.Census, Cost.Sad, Cost.Ssd, Cost.Power(0.5), Cost.Truncated(), Cost.Tukey(), Cost.Zssd, Cost.SsdNorm,
            Cost.Ncc, Cost.Aff, Cost.Lin, Cost.BtSad, Cost.BtSsd, Cost.Bt2dSad, Cost.Bt2dSsd,
        }.Select(cost => (cost.ToString(), Block with { Cost = cost })),
        .. Enum.GetValues<Prefilter>().Skip(1)
            .Select(filter => (
                $"sad, {JsonNamingPolicy.KebabCaseLower.ConvertName(filter.ToString())}",
                Block with { Cost = Cost.Sad, Prefilter = filter })),
    ];

    /// <summary>Each makes a sample from the one in its place and the one below.</summary>
    private static readonly (string Name, Func<double, double, Random, double> Spoil)[] Conditions =
    [
        ("as it is", (sample, _, _) => sample),
        ("+20 levels", (sample, _, _) => sample + 20),
        ("gain 0.6", (sample, _, _) => 0.6 * sample),
        ("noise", (sample, _, random) => sample + (16 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5))),
        ("5% specks", (sample, _, random) => random.Next(20) == 0 ? 255 * random.Next(2) : sample),
        ("half a row off", (sample, below, _) => (sample + below) / 2),
    ];

    public string Name => "costs";

    public void Run(string[] arguments)
    {
        Picture left = Gray("left", Conditions[0].Spoil), truth = FieldFile.ReadDisparity("samples/disparity.png");
        Picture[] rights = [.. Conditions.Select(condition => Gray("right", condition.Spoil))];
        Experiments.Milliseconds(() => StereoMatcher.Match(left, rights[0], Block), 40);
        Console.WriteLine($"| cost | {string.Join(" | ", Conditions.Select(condition => condition.Name))} | ms |");
        foreach ((string name, StereoOptions options) in Rows)
        {
            IEnumerable<string> bad =
                rights.Select(right => $"{FieldScore.Of(StereoMatcher.Match(left, right, options).Disparity, truth).Bad(1):F1}");
            StereoOptions raw = options with { Raw = true, Threads = 1 };
            double time = Experiments.Milliseconds(() => StereoMatcher.Match(left, rights[0], raw), 9);
            Console.WriteLine($"| `{name}` | {string.Join(" | ", bad)} | {time:F1} |");
        }

        if (arguments is [string path])
        {
            PictureFile.Write(path, Draw(left, rights, ["sad", "zssd", "ncc", "auto"], [0, 2, 3, 4]));
        }
    }

    private static Picture Draw(Picture left, Picture[] rights, string[] costs, int[] conditions)
    {
        int width = (left.Width / 2) + 4, height = (left.Height / 2) + 22;
        var canvas = new Canvas((costs.Length * width) - 4, conditions.Length * height, Rgb.White);
        foreach ((int column, string cost) in costs.Index())
        {
            foreach ((int row, int condition) in conditions.Index())
            {
                Picture map = StereoMatcher.Match(left, rights[condition], Rows.Single(each => each.Name == cost).Options).Disparity;
                Canvas colors = ColorMap.Draw(map, 16, 46);
                canvas.Text($"{cost}: {Conditions[condition].Name}", column * width, (row * height) + 6, Rgb.Black);
                for (int y = 0; y < map.Height / 2; y++)
                {
                    for (int x = 0; x < map.Width / 2; x++)
                    {
                        canvas.Row((row * height) + 22 + y)[(column * width) + x] = colors.Row(2 * y)[2 * x];
                    }
                }
            }
        }

        return canvas.Picture;
    }

    private static Picture Gray(string view, Func<double, double, Random, double> spoil)
    {
        using Plane<byte> plane =
            Planes.From<byte>(PictureFile.Read($"samples/{view}.png"), Channel.Luma, Compute.Work.OneThread, border: 1);
        var random = new Random(1);
        for (int y = 0; y < plane.Height; y++)
        {
            for (int x = 0; x < plane.Width; x++)
            {
                plane[x, y] = byte.CreateSaturating(Math.Round(spoil(plane[x, y], plane[x, y + 1], random)));
            }
        }

        return plane.ToPicture();
    }
}
