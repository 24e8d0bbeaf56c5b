using Akin.Imaging;
using Akin.IO;
using Akin.Motion;

namespace Akin.Benchmarks;

/// <summary>Pairs of grey frames from the public videos.</summary>
internal sealed record Clip(string Name, Picture First, Picture Second)
{
    public static Clip Street => Stills("street", "frame046.png", "frame047.png");

    public static Clip Cockatoo => Stills("cockatoo", "frame079.png", "frame080.png");

    public static Clip Football => Frames("football.mp4", 100);

    /// <summary>The street through a window that moves by 320 pixels, which is further than the coarse search looks.</summary>
    public static Clip Pan => new("pan", Street.First.Crop(new Box(320, 0, 1600, 1080)), Street.Second.Crop(new Box(0, 0, 1600, 1080)));

    /// <summary>The clips that the arguments name, or all of them.</summary>
    public static Clip[] Named(string[] names) =>
        [.. new[] { Street, Cockatoo, Football, Frames("foreman.y4m", 0), Pan }
            .Where(clip => names.Length == 0 || names.Contains(clip.Name))];

    public static Clip Frames(string file, int first)
    {
        using VideoReader video = VideoReader.Open(Peer.DataPath("video/" + file));
        while (video.Position < first && video.Skip())
        {
        }

        return new Clip(Path.GetFileNameWithoutExtension(file), video.Read()!, video.Read()!);
    }

    /// <summary>Prints a row for each search, with its PSNR and time on each clip.</summary>
    public static void Tabulate(Clip[] clips, IEnumerable<(string Name, MotionOptions Options)> searches)
    {
        Console.WriteLine($"| search | {string.Join(" | ", clips.Select(clip => $"{clip.Name} dB | ms"))} |");
        foreach ((string name, MotionOptions options) in searches)
        {
            IEnumerable<(MotionField Field, double Time)> runs = clips.Select(clip => clip.Time(options));
            Console.WriteLine($"| {name} | {string.Join(" | ", runs.Select(run => $"{run.Field.Psnr:0.00} | {run.Time:0.0}"))} |");
        }
    }

    public (MotionField Field, double Milliseconds) Time(MotionOptions options)
    {
        MotionField field = null!;
        int repeats = options.Method == MotionMethod.Global ? 1 : First.Bounds.Area < 200_000 ? 41 : 7;
        double time = Experiments.Milliseconds(() => field = BlockMotion.Estimate(First, Second, options), repeats);
        return (field, time);
    }

    private static Clip Stills(string name, string first, string second)
    {
        Picture Luma(string file) =>
            StoredPicture.Convert(PictureFile.Read(Peer.DataPath($"video/{name}/{file}")), PixelLayout.Gray, SampleType.UInt8);
        return new Clip(name, Luma(first), Luma(second));
    }
}
