using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Block = System.Runtime.Intrinsics.Vector128<byte>;

namespace Akin.Imaging;

/// <summary>
/// <see cref="Remap"/> for 8-bit pictures, in integers. Places and weights are in 64ths. One block of 16 bytes holds all 16 taps of a
/// grey pixel, or a row of taps in all channels, so it needs no planes of floats and takes each pixel once.
/// </summary>
/// <remarks>The weights along an axis add up to at most 80 in size, so a row's sum fits 16 bits.</remarks>
internal static unsafe class ByteRemap
{
    private const int Bits = 6, Steps = 1 << Bits, Border = 2;

    /// <summary>For each fraction, the four weights as bytes. One more entry is all zero, for pixels that were not seen.</summary>
    private static readonly int[] Weights = [.. Enumerable.Range(0, Steps).Select(WeightsAt), 0];

    /// <summary>Offsets within the copy, and places in 64ths, are 32-bit.</summary>
    public static bool Takes(Picture picture) => picture is { SampleType: SampleType.UInt8, Width: < 1 << 22, Height: < 1 << 22 }
        && ((picture.Width * 4L) + 256) * (picture.Height + 4L) < int.MaxValue;

    public static void Apply<TSource>(Picture picture, TSource shifts, Picture target, Work work)
        where TSource : struct, IShiftSource
    {
        using Plane<byte> source = picture.IsColor ? Interleaved(picture, work) : Planes.From<byte>(picture, Channel.Luma, work, Border);
        PixelLayout layout = picture.IsColor ? picture.Layout : PixelLayout.Gray;
        work.Rows(target.Width, target.Height, (top, bottom) => Lanes.Run(new Band<TSource>(source, layout, shifts, target, top, bottom)));
    }

    /// <summary>Catmull and Rom's weights, rounded so that they sum to 64 and their centre is exactly the fraction.</summary>
    private static int WeightsAt(int fraction)
    {
        double t = (double)fraction / Steps, bend = -0.5 * Steps * t * (1 - t);
        int first = (int)Math.Round(bend * (1 - t)), last = (int)Math.Round(bend * t), third = fraction + first - (2 * last);
        return (byte)first | ((Steps - first - third - last) << 8) | ((byte)third << 16) | (last << 24);
    }

    /// <summary>A copy of the rows as they are, with the edge pixels repeated into a border.</summary>
    private static Plane<byte> Interleaved(Picture picture, Work work)
    {
        int step = picture.Channels, length = picture.Width * step;
        var plane = new Plane<byte>(length, picture.Height, Border * step);
        work.Rows(picture.Width, picture.Height + (2 * Border), (top, bottom) =>
        {
            for (int y = top - Border; y < bottom - Border; y++)
            {
                byte* row = plane.Row(y);
                picture.RowBytes(Math.Clamp(y, 0, picture.Height - 1)).CopyTo(plane.RowSpan(y));
                for (int i = 0; i < Border * step; i++)
                {
                    (row[-1 - i], row[length + i]) = (row[step - 1 - i], row[length + i - step]);
                }
            }
        });
        return plane;
    }

