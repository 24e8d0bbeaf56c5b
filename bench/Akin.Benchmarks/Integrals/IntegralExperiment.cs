using Akin.Compute;
using Akin.Imaging;
using Akin.Integrals;
using OpenCvSharp;

namespace Akin.Benchmarks.Integrals;

/// <summary>The toolbox at 1080p beside OpenCV, which writes into matrices that it keeps, and beside the paper's loop orders.</summary>
internal sealed unsafe class IntegralExperiment : IExperiment
{
    private const int Width = 1920, Height = 1080, Repeats = 25;

    public string Name => "integrals";

    public void Run(string[] arguments)
    {
        using Mat gray = new(Height, Width, MatType.CV_8UC1), color = new(Height, Width, MatType.CV_8UC3), floats = new();
        using Mat sums = new(), squares = new(), tilted = new(), blurred = new();
        Cv2.Randu(gray, Scalar.All(0), Scalar.All(256));
        Cv2.Randu(color, Scalar.All(0), Scalar.All(256));
        gray.ConvertTo(floats, MatType.CV_32F, 1 / 255.0);
        Console.WriteLine($"{Lanes.InstructionSet}, least ms\n{"",-32}{"1 thread",10}{"all",10}{"OpenCV",10}");

        var bare = new IntegralOptions { WithSquares = false };
        Table("sums", gray, bare, () => Cv2.Integral(gray, sums, MatType.CV_32S));
        Row("sums, new table", threads => () => SummedAreaTable.Build(gray.AsPicture(), bare with { Threads = threads }), () =>
        {
            using var fresh = new Mat();
            Cv2.Integral(gray, fresh, MatType.CV_32S);
        });
        Table("sums and squares", gray, new(), () => Cv2.Integral(gray, sums, squares, MatType.CV_32S));
        Table("sums, squares and tilted", gray, new() { WithTilted = true },
            () => Cv2.Integral(gray, sums, squares, tilted, MatType.CV_32S));
        Table("colour sums", color, bare, () => Cv2.Integral(color, sums, MatType.CV_32S));
        Table("float sums", floats, bare, () => Cv2.Integral(floats, sums, MatType.CV_64F));
        Table("float sums, compensated", floats, bare with { Compensated = true }, null);
        Queries(gray);
        (string, Mat, int)[] boxes = [("grey", gray, 5), ("grey", gray, 101), ("colour", color, 31), ("float", floats, 31)];
        foreach ((string name, Mat mat, int side) in boxes)
        {
            Row($"box filter, {name}, {side}", threads => () => BoxFilter.Apply(mat.AsPicture(), side, new() { Threads = threads }),
                () => Cv2.Blur(mat, blurred, new Size(side, side), borderType: BorderTypes.Replicate));
        }

        foreach (int window in new[] { 31, 201 })
        {
            double sigma = Math.Sqrt(((window * window) - 1) / 3.0);
            Row($"order 4 spline, {window} (Gaussian)",
                threads => () => SplineTable.Build(gray.AsPicture(), 4, window, new() { Threads = threads }).Filter(window),
                () => Cv2.GaussianBlur(gray, blurred, default, sigma),
                rounds: window < 100 ? 3 : 1);
        }

        using var table = new Scratch<int>(Width * Height);
        Loop("two loops", &LoopOrders.TwoLoops, gray, table);
        Loop("vector accumulator", &LoopOrders.VectorAccumulator, gray, table);
        Loop("scalar accumulator", &LoopOrders.ScalarAccumulator, gray, table);
    }

    private static void Queries(Mat mat)
    {
        var table = SummedAreaTable.Build(mat.AsPicture());
        double Time(Func<Box, double> query) => Experiments.FastestMilliseconds(() =>
        {
            for (int i = 0; i < 1_000_000; i++)
            {
                query(new Box(i % 1000, i / 1000, 31, 31));
            }
        }, Repeats);
        Console.WriteLine($"{"a million sums",-32}{Time(box => table.Sum(box)),10:F2}");
        Console.WriteLine($"{"a million variances",-32}{Time(box => table.Variance(box)),10:F2}");
    }

    private static void Table(string name, Mat mat, IntegralOptions options, Action? peer) => Row(name, threads =>
    {
        var table = SummedAreaTable.Build(mat.AsPicture(), options with { Threads = threads });
        return () => table.Rebuild(mat.AsPicture());
    }, peer);

    private static void Row(string name, Func<int?, Action> job, Action? peer, int rounds = 15)
    {
        // In turns, so that a busy spell on the machine hits all three alike.
        Action?[] sides = [job(1), job(null), peer];
        double[] least = [.. sides.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < 3 * rounds; turn++)
        {
            if (sides[turn % 3] is { } side)
            {
                least[turn % 3] = Math.Min(least[turn % 3], Experiments.FastestMilliseconds(side, Math.Min(rounds, 5)));
            }
        }

        Console.WriteLine($"{name,-32}{least[0],10:F2}{least[1],10:F2}{(peer is null ? (double?)null : least[2]),10:F2}");
    }

    private static void Loop(string name, delegate*<byte*, int*, nint, nint, void> loop, Mat gray, Scratch<int> table)
    {
        double time = Experiments.FastestMilliseconds(() => loop(gray.DataPointer, table.Pointer, Width, Height), Repeats);
        Console.WriteLine(table[table.Length - 1] == Cv2.Sum(gray).Val0 ? $"{name,-32}{time,10:F2}" : $"{name} gave a wrong sum");
    }
}
