using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Turns the uncompressed frames of a stream into pictures, with the same black, white and luma as every other picture.
/// A chroma sample is repeated over its pixels, as in FFmpeg's own conversion, so that a crop from there is found exactly.
/// </summary>
internal sealed unsafe class RawFrames(Stream stream, FrameFormat format)
{
    private const int BlockBytes = 1 << 20;

    private readonly int width = format.Width, bytes = format.SampleType.Bytes();

    /// <summary>The frame's first byte, if it was taken from a pipe to see whether there is a frame. Otherwise -1.</summary>
    public int Held { get; set; } = -1;

    public Picture Read(Picture? spent, bool color)
    {
        Picture frame = spent ?? Picture.Allocate(width, format.Height, color ? PixelLayout.Rgb : PixelLayout.Gray, format.SampleType);
        if (format.SampleType == SampleType.UInt8)
        {
            Read<byte>(frame);
        }
        else
        {
            Read<ushort>(frame);
        }

        return frame;
    }

    public void Skip(long count)
    {
        if (stream.CanSeek)
        {
            stream.Position += count;
            return;
        }

        using var block = new Scratch<byte>(1 << 16);
        for (; count > 0; count -= block.Length)
        {
            Fill(block.Span[..(int)Math.Min(count, block.Length)]);
        }
    }

