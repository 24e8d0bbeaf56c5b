using Akin.Compute;

namespace Akin.Transforms;

/// <summary>
/// The size of the transform with which a <see cref="Correlator{T}"/> covers its positions, and the cycles that this should take on one
/// thread. Small tiles waste work on their overlap; large ones have more stages, leave the cache, and overhang the scene.
/// </summary>
/// <remarks>The thread count plays no part, because the tiling decides the last bits of the result.</remarks>
internal readonly record struct CorrelationTiling(int Width, int Height, double TotalCycles)
{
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
                double cycles =
                    transforms * Cycles.OfTileTransform(across.Length, down.Length, channels, sampleBytes, across.Stages + down.Stages);
                best = cycles < best.TotalCycles ? new CorrelationTiling(across.Length, down.Length, cycles) : best;
            }
        }

        return best;
    }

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
                sides.Add(new Side(length, tiles, Radices.CyclesPerPoint(length / samplesPerPoint)));
            }
        }

        return sides;
    }

    private sealed record Side(int Length, int Tiles, double Stages);
}
