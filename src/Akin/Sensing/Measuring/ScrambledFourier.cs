using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Sensing;

/// <summary>
/// The operator of equations 1 to 3: each row gets random signs, is transformed, and keeps some of its frequencies. The transform is
/// Hartley's, (Re F - Im F) / sqrt(width), which is real, orthonormal and its own inverse.
/// </summary>
/// <remarks>
/// Rows travel in bands of two vectors' worth: one vector's rows are the real parts of a complex transform, the other's the imaginary
/// parts. A band's spectrum is [half][frequency][lane], and <see cref="PlaceOf"/> finds a measurement in it.
/// </remarks>
internal sealed unsafe class ScrambledFourier : IDisposable
{
    private readonly int lanes = Lanes.Bytes / sizeof(float);
    private readonly int width;
    private readonly int height;
    private readonly int count;
    private readonly int halfLength;
    private readonly Fft<float> fft;

    // In the bands' layout: plus or minus 1 / sqrt(width), and 0 for the rows that fill up the last band.
    private readonly Scratch<float> signs;
    private readonly Scratch<ushort> frequencies;

    public ScrambledFourier(int width, int height, int count, ulong seed, Work work)
    {
        (this.width, this.height, this.count, fft) = (width, height, count, Fft<float>.Of(width));

        // An odd number of vectors keeps the halves from lying a multiple of 4 KB apart.
        halfLength = (width | 1) * lanes;
        signs = new Scratch<float>(SpectrumLength).Clear();
        frequencies = new Scratch<ushort>((long)height * count);
        work.Bands(height, BandHeight, (top, bottom) => DrawRows(seed, top, bottom));
    }

    /// <summary>Changes or reads the spectrum of the rows from the top to the bottom (excluded).</summary>
    public delegate void SpectrumStep(int top, int bottom, float* spectrum);

    public int BandLength => 2 * halfLength;

    /// <summary>The length of all bands' spectra, one after the other.</summary>
    public long SpectrumLength => StartOf(height - 1) + BandLength;

    private int BandHeight => 2 * lanes;

    /// <summary>Where the band of row y starts among all bands.</summary>
    public long StartOf(int y) => (long)(y / BandHeight) * BandLength;

    /// <summary>Where row y starts within its band.</summary>
    public int PlaceOf(int y) => (y / lanes % 2 * halfLength) + (y % lanes);

    /// <summary>How far measurement i of row y lies from the row's start.</summary>
    [MethodImpl(Jit.Inline)]
    public int DistanceTo(int y, int i) => frequencies[((long)y * count) + i] * lanes;

    /// <summary>The measurements of the picture less an offset, row after row.</summary>
    public float[] Measure(Plane<float> picture, float offset, Work work)
    {
        float[] values = new float[height * count];
        Transform(picture, offset, [MethodImpl(Jit.Kernel)] (top, bottom, spectrum) =>
        {
            for (int y = top; y < bottom; y++)
            {
                float* row = spectrum + PlaceOf(y);
                for (int i = 0; i < count; i++)
                {
                    values[(y * count) + i] = row[DistanceTo(y, i)];
                }
            }
        }, null, work);
        return values;
    }

    /// <summary>
    /// Takes the source less an offset to the frequencies, lets the step work on them, and, given a target, goes all the way back.
    /// The target may be the source.
    /// </summary>
    public void Transform(Plane<float> source, float offset, SpectrumStep step, Plane<float>? target, Work work) =>
        work.Bands(height, BandHeight, (top, bottom) =>
        {
            using var memory = new Scratch<float>(BandLength + (2L * lanes * lanes));
            float* band = memory.Pointer, bandSigns = signs.Pointer + StartOf(top);

            // A transposition overruns its half, so the second half comes second.
            for (int y = top; y < bottom; y += lanes)
            {
                Transposition.Transpose(source.Row(y), source.Stride, band + PlaceOf(y), lanes, width, lanes);
            }

            Lanes.Run(new Scrambling(band, bandSigns, BandLength, -offset, 0));
            Hartley(band);
            step(top, bottom, band);
            if (target is null)
            {
                return;
            }

            Hartley(band);
            Lanes.Run(new Scrambling(band, bandSigns, BandLength, 0, offset));
            for (int y = top; y < bottom; y += lanes)
            {
                Transposition.Transpose(band + PlaceOf(y), lanes, target.Row(y), target.Stride, lanes, width);
            }
        });

    public void Dispose()
    {
        signs.Dispose();
        frequencies.Dispose();
    }

    [MethodImpl(Jit.Kernel)]
    private void DrawRows(ulong seed, int top, int bottom)
    {
        using var keys = new Scratch<ulong>(width);
        float size = (float)(1 / Math.Sqrt(width));
        for (int y = top; y < bottom; y++)
        {
            RowPattern.Draw(seed, y, keys.Span, new Span<ushort>(frequencies.Pointer + ((long)y * count), count));
            float* row = signs.Pointer + StartOf(y) + PlaceOf(y);
            for (int x = 0; x < width; x++)
            {
                row[x * lanes] = size * (1 - (2 * ((int)keys[x] & 1)));
            }
        }
    }

    private void Hartley(float* band)
    {
        fft.Forward(band, band + halfLength, lanes);
        Lanes.Run(new Separation(band, band + halfLength, width));
    }

    /// <summary>(value + before) sign + after. Where there is no row, the sign is 0 and the garbage is masked, as it may be NaN.</summary>
    private readonly struct Scrambling(float* band, float* signs, int length, float before, float after) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V first = L.Create(before), last = L.Create(after);
            for (float* at = band, end = at + length, from = signs; at < end; at += L.Count<float>(), from += L.Count<float>())
            {
                V sign = L.Load(from), value = L.AndNot(L.Add<float>(L.Load(at), first), L.Equal<int>(sign, default));
                L.Store(L.MultiplyAdd<float>(value, sign, last), at);
            }
        }
    }

    /// <summary>From Z = F(a + i b), the Hartley transforms H a + i H b = ((1 + i) Z[k] + (1 - i) Z[-k]) / 2.</summary>
    private readonly struct Separation(float* real, float* imaginary, int width) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float* re = real, im = imaginary;
            V half = L.Create(0.5f);
            for (nint k = L.Count<float>(), mirror = (width - 1) * k; k < mirror; k += L.Count<float>(), mirror -= L.Count<float>())
            {
                V r = L.Multiply<float>(L.Load(re + k), half), i = L.Multiply<float>(L.Load(im + k), half);
                V evenR = L.MultiplyAdd<float>(L.Load(re + mirror), half, r);
                V oddR = L.MultiplyAddNegated<float>(L.Load(re + mirror), half, r);
                V evenI = L.MultiplyAdd<float>(L.Load(im + mirror), half, i);
                V oddI = L.MultiplyAddNegated<float>(L.Load(im + mirror), half, i);
                L.Store(L.Subtract<float>(evenR, oddI), re + k);
                L.Store(L.Add<float>(evenR, oddI), re + mirror);
                L.Store(L.Add<float>(evenI, oddR), im + k);
                L.Store(L.Subtract<float>(evenI, oddR), im + mirror);
            }
        }
    }
}
