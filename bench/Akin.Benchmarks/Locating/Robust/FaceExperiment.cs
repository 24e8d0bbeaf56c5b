using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>Chen et al., section IV.B, on the ORL faces at 64 x 64: a speckled picture of each person against all the others.</summary>
internal sealed class FaceExperiment : IExperiment
{
    public const int Side = 64;

    private const int People = 40, Poses = 10;

    public string Name => "robust-faces";

    /// <summary>Person by person.</summary>
    public static byte[][] Faces() => [.. Enumerable.Range(0, People * Poses).Select(i =>
    {
        using Mat face = Peer.Read($"faces/orl/s{(i / Poses) + 1}/{(i % Poses) + 1}.pgm", ImreadModes.Grayscale);
        using Mat small = face.Resize(new Size(Side, Side), interpolation: InterpolationFlags.Area);
        return small.AsSpan<byte>().ToArray();
    })];

    public static Picture Spoiled(byte[] face, double noise, double outliers, Random random)
    {
        byte[] copy = [.. face];
        random.Spoil(copy, noise, outliers);
        return Picture.FromMemory(copy, Side, Side, PixelLayout.Gray);
    }

    public void Run(string[] arguments)
    {
        var random = new Random(1);
        byte[][] faces = Faces();
        int[] asked = [.. Enumerable.Range(0, People).Select(person => (person * Poses) + random.Next(Poses))];
        var gallery = new Gallery(faces.Where((_, i) => !asked.Contains(i)).Select(face => Spoiled(face, 0, 0, random)));
        Console.WriteLine($"| cost | outliers | hits of {People} | exhaustive ms a query | best-first operations / time | auto's time |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        foreach (Cost cost in (Cost[])[Cost.Ssd, Cost.Huber(70), Cost.Tukey(70), Cost.GemanMcClure(70), Cost.Trimmed(70)])
        {
            foreach (int percent in (int[])[0, 5, 15])
            {
                var speckles = new Random(percent);
                Picture[] queries = [.. asked.Select(i => Spoiled(faces[i], 0, percent / 100.0, speckles))];
                int Hits(SearchMethod method, PyramidOptions? pyramid = null) => gallery
                    .NearestEach(queries, new NearestOptions { Cost = cost, Search = method, Pyramid = pyramid, Threads = 1 })
                    .Where((nearest, person) => nearest[0].Index / (Poses - 1) == person).Count();
                double Time(SearchMethod method) => Experiments.FastestMilliseconds(() => Hits(method), 5) / People;

                var count = new StrongBox<long>();
                int hits = Hits(SearchMethod.BestFirst, new PyramidOptions { Operations = count });
                double full = Time(SearchMethod.Exhaustive), operations = count.Value / ((double)People * gallery.Count * Side * Side);
                Console.WriteLine($"| `{cost.Name}` | {percent}% | {hits} | {full:0.00} | " +
                    $"{operations:0.00} / {Time(SearchMethod.BestFirst) / full:0.00} | {Time(SearchMethod.Auto) / full:0.00} |");
            }
        }
    }
}
