using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Exact;
using Akin.Locating.Model;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// Each estimate of <see cref="Cycles"/> beside its kernel's measured cycles, on one thread. Searches choose well while the ratios are
/// alike. To calibrate, scale the estimate whose ratio stands out.
/// </summary>
internal sealed unsafe class CyclesExperiment : IExperiment
{
    private const int SceneSide = 640;

    public string Name => "cycles";

    public void Run(string[] arguments)
    {
        Console.WriteLine($"{Lanes.InstructionSet}, {Clock.CyclesPerMillisecond / 1e6:F2} GHz");
        Console.WriteLine($"{"cost",-14}{"samples",-16}{"side",5}  {"kernel",-22}{"estimate",12}{"measured",12}{"ratio",7}");
        Cost[] costs = [Cost.Ncc, Cost.Truncated(), Cost.Huber(), Cost.Tukey(), Cost.GemanMcClure(), Cost.Lorentzian(), Cost.Power(1.5)];
        foreach (Cost cost in costs)
        {
            foreach ((SampleType type, int channels, int side) in ((SampleType, int, int)[])
                [(SampleType.UInt8, 1, 6), (SampleType.UInt8, 1, 16), (SampleType.UInt8, 3, 48), (SampleType.UInt16, 1, 24)])
            {
                Measure(cost, new CommonFormat(type, channels), side);
            }
        }
    }

    private static void Measure(Cost cost, CommonFormat format, int side)
    {
        Picture scene =
            Picture.Allocate(SceneSide, SceneSide, format.Channels == 1 ? PixelLayout.Gray : PixelLayout.Rgb, format.SampleType);
        var random = new Random(1);
        for (int y = 0; y < scene.Height; y++)
        {
            random.NextBytes(scene.RowBytes(y));
        }

        Work work = Work.OneThread;
        using var model = new TemplateModel(scene.Crop(new Box(100, 100, side, side)), null, format, cost);
        using var chunk = new SceneChunk(scene, scene.Bounds, format);
        SamplePlanes samples = chunk.Samples(work);
        Box positions = chunk.PositionsOf(model);
        void Print(string kernel, double estimate, double measured) => Console.WriteLine(
            $"{cost.Name,-14}{$"{format.Channels} x {format.SampleType}",-16}{side,5}  {kernel,-22}"
            + $"{estimate,12:F0}{measured,12:F0}{measured / estimate,7:F2}");

        Print("one window", model.CyclesPerPosition, Clock.CyclesOf(() => model.CostAt(samples, 31, 17), 200));
        Print("sweep", SweepAll(model, samples, positions), Clock.CyclesOf(() => SweepAll(model, samples, positions), 1));
        if (model.IsQuadratic)
        {
            // Only plain areas have enough equal windows to be marked.
            using var plain = SamplePlanes.Load(scene, format);
            plain.Bytes?.Clear();
            plain.Floats?.Clear();
            double marks = Clock.CyclesOf(() => new RepeatedWindows(plain, model, positions).Dispose(), 1);
            Print("repeated windows", Cycles.OfRepeatMark * scene.Bounds.Area, marks);
        }

        using TileBounds? bounds = TileBounds.For(model, chunk, work);
        foreach (TileLevel level in cost == Cost.Ncc || cost.Kind == CostKind.Tukey ? bounds?.Levels ?? [] : [])
        {
            using TileRuns tiles = TileRuns.All(positions with { Height = 4 * level.Size }, level.Size);
            level.Prepare(tiles, work);
            Print($"{level.GetType().Name} of {level.Size}", level.CyclesFor(tiles), Clock.CyclesOf(() => BoundAll(level, tiles), 3));
        }
    }

    /// <summary>Sweeps every position, and returns the estimate for that.</summary>
    private static double SweepAll(TemplateModel model, SamplePlanes samples, Box positions)
    {
        using Sweep sweep = Sweep.For(model, samples, positions);
        sweep.ForEachCell(null, Work.OneThread, (cell, work) =>
        {
            using var costs = new Plane<float>(cell.Width, cell.Height);
            sweep.Estimate(cell, new Estimates(costs, null, null), work);
        });
        return sweep.CyclesForAll;
    }

    private static void BoundAll(TileLevel level, TileRuns tiles)
    {
        float* values = stackalloc float[2 * TileRun.Length];
        for (int i = 0; i < tiles.Count; i++)
        {
            level.Bound(tiles[i], float.PositiveInfinity, values, values + TileRun.Length);
        }
    }
}