    [MethodImpl(Jit.Kernel)]
    private static void GrayRow(byte* corner, nint down, int* offsets, int* across, int* along, byte* target, nint count)
    {
        for (nint x = 0; x < count; x += 4)
        {
            // Here each 32-bit element is a pixel, and each block a row of their taps.
            byte* a = corner + offsets[x], b = corner + offsets[x + 1], c = corner + offsets[x + 2], d = corner + offsets[x + 3];
            Block sideways = Lanes128.Load(across + x), downward = Lanes128.Load(along + x);
            Block sum = Vector128.Create(Steps * Steps / 2).AsByte();
            sum = Lanes128.Add<int>(sum, GrayTaps(a, b, c, d, 0, sideways, Spread(downward, 0)));
            sum = Lanes128.Add<int>(sum, GrayTaps(a, b, c, d, down, sideways, Spread(downward, 1)));
            sum = Lanes128.Add<int>(sum, GrayTaps(a, b, c, d, 2 * down, sideways, Spread(downward, 2)));
            sum = Lanes128.Add<int>(sum, GrayTaps(a, b, c, d, 3 * down, sideways, Spread(downward, 3)));
            *(int*)(target + x) = ToBytes(sum);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Block GrayTaps(byte* a, byte* b, byte* c, byte* d, nint row, Block sideways, Block weights) => Lanes128.MultiplyAddPairs(
        Lanes128.MultiplyAddBytePairs(Vector128.Create(Four(a + row), Four(b + row), Four(c + row), Four(d + row)).AsByte(), sideways),
        weights);

    [MethodImpl(Jit.Inline)]
    private static int Four(byte* at) => Unsafe.ReadUnaligned<int>(at);

    /// <summary>One signed byte of each 32-bit element, in both its halves.</summary>
    [MethodImpl(Jit.Inline)]
    private static Block Spread(Block weights, uint tap) =>
        Signed(weights, Vector128.Create(0x00800080u, 0x04800480, 0x08800880, 0x0C800C80) + Vector128.Create(tap * 0x01000100));

    /// <summary>The bytes that the odd indices pick, as signed 16-bit elements.</summary>
    [MethodImpl(Jit.Inline)]
    private static Block Signed(Block bytes, Vector128<uint> picks) =>
        Lanes128.ShiftRight<short>(Lanes128.ShuffleBlocks(bytes, picks.AsByte()), 8);

    [MethodImpl(Jit.Inline)]
    private static int ToBytes(Block sums)
    {
        Block levels = Lanes128.ShiftRight<int>(sums, 2 * Bits);
        levels = Lanes128.NarrowToUInt16(levels, levels);
        return Lanes128.NarrowToBytes(levels, levels).AsInt32().ToScalar();
    }

    /// <summary>The order puts each channel's first two taps side by side in the lower half, and its last two in the upper.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void ColorRow(byte* corner, nint down, Block order, int* offsets, int* across, int* along, byte* target, nint count)
    {
        Block pairs = Vector128.Create(0x0100010001000100, 0x0302030203020302).AsByte();
        Block half = Vector128.Create(Steps * Steps / 2).AsByte();
        for (nint x = 0; x < count; x++, target += 3)
        {
            byte* at = corner + offsets[x];
            Block sideways = Lanes128.ShuffleBlocks(Lanes128.Create(across[x]), pairs), downward = Lanes128.Create(along[x]);
            Block upper = TwoRows(at, down, order, sideways, Signed(downward, Vector128.Create(0x01800080u)));
            Block lower = TwoRows(at + (2 * down), down, order, sideways, Signed(downward, Vector128.Create(0x03800280u)));
            Unsafe.WriteUnaligned(target, ToBytes(Lanes128.Add<int>(Lanes128.Add<int>(upper, half), lower)));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Block TwoRows(byte* at, nint down, Block order, Block sideways, Block weights)
    {
        Block first = Lanes128.MultiplyAddBytePairs(Lanes128.ShuffleBlocks(Lanes128.Load(at), order), sideways);
        Block second = Lanes128.MultiplyAddBytePairs(Lanes128.ShuffleBlocks(Lanes128.Load(at + down), order), sideways);

        // Each row's two halves are added, and then the rows stand side by side in each channel.
        Block rows = Lanes128.Add<short>(Lanes128.ZipLowerBlocks<ulong>(first, second), Lanes128.ZipUpperBlocks<ulong>(first, second));
        return Lanes128.MultiplyAddPairs(
            Lanes128.ShuffleBlocks(rows, Vector128.Create(0x09080100u, 0x0B0A0302, 0x0D0C0504, 0x0F0E0706).AsByte()), weights);
    }

    private struct Band<TSource>(Plane<byte> source, PixelLayout layout, TSource shifts, Picture target, int top, int bottom) : IKernel
        where TSource : struct, IShiftSource
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = target.Width, step = layout.Channels();
            using var rows = new Plane<int>(width + Lanes.MaxBytes, 6);
            int* offsets = rows.Row(0), across = rows.Row(1), along = rows.Row(2);
            byte* line = (byte*)rows.Row(3), corner = source.Origin - source.Stride - step;
            Block order = default;
            for (int i = 0; step > 1 && i < 16; i++)
            {
                order = order.WithElement(i, (byte)((((i / 8 * 2) + (i % 2)) * step) + layout.IndexOf((Channel)(i / 2 % 4 % 3))));
            }

            for (int y = top; y < bottom; y++)
            {
                ShiftRow row = shifts.Row<L, V>(y, width, (float*)rows.Row(4), (float*)rows.Row(5));
                if (layout is PixelLayout.Gray or PixelLayout.Rgb && IsUpright(row))
                {
                    UprightRow<L, V>(row, along, line);
                }
                else if (step == 1)
                {
                    Locate<L, V>(row, offsets, across, along);
                    GrayRow(corner, source.Stride, offsets, across, along, line, width);
                }
                else
                {
                    Locate<L, V>(row, offsets, across, along);
                    ColorRow(corner, source.Stride, order, offsets, across, along, line, width);
                }

                new Span<byte>(line, width * target.Channels).CopyTo(target.RowBytes(y));
            }
        }

        /// <summary>Whether pixels move only up or down, and long runs of them by the same 64ths, as when rows are aligned.</summary>
        private static bool IsUpright(ShiftRow row) =>
            !new Span<int>(row.Dx, row.Count).ContainsAnyExcept(0) && Math.Abs(row.Dy[row.Count - 1] - row.Dy[0]) * Steps * 4 < row.Count;

        /// <summary>The same bytes for such a row, run by run. Each run overwrites what the last one wrote past its end.</summary>
        [MethodImpl(Jit.Kernel)]
        private readonly void UprightRow<L, V>(ShiftRow row, int* places, byte* line) where L : struct, ILanes<V> where V : unmanaged
        {
            V y = L.Create(row.Y << Bits), lastRow = L.Create((target.Height - 1) << Bits), half = L.Create((short)(Steps / 2));
            for (int x = 0; x < row.Count; x += L.Count<int>())
            {
                L.Store(Place<L, V>(y, L.Load(row.Dy + x), lastRow), places + x);
            }

            (nint down, int step) = (source.Stride, layout.Channels());
            for (int start = 0, end; start < row.Count; start = end)
            {
                int place = places[start], weights = Weights[place & (Steps - 1)];
                end = new Span<int>(places + start, row.Count - start).IndexOfAnyExcept(place) is > 0 and var run ? start + run : row.Count;
                V first = L.Create((short)(sbyte)weights), second = L.Create((short)(sbyte)(weights >> 8));
                V third = L.Create((short)(sbyte)(weights >> 16)), fourth = L.Create((short)(weights >> 24));
                byte* taps = source.Row(place >> Bits);
                for (nint i = start * step; i < end * step; i += L.Count<short>())
                {
                    V upper = L.Add<short>(Weighted<L, V>(taps + i - down, first), Weighted<L, V>(taps + i, second));
                    V lower = L.Add<short>(Weighted<L, V>(taps + i + down, third), Weighted<L, V>(taps + i + (2 * down), fourth));
                    V levels = L.ShiftRight<short>(L.Add<short>(L.Add<short>(upper, half), lower), Bits);
                    L.Store(L.NarrowToBytes(levels, levels), line + i);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Weighted<L, V>(byte* taps, V weight) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<short>(L.LoadBytesAs16(taps), weight);

        /// <summary>Each pixel's offset in the source, and its weights along both axes. Past the row's end, they are harmless.</summary>
        [MethodImpl(Jit.Kernel)]
        private readonly void Locate<L, V>(ShiftRow row, int* offsets, int* across, int* along)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V stride = L.Create((int)source.Stride), step = L.Create(layout.Channels()), fraction = L.Create(Steps - 1);
            V lastColumn = L.Create((target.Width - 1) << Bits), lastRow = L.Create((target.Height - 1) << Bits);
            V y = L.Create(row.Y << Bits);
            for (int x = 0; x < row.Count; x += L.Count<int>())
            {
                V dx = L.Load(row.Dx + x), column = L.ShiftLeft<int>(L.Add<int>(L.Create(x), L.Indices<int>()), Bits);
                V u = Place<L, V>(column, dx, lastColumn), v = Place<L, V>(y, L.Load(row.Dy + x), lastRow);
                V rows = L.Multiply<int>(L.ShiftRight<int>(v, Bits), stride);
                L.Store(L.Add<int>(rows, L.Multiply<int>(L.ShiftRight<int>(u, Bits), step)), offsets + x);
                L.Store(L.Select<int>(L.Less<float>(dx, L.Create(Remap.Nowhere)), L.And(u, fraction), L.Create(Steps)), across + x);
                L.Store(L.And(v, fraction), along + x);
            }

            fixed (int* weights = Weights)
            {
                for (nint x = 0, count = row.Count; x < count; x++)
                {
                    (across[x], along[x]) = (weights[across[x]], weights[along[x]]);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Place<L, V>(V own, V shift, V last) where L : struct, ILanes<V> where V : unmanaged
        {
            V steps = L.TruncateToInt32(L.Round(L.Multiply<float>(shift, L.Create((float)Steps))));
            return L.Min<int>(L.Max<int>(L.Add<int>(own, steps), default), last);
        }
    }
}
