using Akin.Costs;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// Whether each loss, with its default sigma and threshold, finds a half-covered target and no absent one.
/// Arguments: the number of trials, then the names of costs.
/// </summary>
internal sealed class CoveredTargets : IExperiment
{
    private const int Side = 40;

    public string Name => "covered";

    /// <summary>A crop of one photo; that photo with half of the crop under a box, and noise of 4 levels; and another photo.</summary>
    public static (Mat Template, Point At, Mat Covered, Mat Other) Trial(Mat[] photos, int seed)
    {
        var random = new Random(seed);
        int own = seed % photos.Length, other = (own + random.Next(1, photos.Length)) % photos.Length;
        Rect window = random.SharpWindow(photos[own], Side);
        Mat covered = photos[own].Clone();
        Rect half = new(window.X, window.Y, Side / 2, Side);
        Scalar color = ((Scalar[])[Scalar.Black, Scalar.White, new(random.Next(256), random.Next(256), random.Next(256))])[seed % 3];
        covered[half].SetTo(color);
        random.Spoil(covered.Reshape(1).AsSpan<byte>(), 4, 0);
        return (photos[own][window].Clone(), window.Location, covered, photos[other]);
    }

    public static Mat[] Photos() => [.. Directory.GetFiles(Peer.DataPath("compare/live/ref")).Order().Select(path => Cv2.ImRead(path))];

    public void Run(string[] arguments)
    {
        Mat[] photos = Photos();
        int count = arguments.Length > 0 ? int.Parse(arguments[0], null) : 40;
        var trials = Enumerable.Range(1000, count).Select(seed => Trial(photos, seed)).ToArray();
        Cost[] costs =
        [
            Cost.Tukey(), Cost.Truncated(), Cost.Trimmed(), Cost.GemanMcClure(), Cost.Lorentzian(), Cost.Power(0.25), Cost.Huber(),
            Cost.Triweight(), Cost.Sad, Cost.Ncc, Cost.Auto,
        ];
        Console.WriteLine($"| cost | found, of {trials.Length} | found elsewhere | found when absent |");
        Console.WriteLine("| --- | ---: | ---: | ---: |");
        foreach (Cost cost in costs.Where(cost => arguments.Length < 2 || arguments.Contains(cost.Name)))
        {
            int right = 0, wrong = 0, absent = 0;
            foreach ((Mat template, Point at, Mat covered, Mat other) in trials)
            {
                Location? Find(Mat scene) => Locator.Locate(scene.AsPicture(), template.AsPicture(), new() { Cost = cost }).Best;
                Location? match = Find(covered);
                bool isRight = match?.X == at.X && match.Y == at.Y;
                (right, wrong) = (right + (isRight ? 1 : 0), wrong + (match is not null && !isRight ? 1 : 0));
                absent += Find(other) is null ? 0 : 1;
            }

            Console.WriteLine($"| `{cost}` | {right} | {wrong} | {absent} |");
        }

        GC.KeepAlive(trials);
    }
}
