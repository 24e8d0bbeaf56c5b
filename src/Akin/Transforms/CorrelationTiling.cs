using Akin.Compute;

namespace Akin.Transforms;

/// <summary>
/// The size of the transform with which a <see cref="Correlator{T}"/> covers its positions, and the time that this should take on one
/// thread. Small tiles waste work on their overlap; large ones have more stages, leave the cache, and overhang the scene.
/// </summary>
/// <remarks>The thread count plays no part, because the tiling decides the last bits of the result.</remarks>
internal readonly record struct CorrelationTiling(int Width, int Height, double Nanoseconds)
{
    private const double CyclesPerNanosecond = 3.5;

    // What a transform spends on moving each sample in or out, on each row, and on getting started.
    private const double CopyCycles = 0.6, RowCycles = 40, CallCycles = 1000;

    // What a point spends on its transposition and its product.
    private const double TurnCycles = 8;

    // Tiles stay below this many samples, or four times the template's, however large the scene is.
    private const long SamplesLimit = 1 << 22;

    public static CorrelationTiling Choose(int templateWidth, int templateHeight, int channels, int wide, int high, int sampleBytes)
    {
        int lanes = Lanes.Bytes / sampleBytes;
        List<Side> widths = Sides(templateWidth, wide, lanes, 1), heights = Sides(templateHeight, high, lanes, 2);
        long limit = Math.Max(SamplesLimit, 4L * widths[0].Length * heights[0].Length);
        var best = new CorrelationTiling(0, 0, double.PositiveInfinity);
        foreach (Side across in widths)
        {
            foreach (Side down in heights)
            {
                long samples = (long)across.Length * down.Length;
                if (samples > limit)
                {
                    break;
                }

                // Each channel of the template and of every tile goes forward, and every tile comes back once.
                double tiles = (double)across.Tiles * down.Tiles, transforms = (tiles * (channels + 1)) + channels;
                double point = across.Cycles + down.Cycles + TurnCycles
                    + Traffic(samples * sampleBytes * channels, across.Length * sampleBytes);
                double cycles = (samples * ((point / (2 * lanes)) + CopyCycles)) + (RowCycles * down.Length) + CallCycles;
                double nanoseconds = transforms * cycles / CyclesPerNanosecond;
                best = nanoseconds < best.Nanoseconds ? new CorrelationTiling(across.Length, down.Length, nanoseconds) : best;
            }
        }

        return best;
    }

    // The cycles a point waits for memory: tiles that outgrow the second-level cache, and rows that fall into the same cache sets.
    private static double Traffic(long tileBytes, int rowBytes) => Lanes.Bytes / 64.0
        * ((3 * Math.Max(0, Math.Log2(tileBytes / 262144.0))) + (rowBytes % 4096 == 0 ? 8 : rowBytes % 2048 == 0 ? 3 : 0));

    // A column of real samples folds into half as many complex points.
    private static List<Side> Sides(int template, int positions, int lanes, int samplesPerPoint)
    {
        int longest = Math.Min(template + positions - 1, Math.Max(1024, 8 * template));
        var sides = new List<Side>();
        foreach (int length in Radices.SmoothLengths(lanes * samplesPerPoint, longest))
        {
            if (length >= template)
            {
                int tiles = (positions + length - template) / (length - template + 1);
                sides.Add(new Side(length, tiles, Radices.Cycles(length / samplesPerPoint)));
            }
        }

        return sides;
    }

    private sealed record Side(int Length, int Tiles, double Cycles);
}
