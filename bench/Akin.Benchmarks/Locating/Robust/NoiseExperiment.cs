using Akin.Costs;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Benchmarks.Locating;

/// <summary>What the bounds waste where they cannot prune: an absent 32 x 32 template in 640 x 480 white noise, on one thread.</summary>
internal sealed class NoiseExperiment : IExperiment
{
    public string Name => "robust-noise";

    public void Run(string[] arguments)
    {
        Picture scene = Noise(640, 480), template = Noise(32, 32);
        Console.WriteLine("| cost | exhaustive ms | auto ms | ratio |");
        Console.WriteLine("| --- | ---: | ---: | ---: |");
        foreach (Cost cost in (Cost[])[
            Cost.Truncated(), Cost.Trimmed(), Cost.Huber(), Cost.Tukey(), Cost.GemanMcClure(), Cost.Lorentzian(), Cost.Power(0.25),
            Cost.Custom(r => 1 - Math.Exp(-r / 10), 1)])
        {
            double Time(SearchMethod method) => Experiments.FastestMilliseconds(
                () => Locator.Locate(scene, template, new LocateOptions { Cost = cost, Search = method, MinScore = 0, Threads = 1 }), 5);
            (double full, double auto) = (Time(SearchMethod.Exhaustive), Time(SearchMethod.Auto));
            Console.WriteLine($"| `{cost}` | {full:0.0} | {auto:0.0} | {auto / full:0.00} |");
        }
    }

    private static Picture Noise(int width, int height)
    {
        byte[] samples = new byte[width * height];
        new Random(width).NextBytes(samples);
        return Picture.FromMemory(samples, width, height, PixelLayout.Gray);
    }
}
