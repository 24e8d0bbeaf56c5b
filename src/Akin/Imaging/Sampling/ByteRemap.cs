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

    /// <summary>The processor does not foresee a curved row. This row of taps is fetched for later.</summary>
    private const int Ahead = 5;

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

    /// <summary>
    /// Catmull and Rom's weights for fractions in 16-bit elements, rounded so that they sum to 64 and their centre is exactly the fraction.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static void Weigh<L, V>(V fraction, out V first, out V second, out V third, out V fourth)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V whole = L.Create((short)Steps), rest = L.Subtract<short>(whole, fraction), bend = L.Multiply<short>(fraction, rest);
        first = Outer<L, V>(L.Multiply<short>(bend, rest));
        fourth = Outer<L, V>(L.Multiply<short>(bend, fraction));
        third = L.Subtract<short>(L.Add<short>(fraction, first), L.Add<short>(fourth, fourth));
        second = L.Subtract<short>(L.Subtract<short>(whole, first), L.Add<short>(third, fourth));
    }

    /// <summary>Minus a product of three fractions over 2 x 64 x 64, with halves rounded to even. The product is under 39,000.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Outer<L, V>(V product) where L : struct, ILanes<V> where V : unmanaged
    {
        const int Shift = (2 * Bits) + 1;
        V odd = L.And(L.ShiftRight<ushort>(product, Shift), L.Create((short)1));
        V rounded = L.Add<ushort>(L.Add<ushort>(product, odd), L.Create((short)((Steps * Steps) - 1)));
        return L.Subtract<short>(default, L.ShiftRight<ushort>(rounded, Shift));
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
            Cache.Prefetch(a + (Ahead * down));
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
    private static Block Spread(Block weights, uint tap) => Signed<Lanes128, Block>(
        weights, (Vector128.Create(0x00800080u, 0x04800480, 0x08800880, 0x0C800C80) + Vector128.Create(tap * 0x01000100)).AsByte());

    /// <summary>The bytes that the odd indices pick, as signed 16-bit elements.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Signed<L, V>(V bytes, V picks) where L : struct, ILanes<V> where V : unmanaged =>
        L.ShiftRight<short>(L.ShuffleBlocks(bytes, picks), 8);

    [MethodImpl(Jit.Inline)]
    private static int ToBytes(Block sums)
    {
        Block levels = Lanes128.ShiftRight<int>(sums, 2 * Bits);
        levels = Lanes128.NarrowToUInt16(levels, levels);
        return Lanes128.NarrowToBytes(levels, levels).AsInt32().ToScalar();
    }

    /// <summary>The order puts each channel's first two taps side by side in the lower half, and its last two in the upper.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void ColorRow<L, V>(byte* corner, nint down, Block order, int* offsets, int* across, int* along, byte* target, int count)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V pairs = L.RepeatBlock(Vector128.Create(0x0100010001000100, 0x0302030203020302).AsByte()), taps = L.RepeatBlock(order);
        V sideBySide = L.RepeatBlock(Vector128.Create(0x09080100u, 0x0B0A0302, 0x0D0C0504, 0x0F0E0706).AsByte());
        V half = L.Create(Steps * Steps / 2), white = L.Create(255), lowBytes = L.Create(0x00080400);
        V upperTwo = L.Create(0x01800080), lowerTwo = L.Create(0x03800280);
        for (nint x = 0; x < count; x += L.Count<byte>() / 16)
        {
            // Here each block is a pixel.
            Cache.Prefetch(corner + (Ahead * down) + offsets[x]);
            V sideways = L.ShuffleBlocks(L.LoadBlocks((byte*)(across + x), 4), pairs), downward = L.LoadBlocks((byte*)(along + x), 4);
            V upper = L.ShuffleBlocks(TwoRows<L, V>(corner, down, offsets + x, taps, sideways), sideBySide);
            V lower = L.ShuffleBlocks(TwoRows<L, V>(corner + (2 * down), down, offsets + x, taps, sideways), sideBySide);
            V sum = L.Add<int>(
                L.MultiplyAddPairs(upper, Signed<L, V>(downward, upperTwo)), L.MultiplyAddPairs(lower, Signed<L, V>(downward, lowerTwo)));
            V levels = L.Min<int>(L.Max<int>(L.ShiftRight<int>(L.Add<int>(sum, half), 2 * Bits), default), white);
            L.StoreBlocks(L.ShuffleBlocks(levels, lowBytes), target + (3 * x), 3);
        }
    }

    /// <summary>Each channel's sum along one row in the lower half of a block, and along the next row in the upper.</summary>
    [MethodImpl(Jit.Inline)]
    private static V TwoRows<L, V>(byte* row, nint down, int* offsets, V order, V sideways) where L : struct, ILanes<V> where V : unmanaged
    {
        V first = L.MultiplyAddBytePairs(L.ShuffleBlocks(L.GatherBlocks(row, offsets), order), sideways);
        V second = L.MultiplyAddBytePairs(L.ShuffleBlocks(L.GatherBlocks(row + down, offsets), order), sideways);
        return L.Add<short>(L.ZipLowerBlocks<ulong>(first, second), L.ZipUpperBlocks<ulong>(first, second));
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
                    ColorRow<L, V>(corner, source.Stride, order, offsets, across, along, line, width);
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
                int place = places[start];
                end = new Span<int>(places + start, row.Count - start).IndexOfAnyExcept(place) is > 0 and var run ? start + run : row.Count;
                Weigh<L, V>(L.Create((short)(place & (Steps - 1))), out V first, out V second, out V third, out V fourth);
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
            V y = L.Create(row.Y << Bits), lowByte = L.Create((short)0xFF), lowHalf = L.Create(0xFFFF);
            for (int x = 0; x < row.Count; x += L.Count<int>())
            {
                Cache.Prefetch(row.Dx + row.Count + x);
                Cache.Prefetch(row.Dy + row.Count + x);
                V dx = L.Load(row.Dx + x), column = L.ShiftLeft<int>(L.Add<int>(L.Create(x), L.Indices<int>()), Bits);
                V u = Place<L, V>(column, dx, lastColumn), v = Place<L, V>(y, L.Load(row.Dy + x), lastRow);
                V rows = L.Multiply<int>(L.ShiftRight<int>(v, Bits), stride);
                L.Store(L.Add<int>(rows, L.Multiply<int>(L.ShiftRight<int>(u, Bits), step)), offsets + x);
                L.Store(L.Or(L.And(u, fraction), L.ShiftLeft<int>(L.And(v, fraction), 16)), along + x);
            }

            // Both axes are weighed at once, in the two halves of each element. A pixel that was not seen weighs nothing.
            for (nint x = 0; x < row.Count; x += L.Count<int>())
            {
                Weigh<L, V>(L.Load(along + x), out V first, out V second, out V third, out V fourth);
                V near = L.Or(L.And(first, lowByte), L.ShiftLeft<ushort>(second, 8)), far = L.Or(third, L.ShiftLeft<ushort>(fourth, 8));
                V seen = L.Less<float>(L.Load(row.Dx + x), L.Create(Remap.Nowhere));
                L.Store(L.And(L.Or(L.And(near, lowHalf), L.ShiftLeft<uint>(far, 16)), seen), across + x);
                L.Store(L.Or(L.ShiftRight<uint>(near, 16), L.AndNot(far, lowHalf)), along + x);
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
