using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Transforms;

/// <summary>Fills the target with the samples of one channel of the scene, from column x of row y.</summary>
internal delegate void SceneRowReader<T>(int channel, int x, int y, Span<T> target);

/// <summary>
/// Cross-correlation with a fixed template by overlap-save: at position (x, y), the sum over all channels and template pixels of
/// template(u, v) scene(x + u, y + v). Tiles are independent, and any number of threads may work on them at once.
/// </summary>
/// <remarks>
/// A tile's upper half serves as the real parts and its lower half as the imaginary parts of a right-angle transform down the columns.
/// Then each band of one vector of rows is transposed, transformed, multiplied and brought back while it lies in cache.
/// The template's spectrum and each running tile take one transform's worth of samples for each channel.
/// </remarks>
internal sealed unsafe class Correlator<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int templateWidth, templateHeight, channels, width, height;
    private readonly Box positions;
    private readonly FftStages<T> across, down;

    // For each channel and band: the real parts of the band's points, then the imaginary parts.
    private readonly Scratch<T> spectrum;

    /// <summary>Prepares a template, whose planes are not needed afterwards, for a scene that has the given positions.</summary>
    public Correlator(Plane<T>[] template, int positionsWide, int positionsHigh, Work work = default, CorrelationTiling? tiling = null)
    {
        (templateWidth, templateHeight, channels) = (template[0].Width, template[0].Height, template.Length);
        positions = new Box(0, 0, positionsWide, positionsHigh);
        (width, height, _) = tiling
            ?? CorrelationTiling.Choose(templateWidth, templateHeight, channels, positionsWide, positionsHigh, sizeof(T));
        (across, down) = (FftStages<T>.Cyclic(width), FftStages<T>.RightAngle(height / 2));
        spectrum = new Scratch<T>((long)channels * width * height);

        var bounds = new Box(0, 0, templateWidth, templateHeight);
        using var tile = new Scratch<T>(2 * HalfSize);
        for (int channel = 0; channel < channels; channel++)
        {
            LoadColumns(tile.Pointer, channel, bounds, (c, _, y, row) => template[c].RowSpan(y).CopyTo(row), work);
            work.For(Bands, band =>
            {
                T* re = Spectrum(channel, band);
                LoadBand(tile.Pointer, band, re, re + BandSize);
            });
        }
    }

    /// <summary>The positions across a tile. The last tile of a row may have fewer.</summary>
    public int TileWidth => Math.Min(width - templateWidth + 1, positions.Width);

    public int TileHeight => Math.Min(height - templateHeight + 1, positions.Height);

    public int TilesWide => (positions.Width + TileWidth - 1) / TileWidth;

    public int TilesHigh => (positions.Height + TileHeight - 1) / TileHeight;

    private static int LaneCount => Lanes.Bytes / sizeof(T);

    private int Bands => height / 2 / LaneCount;

    private nint BandSize => (nint)width * LaneCount;

    // The gap keeps real and imaginary parts out of each other's cache sets.
    private static nint Gap => 9 * Lanes.MaxBytes / sizeof(T);

    private nint HalfSize => ((nint)width * (height / 2)) + Gap;

    /// <summary>The positions that a tile covers.</summary>
    public Box Tile(int tileX, int tileY) => new Box(tileX * TileWidth, tileY * TileHeight, TileWidth, TileHeight).Intersect(positions);

    /// <summary>
    /// No result is further than this from the exact sum. The norms are the roots of the sums of squares, over all channels, of the
    /// samples that the tile read and of the template. Centring the samples makes them small. Overflow and underflow are not covered.
    /// </summary>
    /// <remarks>
    /// After Percival (2003): each forward transform errs by a share of its norm, the backward one by a share of the sum of the
    /// products' magnitudes, and by Cauchy and Schwarz each of the three is at most that share of the product of the norms.
    /// </remarks>
    public double ErrorBound(double tileNorm, double templateNorm)
    {
        double roundoff = sizeof(T) == sizeof(float) ? 1.0 / (1 << 24) : 1.0 / (1L << 53);
        return ((3 * (Radices.Roundoffs(width) + Radices.Roundoffs(height / 2))) + 6 + channels) * roundoff * tileNorm * templateNorm;
    }

    /// <summary>
    /// Writes a tile's results to the top left of the output. The reader is asked once for each channel of each row under the tile's
    /// windows, channel by channel, and may store whole vectors. On one thread the rows come in order. More threads share the tile,
    /// which pays when tiles are few, and changes no result.
    /// </summary>
    public void Correlate(int tileX, int tileY, SceneRowReader<T> reader, Plane<T> output, Work work = default)
    {
        Box box = Tile(tileX, tileY), scene = box with { Width = box.Width + templateWidth - 1, Height = box.Height + templateHeight - 1 };
        using var memory = new Scratch<T>(2 * HalfSize * channels);
        T* tile = memory.Pointer;
        for (int channel = 0; channel < channels; channel++)
        {
            LoadColumns(tile + (2 * HalfSize * channel), channel, scene, reader, work);
        }

        work.Bands(Bands, work.Threads > 1 ? 2 : Bands, (first, end) => FilterBands(tile, first, end));
        down.Backward(tile, tile + HalfSize, width, work);
        work.Rows(box.Width, box.Height, [MethodImpl(Jit.Kernel)] (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                new Span<T>(Row(tile, y), box.Width).CopyTo(output.RowSpan(y));
            }
        });
        GC.KeepAlive(this);
    }

    public void Dispose() => spectrum.Dispose();

    [MethodImpl(Jit.Inline)]
    private T* Row(T* tile, int y) => tile + ((nint)y * width) + (y < height / 2 ? 0 : Gap);

    private T* Spectrum(int channel, int band) => spectrum.Pointer + (2 * BandSize * ((channel * Bands) + band));

    private void LoadColumns(T* tile, int channel, Box source, SceneRowReader<T> reader, Work work)
    {
        work.Rows(width, height, [MethodImpl(Jit.Kernel)] (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                var row = new Span<T>(Row(tile, y), width);
                if (y < source.Height)
                {
                    reader(channel, source.X, source.Y + y, row[..source.Width]);
                    row = row[source.Width..];
                }

                row.Clear();
            }
        });
        down.Forward(tile, tile + HalfSize, width, work);
    }

    [MethodImpl(Jit.Kernel)]
    private void LoadBand(T* tile, int band, T* re, T* im)
    {
        T* rows = tile + (band * BandSize);
        Transposition.Transpose(rows, width, re, LaneCount, width, LaneCount);
        Transposition.Transpose(rows + HalfSize, width, im, LaneCount, width, LaneCount);
        across.Forward(re, im, LaneCount);
    }

    // The sum over the channels replaces the first channel.
    [MethodImpl(Jit.Kernel)]
    private void FilterBands(T* tile, int first, int end)
    {
        nint part = BandSize + Gap;
        using var memory = new Scratch<T>(4 * part);
        T* sum = memory.Pointer;
        T scale = T.CreateTruncating(2.0 / width / height);
        for (int band = first; band < end; band++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                T* signal = channel == 0 ? sum : sum + (2 * part);
                LoadBand(tile + (2 * HalfSize * channel), band, signal, signal + part);
                Lanes.Run(new ConjugateProduct(signal, sum, part, Spectrum(channel, band), BandSize, scale));
            }

            T* rows = tile + (band * BandSize);
            across.Backward(sum, sum + part, LaneCount);
            Transposition.Transpose(sum, LaneCount, rows, width, LaneCount, width);
            Transposition.Transpose(sum + part, LaneCount, rows + HalfSize, width, LaneCount, width);
        }
    }

    /// <summary>Adds the scaled product of a signal and a filter's conjugate to a sum, or replaces the signal if it is the sum.</summary>
    private readonly struct ConjugateProduct(T* signal, T* sum, nint imaginary, T* filter, nint count, T scale) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            T* re = signal, im = re + imaginary, sumRe = sum, sumIm = sumRe + imaginary, filterRe = filter, filterIm = filterRe + count;
            V factor = L.Create(scale);
            for (nint k = 0, end = count; k < end; k += L.Count<T>())
            {
                V x = L.Load(re + k), y = L.Load(im + k), a = L.Load(filterRe + k), b = L.Load(filterIm + k);
                V r = L.Multiply<T>(L.MultiplyAdd<T>(y, b, L.Multiply<T>(x, a)), factor);
                V i = L.Multiply<T>(L.MultiplyAddNegated<T>(x, b, L.Multiply<T>(y, a)), factor);
                if (re != sumRe)
                {
                    (r, i) = (L.Add<T>(r, L.Load(sumRe + k)), L.Add<T>(i, L.Load(sumIm + k)));
                }

                L.Store(r, sumRe + k);
                L.Store(i, sumIm + k);
            }
        }
    }
}
