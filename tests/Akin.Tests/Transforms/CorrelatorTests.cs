using System.Numerics;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Tests.Transforms;

[Trait("Kind", "Kernel")]
public class CorrelatorTests
{
    private static readonly Func<int, int, int, int>[] Patterns =
    [
        (x, y, c) => new SeededRandom((ulong)((((c * 9973L) + y) * 99991) + x)).Below(256) - 128,
        (_, _, _) => 255,
        (x, y, _) => (x + y) % 2 * 65535,
        (x, y, _) => x == 3 && y == 2 ? 65535 : 0,
        (x, y, c) => (int)(255 * Math.Sin((0.3 * x) + (0.17 * y) + c)),
    ];

    [Theory]
    [InlineData(1, 1, 1, 1, 1)]
    [InlineData(8, 8, 1, 190, 140)]
    [InlineData(13, 5, 3, 40, 71)]
    [InlineData(70, 97, 2, 3, 1)]
    [InlineData(33, 1, 1, 1100, 1)]
    [InlineData(1, 40, 1, 1, 1100)]
    public void Results_lie_well_within_the_error_bound(int width, int height, int channels, int wide, int high)
    {
        foreach (Func<int, int, int, int> pattern in Patterns)
        {
            Check<float>(pattern, width, height, channels, wide, high, null);
            Check<double>(pattern, width, height, channels, wide, high, null);
        }
    }

    [Theory]
    [InlineData(16, 32)]
    [InlineData(48, 160)]
    [InlineData(240, 96)]
    [InlineData(400, 288)]
    public void Every_radix_serves_as_a_tile_side(int width, int height) =>
        Check<float>(Patterns[0], 16, 9, 2, width + 3, height + 3, new CorrelationTiling(width, height, 0));

    [Theory]
    [InlineData(8, 1 << 22)]
    [InlineData(512, 1 << 22)]
    [InlineData(3000, 5 * 3000 * 3000)]
    public void Tiles_of_a_200_megapixel_scene_stay_small(int side, int samples)
    {
        CorrelationTiling tiling = CorrelationTiling.Choose(side, side, 3, 16000, 12500, sizeof(float));
        Assert.InRange((long)tiling.Width * tiling.Height, side * side, samples);
    }

    private static void Check<T>(
        Func<int, int, int, int> pattern, int width, int height, int channels, int wide, int high, CorrelationTiling? tiling)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Plane<T>[] template = [.. Enumerable.Range(0, channels).Select(_ => new Plane<T>(width, height))];
        (int X, int Y, int C)[] pixels =
            [.. Enumerable.Range(0, width * height * channels).Select(i => (i % width, i / width % height, i / width / height))];
        Array.ForEach(pixels, p => template[p.C][p.X, p.Y] = T.CreateTruncating(pattern(p.X + 2, p.Y + 1, p.C)));
        double templateNorm = Math.Sqrt(pixels.Sum(p => Math.Pow(pattern(p.X + 2, p.Y + 1, p.C), 2)));

        using var correlator = new Correlator<T>(template, wide, high, new Work(channels), tiling);
        using Plane<T> output = new(correlator.TileWidth, correlator.TileHeight);
        using Plane<T> threaded = new(correlator.TileWidth, correlator.TileHeight);
        long covered = 0;
        for (int tile = 0; tile < correlator.TilesWide * correlator.TilesHigh; tile++)
        {
            (int tileY, int tileX) = Math.DivRem(tile, correlator.TilesWide);
            long squares = 0;
            void Read(int channel, int x, int y, Span<T> row)
            {
                Assert.True(x + row.Length < wide + width && y < high + height - 1);
                for (int i = 0; i < row.Length; i++)
                {
                    long sample = pattern(x + i, y, channel);
                    row[i] = T.CreateTruncating(sample);
                    Interlocked.Add(ref squares, sample * sample);
                }
            }

            correlator.Correlate(tileX, tileY, Read, output);
            double bound = correlator.ErrorBound(Math.Sqrt(squares), templateNorm);
            correlator.Correlate(tileX, tileY, Read, threaded, new Work(3));
            Box box = correlator.Tile(tileX, tileY);
            covered += box.Area;

            // Steps from the last position back, which is the one next to the wrap.
            for (long at = box.Area - 1; at >= 0; at -= 1 + (box.Area / 47))
            {
                (int y, int x) = Math.DivRem((int)at, box.Width);
                long exact = pixels.Sum(p => (long)pattern(p.X + 2, p.Y + 1, p.C) * pattern(box.X + x + p.X, box.Y + y + p.Y, p.C));
                Assert.Equal(exact, double.CreateTruncating(output[x, y]), bound / 8);
                Assert.Equal(output[x, y], threaded[x, y]);
            }
        }

        Assert.Equal((long)wide * high, covered);
        Array.ForEach(template, plane => plane.Dispose());
    }
}