    /// <summary>The chroma's share of each pixel in a row: blue times Cb, plus red times Cr, plus the offset.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Spread<T>(
        T* cb, T* cr, int count, int across, (float Blue, float Red, float Offset) mix, float* narrow, float* wide)
        where T : unmanaged
    {
        float* shares = across == 1 ? wide : narrow;
        Floats.Store(new Floats.Affine<T>(cb, mix.Blue, mix.Offset), shares, count);
        Floats.Store(new Sum<T>(cr, mix.Red, shares), shares, count);

        // Two copies of a float are one multiplication of its bits.
        for (nint x = 0, pairs = across / 2; x < count && pairs > 0; x++)
        {
            ((ulong*)wide)[x * pairs] = ((ulong*)wide)[(x * pairs) + pairs - 1] = ((uint*)narrow)[x] * 0x1_0000_0001UL;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void Interleave<T>(T* red, T* green, T* blue, Span<T> row)
        where T : unmanaged
    {
        for (int x = 0, i = 0; i + 2 < row.Length; x++, i += 3)
        {
            (row[i], row[i + 1], row[i + 2]) = (red[x], green[x], blue[x]);
        }
    }

    private void Read<T>(Picture frame)
        where T : unmanaged, INumber<T>
    {
        if (!format.IsRgb)
        {
            ReadPlanes<T>(frame);
            return;
        }

        Picture? line = frame.IsColor ? null : Picture.Allocate(width, 1, PixelLayout.Rgb, frame.SampleType);
        for (int y = 0; y < frame.Height; y++)
        {
            Fill(line is null ? frame.RowBytes(y) : line.RowBytes(0));
            if (line is not null)
            {
                PixelRows.Read(line, 0, 0, Channel.Luma, frame.WritableRow<T>(y));
            }
        }
    }

    private void ReadPlanes<T>(Picture frame)
        where T : unmanaged
    {
        long pixels = (long)width * frame.Height;
        using var planes = new Scratch<byte>(bytes * (pixels + (2 * format.ChromaSamples)));

        // Luma under the weights of BT.601 is already a picture's grey.
        bool needsChroma = format.Chroma is not null && (frame.IsColor || format.Weights != FrameFormat.Bt601);
        long needed = needsChroma ? planes.Length : bytes * pixels;
        for (long at = 0; at < needed; at += BlockBytes)
        {
            Fill(new Span<byte>(planes.Pointer + at, (int)Math.Min(BlockBytes, needed - at)));
        }

        Skip(format.Bytes - needed);
        long stride = width + (4 * Lanes.MaxBytes);
        using var shares = new Scratch<float>(4 * stride);
        using var channels = new Scratch<T>(3 * stride);
        (float gain, (float Blue, float Red, float Offset)[] mixes) = Mixes(frame.IsColor, needsChroma);
        (int across, int down) = format.Chroma ?? (1, 1);
        for (int y = 0; y < frame.Height; y++)
        {
            T* luma = (T*)planes.Pointer + ((long)y * width), cb = (T*)planes.Pointer + pixels + ((long)(y / down) * format.ChromaWidth);
            for (int c = 0; c < mixes.Length; c++)
            {
                float* share = shares.Pointer + (c * stride);
                if (needsChroma && y % down == 0)
                {
                    Spread(cb, cb + format.ChromaSamples, format.ChromaWidth, across, mixes[c], shares.Pointer + (3 * stride), share);
                }
                else if (y == 0)
                {
                    new Span<float>(share, width).Fill(mixes[c].Offset);
                }

                Lanes.Run(new Rounding<T>(new Sum<T>(luma, gain, share), channels.Pointer + (c * stride), width));
            }

            if (frame.IsColor)
            {
                Interleave(channels.Pointer, channels.Pointer + stride, channels.Pointer + (2 * stride), frame.WritableRow<T>(y));
            }
            else
            {
                new Span<T>(channels.Pointer, width).CopyTo(frame.WritableRow<T>(y));
            }
        }
    }

    /// <summary>
    /// Each channel is Y + p Cb + q Cr, with R = Y + 2 (1 - Kr) Cr, B = Y + 2 (1 - Kb) Cb and Y = Kr R + Kg G + Kb B (ITU-T H.273).
    /// Grey is the luma of that colour under the weights of BT.601.
    /// </summary>
    private (float Gain, (float Blue, float Red, float Offset)[] Mixes) Mixes(bool color, bool withChroma)
    {
        double white = format.SampleType.FullScale(), unit = 1 << (format.Bits - 8), greatest = (256 * unit) - 1;
        (double black, double gain, double chromaGain) = format.IsFullRange
            ? (0, white / greatest, white / greatest)
            : (16 * unit, white / (219 * unit), white / (224 * unit));
        (double kr, double kb) = format.Weights;
        (float, float, float) Mix(double red, double blue)
        {
            double green = 1 - red - blue, scale = withChroma ? 2 * chromaGain : 0;
            double p =
                scale * (1 - kb) * (blue - (green * kb / (1 - kr - kb))), q = scale * (1 - kr) * (red - (green * kr / (1 - kr - kb)));
            return ((float)p, (float)q, (float)(-(black * gain) - ((p + q) * 128 * unit)));
        }

        return ((float)gain, color ? [Mix(1, 0), Mix(0, 0), Mix(0, 1)] : [Mix(FrameFormat.Bt601.Red, FrameFormat.Bt601.Blue)]);
    }

    private void Fill(Span<byte> target)
    {
        Span<byte> rest = target;
        if (Held >= 0)
        {
            (target[0], Held) = ((byte)Held, -1);
            rest = target[1..];
        }

        if (stream.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false) < rest.Length)
        {
            throw new BrokenVideoException("is cut off");
        }

        ByteOrder.Convert(target, bytes, bigEndian: false);
    }

    /// <summary>factor a + b.</summary>
    private readonly struct Sum<T>(T* a, float factor, float* b) : IFloatTerm
        where T : unmanaged
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.AddProduct(Floats.Load<L, V, T>(a + i), L.Create(factor), L.Load(b + i));
    }

    private readonly struct Rounding<T>(Sum<T> term, T* target, int count) : IKernel
        where T : unmanaged
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            if (typeof(T) == typeof(byte))
            {
                Packing.Round<L, V, Sum<T>>(term, (byte*)target, count);
            }
            else
            {
                Packing.Round<L, V, Sum<T>>(term, (ushort*)target, count);
            }
        }
    }
}
