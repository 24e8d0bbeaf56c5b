using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// The one form in which pictures are compared: red, green, blue and alpha in the bytes of a uint, lowest first. The colour is
/// laid over mid grey, so that colour under alpha 0 vanishes, and both black and white show their opacity.
/// </summary>
internal static unsafe class SeenPixels
{
    private const uint Opaque = 0xFF000000, EvenBytes = 0x00FF00FF, Backdrop = 128;

    // For each layout, where red, green, blue and the last byte lie in a pixel.
    private static readonly uint[] Places = Array.ConvertAll(Enum.GetValues<PixelLayout>(), layout =>
        (uint)(layout.IndexOf(Channel.Red) | (layout.IndexOf(Channel.Green) << 8) | (layout.IndexOf(Channel.Blue) << 16)
            | ((layout.Channels() - 1) << 24)));

    /// <summary>Reads count pixels from column x of row y. Outside its edges the picture is mirrored.</summary>
    public static void Read(Picture picture, int x, int y, int count, uint* target)
    {
        int start = Math.Max(x, 0), end = Math.Min(x + count, picture.Width);
        y = Mirror(y, picture.Height);
        ReadInside(picture, start, y, end - start, target + start - x);
        if (end - start < count)
        {
            Reflect(x, start);
            Reflect(end, x + count);
        }

        void Reflect(int from, int to)
        {
            for (int i = from; i < to; i++)
            {
                int source = Mirror(i, picture.Width);
                if (source >= start && source < end)
                {
                    target[i - x] = target[source - x];
                }
                else
                {
                    ReadInside(picture, source, y, 1, target + i - x);
                }
            }
        }
    }

    /// <summary>Asks for a run ahead of time. The processor does not foresee a walk down the short rows of a tile.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Prefetch(Picture picture, int x, int y, int count)
    {
        if (Sse.IsSupported && (uint)y < (uint)picture.Height)
        {
            int step = picture.Channels * picture.SampleType.Bytes();
            fixed (byte* row = picture.RowBytes(y))
            {
                for (nint i = x * step; i < ((x + count) * step) + 64; i += 64)
                {
                    Sse.Prefetch0(row + i);
                }
            }
        }
    }

    /// <summary>Reflects about the first and the last index, which are not repeated.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Mirror(int index, int length)
    {
        if ((uint)index < (uint)length)
        {
            return index;
        }

        int period = Math.Max(1, 2 * (length - 1)), folded = Math.Abs(index) % period;
        return Math.Min(folded, period - folded);
    }

    /// <summary>(red + 2 green + blue) / 4. Equal weights for red and blue cancel the colour fringes of LCD text.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Luma(uint pixel) => (int)((pixel & 255) + (2 * ((pixel >> 8) & 255)) + ((pixel >> 16) & 255) + 2) >> 2;

    /// <summary>The most by which any channel of two pixels differs.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Distance(uint a, uint b)
    {
        int Channel(int shift) => Math.Abs((byte)(a >> shift) - (byte)(b >> shift));
        return Math.Max(Math.Max(Channel(0), Channel(8)), Math.Max(Channel(16), Channel(24)));
    }

    /// <summary>The luma of a row of scratch memory. Both rows may be overrun, as far as a whole vector of bytes takes.</summary>
    public static void Luma(uint* pixels, int count, byte* target) => Lanes.Run(new LumaRow(pixels, count, target));

    /// <summary>Four times the luma of each pixel, as two 16-bit halves that are yet to be added.</summary>
    [MethodImpl(Jit.Inline)]
    public static V LumaHalves<L, V>(uint* pixels) where L : struct, ILanes<V> where V : unmanaged =>
        L.MultiplyAddBytePairs(L.Load(pixels), L.Create(0x00010201));

    private static void ReadInside(Picture picture, int x, int y, int count, uint* target)
    {
        if (picture.SampleType == SampleType.UInt8)
        {
            fixed (byte* row = picture.RowBytes(y))
            {
                Lanes.Run(new Packer(row + (x * picture.Channels), picture.Layout, picture.HasAlpha, picture.Width - x, count, target));
            }

            return;
        }

        ReadDeep(picture, x, y, count, target);
    }

    [MethodImpl(Jit.Kernel)]
    private static void ReadDeep(Picture picture, int x, int y, int count, uint* target)
    {
        const int Chunk = 1024;
        byte* samples = stackalloc byte[5 * Chunk], pixels = samples + Chunk;
        for (int done = 0; done < count; done += Chunk)
        {
            int length = Math.Min(Chunk, count - done);
            for (int c = 0; c < 4; c++)
            {
                PixelRows.Read(picture, x + done, y, c == 3 ? Channel.Alpha : (Channel)c, new Span<byte>(samples, length));
                for (int i = 0; i < length; i++)
                {
                    pixels[(4 * i) + c] = samples[i];
                }
            }

            Lanes.Run(new Packer(pixels, PixelLayout.Rgba, true, length, length, target + done));
        }
    }

