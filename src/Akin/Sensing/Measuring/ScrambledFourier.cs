using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Sensing;

/// <summary>
/// The operator of equations 1 to 3: each row gets random signs, is transformed, and keeps some of its frequencies. The transform is
/// Hartley's, (Re F - Im F) / sqrt(width), which is real, orthonormal and its own inverse; or the paper's complex F / sqrt(width).
/// </summary>
/// <remarks>
/// Rows travel in bands of two vectors' worth: one vector's rows are the real parts of a complex transform, the other's the imaginary
/// parts. A band's spectrum is [half][frequency][lane], and <see cref="PlaceOf"/> finds a measurement in it.
/// A real row has F[-k] = conjugate(F[k]), so a complex spectrum fits the same room: Re F[k] at k, and Im F[-k] at -k, for k up to half
/// the width. These are still orthogonal, and a row that keeps both k and -k measures the same two numbers twice.
/// </remarks>
internal sealed unsafe class ScrambledFourier : IRowOperator
{
    private readonly int lanes = Lanes.Bytes / sizeof(float);
    private readonly int width;
    private readonly int height;
    private readonly int count;
    private readonly bool isComplex;
    private readonly int halfLength;
    private readonly Fft<float> fft;

    // In the bands' layout: plus or minus 1 / sqrt(width), and 0 for the rows that fill up the last band.
    private readonly Scratch<float> signs;
    private readonly Scratch<ushort> frequencies;

    public ScrambledFourier(int width, int height, int count, ulong seed, Work work, bool isComplex = false)
    {
        (this.width, this.height, this.count, this.isComplex, fft) = (width, height, count, isComplex, Fft<float>.Of(width));

        // An odd number of vectors keeps the halves from lying a multiple of 4 KB apart.
        halfLength = (width | 1) * lanes;
        signs = new Scratch<float>(SpectrumLength).Clear();
        frequencies = new Scratch<ushort>((long)height * count);
        work.Bands(height, BandHeight, (top, bottom) => DrawRows(seed, top, bottom));
        Rate = (isComplex ? CountDistinct() / (double)height : count) / width;
    }

    /// <summary>Changes or reads the spectrum of the rows from the top to the bottom (excluded).</summary>
    public delegate void SpectrumStep(int top, int bottom, float* spectrum);

    public double Rate { get; }

    private int BandLength => 2 * halfLength;

    /// <summary>The length of all bands' spectra, one after the other.</summary>
    private long SpectrumLength => StartOf(height - 1) + BandLength;

    private int BandHeight => 2 * lanes;

    /// <summary>Where the band of row y starts among all bands.</summary>
    private long StartOf(int y) => (long)(y / BandHeight) * BandLength;

    /// <summary>Where row y starts within its band.</summary>
    public int PlaceOf(int y) => (y / lanes % 2 * halfLength) + (y % lanes);

    /// <summary>How far measurement i of row y lies from the row's start.</summary>
    [MethodImpl(Jit.Inline)]
    public int DistanceTo(int y, int i) => frequencies[((long)y * count) + i] * lanes;

    /// <summary>A complex measurement takes two values: its real and its imaginary part.</summary>
    public float[] Measure(Plane<float> picture, float offset, Work work)
    {
        float[] values = new float[height * count * (isComplex ? 2 : 1)];
        Transform(picture, offset, [MethodImpl(Jit.Kernel)] (top, bottom, spectrum) =>
        {
            for (int y = top; y < bottom; y++)
            {
                float* row = spectrum + PlaceOf(y);
                for (int i = 0, at = y * count; i < count; i++, at++)
                {
                    if (isComplex)
                    {
                        (int real, int imaginary, int sign) = PartsOf(y, i);
                        (values[2 * at], values[(2 * at) + 1]) = (row[real], sign == 0 ? 0 : sign * row[imaginary]);
                    }
                    else
                    {
                        values[at] = row[DistanceTo(y, i)];
                    }
                }
            }
        }, null, work);
        return values;
    }

