using System.Numerics;
using Akin.Costs;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.Benchmarks.Matching;

/// <summary>Table 1 of Facciolo et al.: 512 x 512 pixels and 100 offsets on one thread, beside summing every window anew.</summary>
internal sealed class WindowSizes : IExperiment
{
    private const int Side = 512, Offsets = 100, Margin = 128, Stride = Side + (2 * Margin);

    public string Name => "block-windows";

    public void Run(string[] arguments)
    {
        byte[] samples = new byte[Stride * Stride];
        new Random(1).NextBytes(samples);
        int[] wide = [.. samples.Select(sample => (int)sample)];
        Picture all = Picture.FromMemory(samples, Stride, Stride, PixelLayout.Gray);
        Picture left = all.Crop(new Box(Margin, Margin, Side, Side)), right = all.Crop(new Box(Margin, Margin + 1, Side, Side));
        var options =
            new StereoOptions { Method = StereoMethod.Block, Raw = true, Cost = Cost.Ssd, Range = new(0, Offsets - 1), Threads = 1 };
        Experiments.Milliseconds(() => StereoMatcher.Match(left, right, options), 40);
        Console.WriteLine("| window | rolling sums, ms | exhaustive, ms |");
        foreach (int window in (int[])[3, 5, 7, 9, 11, 31])
        {
            double rolling = Experiments.Milliseconds(() => StereoMatcher.Match(left, right, options with { Window = window }), 9);
            string direct = window <= 11 ? $"{Experiments.Milliseconds(() => Exhaustive(wide, window), 1):F0}" : "";
            Console.WriteLine($"| {window} | {rolling:F1} | {direct} |");
        }
    }

    /// <summary>The paper's naive loops, with neighbouring pixels in the lanes of a vector.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Compute.Jit.Kernel)]
    private static int[] Exhaustive(int[] samples, int window)
    {
        int[] disparities = new int[Side * Side];
        for (int pixel = 0; pixel < disparities.Length; pixel += Vector<int>.Count)
        {
            int corner = ((Margin + (pixel / Side) - (window / 2)) * Stride) + Margin + (pixel % Side) - (window / 2);
            Vector<int> least = new(int.MaxValue), best = default;
            for (int d = 0; d < Offsets; d++)
            {
                Vector<int> cost = default;
                for (int row = corner; row < corner + (window * Stride); row += Stride)
                {
                    for (int at = row; at < row + window; at++)
                    {
                        Vector<int> r = Vector.LoadUnsafe(ref samples[at]) - Vector.LoadUnsafe(ref samples[at + Stride - d]);
                        cost += r * r;
                    }
                }

                best = Vector.ConditionalSelect(Vector.LessThan(cost, least), new Vector<int>(d), best);
                least = Vector.Min(cost, least);
            }

            best.CopyTo(disparities, pixel);
        }

        return disparities;
    }
}