    private readonly struct LumaRow(uint* pixels, int count, byte* target) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (nint x = 0; x < count; x += L.Count<byte>())
            {
                L.Store(L.NarrowToBytes(Words<L, V>(pixels + x), Words<L, V>(pixels + x + L.Count<short>())), target + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Words<L, V>(uint* at) where L : struct, ILanes<V> where V : unmanaged
        {
            V ones = L.Create((short)1), first = L.MultiplyAddPairs(LumaHalves<L, V>(at), ones);
            V sums = L.NarrowToUInt16(first, L.MultiplyAddPairs(LumaHalves<L, V>(at + L.Count<uint>()), ones));
            return L.ShiftRight<ushort>(L.Add<ushort>(sums, L.Create((ushort)2)), 2);
        }
    }

    /// <summary>Packs 8-bit pixels, of which <c>available</c> may be read.</summary>
    private readonly struct Packer(byte* source, PixelLayout layout, bool hasAlpha, int available, int count, uint* target) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            uint places = Places[(int)layout];
            nint step = (nint)(places >> 24) + 1, n = L.Count<uint>(), x = 0;
            byte* from = source;
            uint* to = target;

            // Four pixels are loaded as 16 bytes, which reach into further pixels unless each has four bytes.
            nint last = Math.Min(count, available - (step == 4 ? 0 : step == 3 ? 2 : 12)) - n;
            if (last >= 0)
            {
                V pick = L.RepeatBlock((Vector128.Create(places) + (Vector128<uint>.Indices * (0x01010101 * (uint)step))).AsByte());
                V opaque = L.Create(Opaque), fill = hasAlpha ? default : opaque, common = Pack<L, V>(from, step, last, pick, fill, to);
                for (; x + n < last; x += 2 * n)
                {
                    // The processor's own prefetching stops at the end of each page.
                    if (Sse.IsSupported)
                    {
                        Sse.Prefetch0(from + (x * step) + 1024);
                    }

                    common = L.And(common, L.And(Pack<L, V>(from, step, x, pick, fill, to), Pack<L, V>(from, step, x + n, pick, fill, to)));
                }

                common = L.And(common, Pack<L, V>(from, step, Math.Min(x, last), pick, fill, to));
                x = last + n;

                // Screenshots are opaque, even with an alpha channel.
                if (L.MaskBits<uint>(L.Less<uint>(common, opaque)) != 0)
                {
                    LayOverGray<L, V>(to, last);
                }
            }

            for (; x < count; x++)
            {
                byte* pixel = from + (x * step);
                uint red = pixel[(byte)places], green = pixel[(byte)(places >> 8)], blue = pixel[(byte)(places >> 16)];
                uint alpha = hasAlpha ? pixel[step - 1] : 255u;
                to[x] = Blend(red, alpha) | (Blend(green, alpha) << 8) | (Blend(blue, alpha) << 16) | (alpha << 24);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Pack<L, V>(byte* from, nint step, nint x, V pick, V fill, uint* to) where L : struct, ILanes<V> where V : unmanaged
        {
            V pixels = L.Or(L.ShuffleBlocks(L.LoadBlocks(from + (x * step), 4 * step), pick), fill);
            L.Store(pixels, to + x);
            return pixels;
        }

        /// <summary>Blends in place. The last vector may overlap the one before it, so it is read first.</summary>
        [MethodImpl(Jit.Kernel)]
        private static void LayOverGray<L, V>(uint* pixels, nint last) where L : struct, ILanes<V> where V : unmanaged
        {
            V tail = OverGray<L, V>(L.Load(pixels + last));
            for (nint x = 0; x < last; x += L.Count<uint>())
            {
                L.Store(OverGray<L, V>(L.Load(pixels + x)), pixels + x);
            }

            L.Store(tail, pixels + last);
        }

        [MethodImpl(Jit.Inline)]
        private static V OverGray<L, V>(V pixels) where L : struct, ILanes<V> where V : unmanaged
        {
            V alpha = L.ShiftRight<uint>(pixels, 24), both = L.Or(alpha, L.ShiftLeft<uint>(alpha, 16));
            V greens = L.And(Blend<L, V>(L.ShiftRight<uint>(pixels, 8), both), L.Create(255u));
            return L.Or(L.Or(Blend<L, V>(pixels, both), L.ShiftLeft<uint>(greens, 8)), L.And(pixels, L.Create(Opaque)));
        }

        [MethodImpl(Jit.Inline)]
        private static uint Blend(uint color, uint alpha) => ((color * alpha) + (Backdrop * (255 - alpha)) + 127) / 255;

        // The sum is at most 255 x 255, and (t + 128 + (t + 128) / 256) / 256 rounds t / 255 to the nearest.
        [MethodImpl(Jit.Inline)]
        private static V Blend<L, V>(V colors, V alpha) where L : struct, ILanes<V> where V : unmanaged
        {
            V even = L.Create(EvenBytes), behind = L.Multiply<ushort>(L.Xor(alpha, even), L.Create((ushort)Backdrop));
            V sum = L.Add<ushort>(L.Add<ushort>(L.Multiply<ushort>(L.And(colors, even), alpha), behind), L.Create((ushort)128));
            return L.ShiftRight<ushort>(L.Add<ushort>(sum, L.ShiftRight<ushort>(sum, 8)), 8);
        }
    }
}