    /// <summary>Frequencies that were not measured are NaN, and those that were measured twice get the mean.</summary>
    [MethodImpl(Jit.Kernel)]
    public Scratch<float> Arrange(ReadOnlySpan<float> values, double gain)
    {
        static void Place(float* at, double value) => *at = (float)(float.IsNaN(*at) ? value : (*at + value) / 2);
        var spectrum = new Scratch<float>(SpectrumLength);
        spectrum.Span.Fill(float.NaN);
        for (int y = 0; y < height; y++)
        {
            float* row = spectrum.Pointer + StartOf(y) + PlaceOf(y);
            for (int i = 0, at = y * count; i < count; i++, at++)
            {
                (int real, int imaginary, int sign) = isComplex ? PartsOf(y, i) : (DistanceTo(y, i), 0, 0);
                Place(row + real, values[isComplex ? 2 * at : at] * gain);
                if (sign != 0)
                {
                    Place(row + imaginary, sign * values[(2 * at) + 1] * gain);
                }
            }
        }

        return spectrum;
    }

    public void Project(Plane<float> source, float* arranged, Leeway leeway, Plane<float> target, Work work) =>
        Transform(source, leeway.Offset, (top, _, band) =>
            Lanes.Run(new Pull(band, arranged + StartOf(top), BandLength, leeway)), target, work);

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
            Mirror(band, 0.5f);
            step(top, bottom, band);
            if (target is null)
            {
                return;
            }

            Mirror(band, 1);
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

    /// <summary>Where the two parts of a complex measurement lie in its row, and the imaginary one's sign: 0 if there is none.</summary>
    [MethodImpl(Jit.Inline)]
    private (int Real, int Imaginary, int Sign) PartsOf(int y, int i)
    {
        int own = DistanceTo(y, i), mirror = own == 0 ? 0 : (width * lanes) - own;
        return (Math.Min(own, mirror), Math.Max(own, mirror), Math.Sign(own - mirror));
    }

    [MethodImpl(Jit.Kernel)]
    private long CountDistinct()
    {
        int[] lastRow = new int[(width / 2) + 1];
        long distinct = 0;
        for (int y = 0; y < height; y++)
        {
            for (int i = 0; i < count; i++)
            {
                (int real, _, int sign) = PartsOf(y, i);
                distinct += lastRow[real / lanes] > y ? 0 : 1 + Math.Abs(sign);
                lastRow[real / lanes] = y + 1;
            }
        }

        return distinct;
    }

    private void Mirror(float* band, float factor)
    {
        for (int half = 0; isComplex && half < 2; half++)
        {
            Lanes.Run(new Mirroring(band + (half * halfLength), width, factor));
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

    /// <summary>The sum and the difference of k and -k. Halved, they turn Hartley's spectrum into Fourier's; whole, back.</summary>
    private readonly struct Mirroring(float* spectrum, int width, float factor) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V scale = L.Create(factor);
            nint n = L.Count<float>();
            for (float* at = spectrum + n, mirror = spectrum + ((width - 1) * n); at < mirror; at += n, mirror -= n)
            {
                V a = L.Multiply<float>(L.Load(at), scale), b = L.Multiply<float>(L.Load(mirror), scale);
                L.Store(L.Add<float>(a, b), at);
                L.Store(L.Subtract<float>(a, b), mirror);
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

    /// <summary>Brings each measured frequency within its leeway.</summary>
    private readonly struct Pull(float* band, float* measured, int length, Leeway leeway) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V share = L.Create(leeway.Kept), above = L.Create(leeway.HalfStep);
            V below = L.Create(-leeway.HalfStep), top = L.Create(leeway.Outer), bottom = L.Create(-leeway.Outer);
            for (float* at = band, end = at + length, from = measured; at < end; at += L.Count<float>(), from += L.Count<float>())
            {
                V value = L.Load(from), old = L.Load(at), distance = L.Multiply<float>(L.Subtract<float>(old, value), share);
                distance = L.Select<float>(L.Less<float>(top, value), distance, L.Min<float>(distance, above));
                distance = L.Select<float>(L.Less<float>(value, bottom), distance, L.Max<float>(distance, below));
                L.Store(L.Select<float>(L.Equal<float>(value, value), L.Add<float>(value, distance), old), at);
            }
        }
    }
}
