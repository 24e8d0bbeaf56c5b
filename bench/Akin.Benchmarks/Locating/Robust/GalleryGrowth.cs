using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Benchmarks.Locating;

/// <summary>Time and memory of galleries of noisy copies of the ORL faces, on one thread, for queries with 10% outliers.</summary>
internal sealed class GalleryGrowth : IExperiment
{
    public string Name => "gallery";

    public void Run(string[] arguments)
    {
        var random = new Random(1);
        byte[][] faces = FaceExperiment.Faces();
        Picture[] pictures = [.. Enumerable.Range(0, 10_000).Select(i => FaceExperiment.Spoiled(faces[(i % 200 * 2) + 1], 3, 0, random))];
        Picture[] queries = [.. Enumerable.Range(0, 10).Select(i => FaceExperiment.Spoiled(faces[i * 40], 0, 0.1, random))];
        Console.WriteLine("| cost | pictures | their MB | prepared MB | first query ms | later queries ms |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: |");
        foreach (Cost cost in (Cost[])[Cost.Auto, Cost.Huber(70), Cost.Tukey(70)])
        {
            var options = new NearestOptions { Cost = cost, Top = 3, Threads = 1 };
            new Gallery(pictures[..300]).NearestEach(queries, options);
            foreach (int count in (int[])[1000, 5000, 10_000])
            {
                long before = GC.GetTotalAllocatedBytes(precise: true);
                var gallery = new Gallery(pictures[..count]);
                double first = Experiments.FastestMilliseconds(() => gallery.Nearest(queries[0], options), 1);
                double megabytes = (GC.GetTotalAllocatedBytes(precise: true) - before) / 1e6;
                double later = Experiments.FastestMilliseconds(() => gallery.NearestEach(queries, options), 3) / queries.Length;
                double own = count * FaceExperiment.Side * FaceExperiment.Side / 1e6;
                Console.WriteLine($"| `{cost.Name}` | {count} | {own:0.0} | {megabytes:0.0} | {first:0} | {later:0.00} |");
            }
        }
    }
}
