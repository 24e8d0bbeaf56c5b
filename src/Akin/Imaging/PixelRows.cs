using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Reads one channel of a row, from any layout and depth. It never touches memory outside the row or the target.</summary>
internal static unsafe class PixelRows
{
    // BT.601 luma weights in 15 bits. They sum to 32768, so grey stays grey.
    private const int RedWeight = 9798, GreenWeight = 19235, BlueWeight = 3735;

    /// <summary>
    /// Fills the target from column x of row y. Depths meet at full scale: 255, 65535 and 1 are the same white.
    /// A picture without alpha is opaque.
    /// </summary>
    public static void Read<T>(Picture picture, int x, int y, Channel channel, Span<T> target)
        where T : unmanaged, INumber<T>
    {
        Debug.Assert(x >= 0 && x + target.Length <= picture.Width);
        if (channel == Channel.Alpha && !picture.HasAlpha)
        {
            target.Fill(T.CreateTruncating(Formats.SampleTypeOf<T>().FullScale()));
            return;
        }

        fixed (byte* row = picture.RowBytes(y))
        fixed (T* output = target)
        {
            int start = x * picture.Channels;
            switch (picture.SampleType)
            {
                case SampleType.UInt8: Read(row + start, picture.Layout, channel, output, target.Length); break;
                case SampleType.UInt16: Read((ushort*)row + start, picture.Layout, channel, output, target.Length); break;
                default: Read((float*)row + start, picture.Layout, channel, output, target.Length); break;
            }
        }
    }

