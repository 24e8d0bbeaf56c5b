using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>The mean of a window around every pixel, by rolling sums: no table, and the same time for any window.</summary>
public static class BoxFilter
{
    /// <summary>
    /// A new picture of the same size and format, each channel filtered by itself. Past the edges, the nearest pixel counts.
    /// The sums are exact, also of floats, so nothing drifts along a row. Integer means are rounded half up.
    /// </summary>
    /// <exception cref="ArgumentException">The window is even or larger than the picture, or a sample is not finite.</exception>
    public static Picture Apply(
        Picture picture, WindowSize window, FilterOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        window.RequireCenteredIn(picture.Width, picture.Height);
        Work work = Work.Of(options ?? new FilterOptions(), cancellationToken);
        Picture result = Picture.Allocate(picture.Width, picture.Height, picture.Layout, picture.SampleType);
        bool floats = picture.SampleType == SampleType.Float32;
        bool narrow = (picture.SampleType.FullScale() + 2L) * window.Area <= int.MaxValue;

        // The slide runs along a whole row of column sums, edges included. Exact sums make the bands free to follow the threads.
        long summed = (picture.Width + (long)window.Width) * (window.Height + 1);
        int bandHeight = Math.Max(((picture.Height - 1) / work.Threads) + 1, 65536 / picture.Width);
        Channel[] channels = Term.ChannelsOf(picture);
        for (int channel = 0; channel < channels.Length; channel++)
        {
            var term = new Term(channels[channel]);
            Term[] parts = floats ? FloatRange.Of(picture, term.Channel, work).Split(term, summed) : [term];
            var job = new Job(picture, result, channel, parts, window.Width, window.Height, work.Cancellation);
            work.Bands(picture.Height, bandHeight, floats ? job.Run<double> : narrow ? job.Run<int> : job.Run<long>);
            work.Report((channel + 1.0) / channels.Length);
        }

        return result;
    }

    private sealed record Job(
        Picture Source, Picture Target, int Channel, Term[] Parts, int Width, int Height, CancellationToken Cancellation)
    {
        public void Run<TSum>(int top, int bottom) where TSum : unmanaged, INumber<TSum> => Lanes.Run(new Band<TSum>(this, top, bottom));
    }

    private readonly unsafe struct Band<TSum>(Job job, int top, int bottom) : IKernel
        where TSum : unmanaged, INumber<TSum>
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            Picture source = job.Source;
            int width = source.Width, last = source.Height - 1, reachX = job.Width / 2, reachY = job.Height / 2;
            TermReader<TSum>[] readers = [.. job.Parts.Select(part => new TermReader<TSum>(source, part))];
            int margin = Lanes.RoundUp(reachX, 16);
            using Plane<TSum> columns = new Plane<TSum>(width + (2 * margin), readers.Length).Clear();
            using var sums = new Scratch<TSum>(width + job.Width);
            using var means = new Scratch<double>(width);
            for (int y = top - (2 * reachY); y < bottom; y++)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                for (int part = 0; part < readers.Length; part++)
                {
                    TSum* row = columns.Row(part) + margin;
                    readers[part].Add<L, V>(Math.Clamp(y + reachY, 0, last), row);
                    if (y >= top)
                    {
                        new Span<TSum>(row - reachX, reachX).Fill(row[0]);
                        new Span<TSum>(row + width, reachX).Fill(row[width - 1]);
                        WindowSums.Slide<L, V, TSum>(row - reachX, width + (2 * reachX), job.Width, sums.Pointer);
                        readers[part].Subtract<L, V>(Math.Max(y - reachY, 0), row);
                        Finish<L, V>(sums.Pointer, means.Pointer, y, part);
                    }
                }
            }

            Array.ForEach(readers, reader => reader.Dispose());
        }

        // The quotient in floats is within one of the true one, and the remainder says which way.
        [MethodImpl(Jit.Inline)]
        private static V Divide<L, V>(int* sums, int area) where L : struct, ILanes<V> where V : unmanaged
        {
            V divisor = L.Create(area), dividend = L.Add<int>(L.Load(sums), L.Create(area / 2));
            V quotient = L.TruncateToInt32(L.Multiply<float>(L.Int32ToSingle(dividend), L.Create(1f / area)));
            V rest = L.Subtract<int>(dividend, L.Multiply<int>(quotient, divisor));
            return L.Add<int>(L.Subtract<int>(quotient, L.LessOrEqual<int>(divisor, rest)), L.ShiftRight<int>(rest, 31));
        }

        [MethodImpl(Jit.Kernel)]
        private void Finish<L, V>(TSum* sums, double* means, int y, int part) where L : struct, ILanes<V> where V : unmanaged
        {
            int width = job.Source.Width, area = job.Width * job.Height, n = L.Count<TSum>();
            if (typeof(TSum) != typeof(int))
            {
                // Parts are added from the highest down, so where they cancel, they do so exactly.
                bool isLast = part == job.Parts.Length - 1;
                for (nint x = 0; x < width; x += n)
                {
                    V sum = typeof(TSum) == typeof(long) ? L.Int64ToDouble(L.Load(sums + x)) : L.Load(sums + x);
                    sum = part == 0 ? sum : L.Add<double>(sum, L.Load(means + x));
                    L.Store(isLast ? L.Divide<double>(sum, L.Create((double)area)) : sum, means + x);
                }

                if (isLast)
                {
                    FilterOutput.WriteMeans(job.Target, y, job.Channel, new Span<double>(means, width));
                }

                return;
            }

            ushort* words = (ushort*)means;
            for (nint x = 0; x < width; x += 2 * n)
            {
                L.Store(L.NarrowToUInt16(Divide<L, V>((int*)sums + x, area), Divide<L, V>((int*)sums + x + n, area)), words + x);
            }

            if (job.Source.SampleType == SampleType.UInt16)
            {
                FilterOutput.WriteSamples(job.Target, y, job.Channel, words);
                return;
            }

            for (nint x = 0; x < width; x += 4 * n)
            {
                L.Store(L.NarrowToBytes(L.Load(words + x), L.Load(words + x + (2 * n))), (byte*)words + x);
            }

            FilterOutput.WriteSamples(job.Target, y, job.Channel, (byte*)words);
        }
    }
}
