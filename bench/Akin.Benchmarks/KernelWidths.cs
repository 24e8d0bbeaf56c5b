using System.Diagnostics;
using System.Globalization;
using Akin.Comparing;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Integrals;
using Akin.IO;
using Akin.Locating;
using Akin.Matching;
using Akin.Motion;
using Akin.Sensing;
using Akin.Stereo;
using CompareOptions = Akin.Comparing.CompareOptions;

namespace Akin.Benchmarks;

/// <summary>
/// Times the shared kernels, and jobs that each lean on one family of kernels, at every width that the processor has, on one thread.
/// A process has one width, so each gets a child. An argument keeps the kernels whose names hold it.
/// </summary>
internal sealed class KernelWidths : IExperiment
{
    private const string Child = "--at-this-width";

    private static readonly (int Bits, string Switch)[] Widths = [(512, ""), (256, "DOTNET_EnableAVX512"), (128, "DOTNET_EnableAVX2")];

    public string Name => "widths";

    public void Run(string[] arguments)
    {
        if (arguments is [Child, string part])
        {
            foreach ((string name, Action kernel) in Kernels().Where(kernel => kernel.Name.Contains(part, StringComparison.Ordinal)))
            {
                Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{name}\t{Experiments.FastestMilliseconds(kernel, 6)}"));
            }

            return;
        }

        var present = Widths.Where(width => width.Bits <= 8 * Lanes.Bytes).ToArray();
        string[][][] columns = [.. present.Select(width => TimeInChild(width.Switch, arguments.FirstOrDefault("")))];
        Console.WriteLine($"| kernel | {string.Join(" | ", present.Select(width => $"{width.Bits} bits, ms"))} | gain over 128 bits |");
        Console.WriteLine($"| --- |{string.Concat(Enumerable.Repeat(" ---: |", present.Length + 1))}");
        for (int row = 0; row < columns[0].Length; row++)
        {
            double[] times = [.. columns.Select(column => double.Parse(column[row][1], CultureInfo.InvariantCulture))];
            Console.WriteLine(
                $"| {columns[0][row][0]} | {string.Join(" | ", times.Select(time => $"{time:0.000}"))} | {times[^1] / times[0]:0.0}x |");
        }

        foreach ((int bits, _) in Widths.Except(present))
        {
            Console.WriteLine($"This processor has no vectors of {bits} bits.");
        }
    }

    private string[][] TimeInChild(string switchedOff, string part)
    {
        var start = new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "Akin.Benchmarks"), ["experiment", Name, Child, part])
        {
            RedirectStandardOutput = true,
        };
        if (switchedOff != "")
        {
            start.Environment[switchedOff] = "0";
        }

        using Process child = Process.Start(start)!;
        string[] lines = child.StandardOutput.ReadToEnd().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        child.WaitForExit();
        return child.ExitCode == 0 ? [.. lines.Select(line => line.Split('\t'))] : throw new InvalidOperationException("A kernel failed.");
    }

    private static IEnumerable<(string Name, Action Run)> Kernels()
    {
        static Picture Sample(string name) => PictureFile.Read($"samples/{name}.png");

        Work work = Work.OneThread;
        Picture left = Sample("left"), right = Sample("right"), first = Sample("frame1"), second = Sample("frame2");
        using Plane<float> floats = Planes.From<float>(left, Channel.Luma, work, border: 4), target = new(left.Width, left.Height);
        using Plane<byte> bytes = Planes.From<byte>(left, Channel.Luma, work, border: 4);
        yield return ("luma", () => Planes.From<byte>(left, Channel.Luma, work).Dispose());
        yield return ("blur", () => Blur.Binomial.Apply(floats, work).Dispose());
        yield return ("median", () => MedianFilter.Apply(floats, target, work));
        yield return ("resize", () => Resize.To(floats, left.Width * 3 / 4, left.Height * 3 / 4, work).Dispose());
        yield return ("census", () => CensusFeatures.Of(bytes, work).Dispose());
        yield return ("summed-area table", () => SummedAreaTable.Build(left, new IntegralOptions { Threads = 1, WithSquares = true }));
        yield return ("box filter", () => BoxFilter.Apply(left, 9, new FilterOptions { Threads = 1 }));

        Picture patch = right.Crop(new Box(200, 150, 48, 48)), parts = Sample("parts"), part = Sample("part");
        var locate = new LocateOptions { Threads = 1, MinScore = 0 };
        yield return ("locate: correlation map", () => Locator.CostMap(left, patch, new LocateOptions { Threads = 1, Cost = Cost.Ncc }));
        yield return ("locate: ncc", () => Locator.Locate(left, patch, locate with { Cost = Cost.Ncc }));
        yield return ("locate: sad", () => Locator.Locate(left, patch, locate with { Cost = Cost.Sad }));
        yield return ("locate: tukey", () => Locator.Locate(left, patch, locate with { Cost = Cost.Tukey() }));
        yield return ("locate: all angles", () => Locator.Locate(parts, part, new LocateOptions { Threads = 1, Angle = new(-180, 180) }));

        var stereo = new StereoOptions { Threads = 1, Range = new(0, 63), Raw = true };
        yield return ("stereo: blocks", () => StereoMatcher.Match(left, right, stereo with { Method = StereoMethod.Block }));
        yield return ("stereo: semi-global", () => StereoMatcher.Match(left, right, stereo));
        yield return ("stereo: finished", () => StereoMatcher.Match(left, right, stereo with { Raw = false }));

        var motion = new MotionOptions { Threads = 1 };
        yield return ("motion: seeded", () => BlockMotion.Estimate(first, second, motion));
        yield return ("motion: exhaustive", () => BlockMotion.Estimate(first, second, motion with { Method = MotionMethod.Exhaustive }));
        yield return ("flow", () => OpticalFlow.Estimate(first, second, new FlowOptions { Threads = 1 }));

        Picture screen = Sample("screen"), changed = Sample("screen-changed");
        yield return ("compare: screens", () => PictureComparer.Compare(screen, changed, new CompareOptions { Threads = 1 }));
        yield return ("compare: photos", () => PictureComparer.Compare(left, right, new CompareOptions { Threads = 1 }));

        Measurements sensed = CompressedSensing.Sense(left.Crop(new Box(100, 100, 256, 256)), 0.3, 1);
        yield return ("reconstruct", () => CompressedSensing.Reconstruct(sensed, new ReconstructOptions { Threads = 1, Iterations = 20 }));
        yield return ("PNG filters", () => PngRows.Filter(left, PixelLayout.Rgb, SampleType.UInt8, 0, left.Height).Dispose());
    }
}