    /// <summary>Fills a row of scratch memory with floats in the units of a sample type: 0 to 255, 65535 or 1.</summary>
    public static void ReadLevels(Picture picture, int y, Channel channel, SampleType units, float* target)
    {
        switch (units)
        {
            case SampleType.UInt8: Widen<byte>(); break;
            case SampleType.UInt16: Widen<ushort>(); break;
            default: Read(picture, 0, y, channel, new Span<float>(target, picture.Width)); break;
        }

        void Widen<T>()
            where T : unmanaged, INumber<T>
        {
            using var line = new Scratch<T>(picture.Width);
            Read(picture, 0, y, channel, line.Span);
            Floats.Store(new Floats.Affine<T>(line.Pointer, 1, 0), target, picture.Width);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Read<TFrom, T>(TFrom* source, PixelLayout layout, Channel channel, T* target, int count)
        where TFrom : unmanaged, INumber<TFrom>
        where T : unmanaged, INumber<T>
    {
        int step = layout.Channels(), x = 0;
        if (step == 1 && typeof(TFrom) == typeof(T))
        {
            new Span<T>(source, count).CopyTo(new Span<T>(target, count));
            return;
        }

        if (typeof(TFrom) == typeof(byte) && step != 2)
        {
            x = Lanes.Run(new ByteReader<T>((byte*)source, layout, channel, target, count)).Done;
        }

        if (channel != Channel.Luma || step < 3)
        {
            for (source += layout.IndexOf(channel); x < count; x++)
            {
                target[x] = Rescale<TFrom, T>(source[x * step]);
            }

            return;
        }

        for (int red = layout.IndexOf(Channel.Red); x < count; x++)
        {
            TFrom* pixel = source + (x * step);
            target[x] = Rescale<TFrom, T>(Luma(pixel[red], pixel[1], pixel[2 - red]));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static T Luma<T>(T red, T green, T blue)
        where T : INumber<T> => typeof(T) == typeof(float)
        ? T.CreateTruncating(((RedWeight * double.CreateTruncating(red)) + (GreenWeight * double.CreateTruncating(green))
            + (BlueWeight * double.CreateTruncating(blue))) / 32768)
        : T.CreateTruncating(((RedWeight * uint.CreateTruncating(red)) + (GreenWeight * uint.CreateTruncating(green))
            + (BlueWeight * uint.CreateTruncating(blue)) + 16384) >> 15);

    [MethodImpl(Jit.Inline)]
    private static T Rescale<TFrom, T>(TFrom value)
        where TFrom : INumber<TFrom>
        where T : INumber<T>
    {
        if (typeof(TFrom) == typeof(T))
        {
            return T.CreateTruncating(value);
        }

        float from = typeof(TFrom) == typeof(byte) ? 255 : typeof(TFrom) == typeof(ushort) ? 65535 : 1;
        return typeof(T) == typeof(float)
            ? T.CreateTruncating(float.CreateTruncating(value) / from)
            : T.CreateSaturating((double.CreateTruncating(value) * ((typeof(T) == typeof(byte) ? 255.0 : 65535.0) / from)) + 0.5);
    }

    /// <summary>The common case, 8-bit pixels, as far as whole vectors reach.</summary>
    private struct ByteReader<T>(byte* source, PixelLayout layout, Channel channel, T* target, int count) : IKernel
        where T : unmanaged
    {
        public int Done { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int step = layout.Channels(), n = L.Count<int>(), batch = L.Count<T>();

            // A block of four 3-byte pixels is loaded as 16 bytes, which reaches into two more pixels.
            int last = count - batch - (step == 3 ? 2 : 0);
            if (last < 0)
            {
                return;
            }

            // Luma pairs the first and third sample in one 32-bit element, and green with a 1 that carries the rounding.
            bool luma = channel == Channel.Luma;
            uint spread = luma ? 0x80028000 : 0x80808000 + (uint)layout.IndexOf(channel);
            Vector128<uint> pixels = Vector128<uint>.Indices * (uint)step;
            V pick = L.RepeatBlock((Vector128.Create(spread) + (luma ? pixels * 0x10001 : pixels)).AsByte());
            V green = L.RepeatBlock((Vector128.Create(0x80808001) + pixels).AsByte());
            V weights = L.Create(layout.IndexOf(Channel.Red) == 0 ? RedWeight | (BlueWeight << 16) : BlueWeight | (RedWeight << 16));
            byte* from = source;
            T* to = target;
            for (int x = 0; ; x = Math.Min(x + batch, last))
            {
                byte* at = from + (x * step);
                V result = Take<L, V>(at, step, luma, pick, green, weights);
                if (typeof(T) == typeof(float))
                {
                    result = L.Divide<float>(L.Int32ToSingle(result), L.Create(255f));
                }
                else
                {
                    result = L.NarrowToUInt16(result, Take<L, V>(at + (n * step), step, luma, pick, green, weights));
                    result = typeof(T) == typeof(ushort)
                        ? L.Or(result, L.ShiftLeft<ushort>(result, 8))
                        : L.NarrowToBytes(result, L.NarrowToUInt16(
                            Take<L, V>(at + (2 * n * step), step, luma, pick, green, weights),
                            Take<L, V>(at + (3 * n * step), step, luma, pick, green, weights)));
                }

                L.Store(result, to + x);
                if (x == last)
                {
                    break;
                }
            }

            Done = last + batch;
        }

        [MethodImpl(Jit.Inline)]
        private static V Take<L, V>(byte* at, int step, bool luma, V pick, V green, V weights)
            where L : struct, ILanes<V> where V : unmanaged
        {
            if (step == 1)
            {
                return L.LoadBytesAs32(at);
            }

            V pixels = step == 4 ? L.Load(at) : L.LoadBlocks(at, 12);
            V picked = L.ShuffleBlocks(pixels, pick);
            if (!luma)
            {
                return picked;
            }

            V middle = L.MultiplyAddPairs(L.Or(L.ShuffleBlocks(pixels, green), L.Create(1 << 16)), L.Create(GreenWeight | (16384 << 16)));
            return L.ShiftRight<uint>(L.Add<int>(L.MultiplyAddPairs(picked, weights), middle), 15);
        }
    }
}
