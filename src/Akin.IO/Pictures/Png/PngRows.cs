using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Rows as PNG deflates them: the number of a filter, then what is left of each byte after that filter's prediction.</summary>
internal static unsafe class PngRows
{
    private const int Sub = 1, Up = 2, Average = 3, Paeth = 4;

    public static Scratch<byte> Filter(Picture picture, PixelLayout layout, SampleType type, int top, int bottom)
    {
        int first = Math.Max(0, top - 1), step = layout.Channels() * type.Bytes(), length = picture.Width * step;
        Picture band = picture.Crop(new Box(0, first, picture.Width, bottom - first));
        band = band is { SampleType: SampleType.UInt8, IsColor: true } ? band : StoredPicture.Convert(band, layout, type);

        // The pixel before a row and the row above the picture count as zeros.
        int pitch = Lanes.RoundUp(length, Lanes.MaxBytes) + Lanes.MaxBytes;
        using Scratch<byte> lines = new Scratch<byte>((2L * pitch) + Lanes.MaxBytes).Clear();
        var filtered = new Scratch<byte>((bottom - top) * (length + 1L));
        for (int y = first; y < bottom; y++)
        {
            byte* row = lines.Pointer + Lanes.MaxBytes + (y % 2 * pitch), above = lines.Pointer + Lanes.MaxBytes + ((y + 1) % 2 * pitch);
            Store(band, y - first, layout, new Span<byte>(row, length));
            if (y >= top)
            {
                Lanes.Run(new BestFilter(row, above, length, step, filtered.Pointer + ((y - top) * (length + 1L))));
            }
        }

        return filtered;
    }

    /// <summary>Copies a row with red first, no unused sample, and the high byte first.</summary>
    private static void Store(Picture band, int y, PixelLayout layout, Span<byte> target)
    {
        ReadOnlySpan<byte> source = band.RowBytes(y);
        if (band.SampleType == SampleType.UInt16)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(source), MemoryMarshal.Cast<byte, ushort>(target));
        }
        else if (band.Layout == layout)
        {
            source.CopyTo(target);
        }
        else
        {
            Reorder(source, band.Channels, band.Layout.IndexOf(Channel.Red), target, layout.Channels());
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Reorder(ReadOnlySpan<byte> source, int sourceStep, int red, Span<byte> target, int targetStep)
    {
        ReadOnlySpan<int> places = [red, 1, 2 - red, 3];
        Span<byte> order = stackalloc byte[16];
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = (byte)(((i / targetStep * sourceStep) + places[i % targetStep]) % 16);
        }

        // Four pixels at a time, while 16 bytes of both rows remain.
        Vector128<byte> shuffle = Vector128.Create(order);
        for (; source.Length >= 16 && target.Length >= 16; source = source[(4 * sourceStep)..], target = target[(4 * targetStep)..])
        {
            Lanes128.ShuffleBlocks(Vector128.Create(source), shuffle).CopyTo(target);
        }

        for (int i = 0; i < target.Length; i++)
        {
            target[i] = source[(i / targetStep * sourceStep) + places[i % targetStep]];
        }
    }

    /// <summary>Takes the filter whose remainders, as signed bytes, have the least absolute sum. It may write a vector too far.</summary>
    private readonly struct BestFilter(byte* row, byte* above, int length, int step, byte* target) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Every width judges the same whole blocks, so all choose alike.
            byte* here = row, up = above, output = target + 1;
            nint back = step, judged = length & -Lanes.MaxBytes, end = length;
            V sub = default, vertical = default, average = default, paeth = default;
            for (nint x = 0; x < judged; x += L.Count<byte>())
            {
                V value = L.Load(here + x), a = L.Load(here + x - back), b = L.Load(up + x), c = L.Load(up + x - back);
                sub = AddCost<L, V>(sub, value, a);
                vertical = AddCost<L, V>(vertical, value, b);
                average = AddCost<L, V>(average, value, Mean<L, V>(a, b));
                paeth = AddCost<L, V>(paeth, value, Nearest<L, V>(a, b, c));
            }

            long least = Math.Min(
                Math.Min((L.Sum<long>(sub) << 3) + Sub, (L.Sum<long>(vertical) << 3) + Up),
                Math.Min((L.Sum<long>(average) << 3) + Average, (L.Sum<long>(paeth) << 3) + Paeth));
            int filter = *target = (byte)(least & 7);
            for (nint x = 0; x < end; x += L.Count<byte>())
            {
                V a = L.Load(here + x - back), b = L.Load(up + x);
                V prediction = filter == Sub ? a : filter == Up ? b : filter == Average ? Mean<L, V>(a, b)
                    : Nearest<L, V>(a, b, L.Load(up + x - back));
                L.Store(L.Subtract<byte>(L.Load(here + x), prediction), output + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V AddCost<L, V>(V sum, V value, V prediction) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<long>(sum, L.SumAbsoluteDifferences(L.Abs<sbyte>(L.Subtract<byte>(value, prediction)), default));

        /// <summary>(a + b) / 2, rounded down.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Mean<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.Subtract<byte>(L.AverageBytes(a, b), L.And(L.Xor(a, b), L.Create<byte>(1)));

        /// <summary>
        /// Paeth's predictor: the first of a, b and c that is nearest to a + b - c. It stays in bytes, because c can only win
        /// from between a and b, where its distance is the difference of theirs.
        /// </summary>
        [MethodImpl(Jit.Inline)]
        private static V Nearest<L, V>(V a, V b, V c) where L : struct, ILanes<V> where V : unmanaged
        {
            V toA = L.ByteDistances(b, c), toB = L.ByteDistances(a, c), nearer = L.Min<byte>(toA, toB);
            V outside = L.Equal<byte>(L.Equal<byte>(L.Min<byte>(a, c), c), L.Equal<byte>(L.Min<byte>(b, c), c));
            V toC = L.Or(L.ByteDistances(toA, toB), outside);
            return L.Select<byte>(L.Equal<byte>(L.Min<byte>(nearer, toC), nearer), L.Select<byte>(L.Equal<byte>(nearer, toA), a, b), c);
        }
    }
}
