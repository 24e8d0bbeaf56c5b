using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// A read-only view of pixels. It copies nothing and needs no disposing. The pixels must not change while a job reads them.
/// </summary>
public sealed class Picture
{
    /// <summary>The most pixels that a picture may have: 2^29, about 537 million.</summary>
    internal const long MaxPixels = 1L << 29;

    /// <summary>The longest side, which keeps the bytes of a row, and sums of coordinates, within an int.</summary>
    internal const int MaxSide = 1 << 26;

    private readonly PixelMemory memory;
    private readonly nint offset;
    private readonly nint stride;

    private Picture(PixelMemory memory, nint offset, nint stride, int width, int height, PixelLayout layout, SampleType sampleType)
    {
        (this.memory, this.offset, this.stride) = (memory, offset, stride);
        (Width, Height, Layout, SampleType) = (width, height, layout, sampleType);
    }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>The channels of each pixel.</summary>
    public PixelLayout Layout { get; }

    /// <summary>The number type of each channel.</summary>
    public SampleType SampleType { get; }

    internal int Channels => Layout.Channels();

    internal bool IsColor => Channels >= 3;

    internal bool HasAlpha => Layout is PixelLayout.GrayAlpha or PixelLayout.Rgba or PixelLayout.Bgra;

    internal Box Bounds => new(0, 0, Width, Height);

    /// <summary>The size for messages, such as "640 x 480".</summary>
    internal string SizeText => $"{Width} x {Height}";

    /// <summary>Views 8-bit samples, row by row from the top.</summary>
    /// <param name="samples">The pixels.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="layout">The channels of each pixel.</param>
    /// <param name="strideBytes">The bytes from one row to the next, or 0 if the rows have no gaps.</param>
    /// <exception cref="ArgumentException">The memory is too short for the size, or the size is past the limit.</exception>
    public static Picture FromMemory(ReadOnlyMemory<byte> samples, int width, int height, PixelLayout layout, int strideBytes = 0) =>
        View(samples, width, height, layout, strideBytes);

    /// <summary>Views 16-bit samples, row by row from the top.</summary>
    /// <inheritdoc cref="FromMemory(ReadOnlyMemory{byte}, int, int, PixelLayout, int)"/>
    public static Picture FromMemory(ReadOnlyMemory<ushort> samples, int width, int height, PixelLayout layout, int strideBytes = 0) =>
        View(samples, width, height, layout, strideBytes);

    /// <summary>Views float samples, row by row from the top.</summary>
    /// <inheritdoc cref="FromMemory(ReadOnlyMemory{byte}, int, int, PixelLayout, int)"/>
    public static Picture FromMemory(ReadOnlyMemory<float> samples, int width, int height, PixelLayout layout, int strideBytes = 0) =>
        View(samples, width, height, layout, strideBytes);

    /// <summary>Views native or locked memory, which the caller keeps alive for as long as the picture is in use.</summary>
    /// <param name="topLeft">The address of the top left pixel.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="height">The number of rows.</param>
    /// <param name="layout">The channels of each pixel.</param>
    /// <param name="sampleType">The number type of each channel.</param>
    /// <param name="strideBytes">The bytes from one row to the next: negative for a bottom-up bitmap, 0 if the rows have no gaps.</param>
    /// <exception cref="ArgumentException">The address is null, the stride is under a row, or the size is past the limit.</exception>
    public static Picture FromPointer(nint topLeft, int width, int height, PixelLayout layout, SampleType sampleType, int strideBytes = 0)
    {
        int stride = CheckedStride(width, height, layout, sampleType, strideBytes);
        return topLeft == 0
            ? throw new ArgumentException("The address of the pixels is null.")
            : new Picture(new PixelMemory.Native(topLeft), 0, stride, width, height, layout, sampleType);
    }

    /// <summary>Views a part of this picture, without a copy.</summary>
    /// <exception cref="ArgumentException">The box is empty or reaches outside the picture.</exception>
    public Picture Crop(Box box)
    {
        if (!Bounds.Contains(box))
        {
            throw new ArgumentException($"The region {box} does not lie inside the {SizeText} picture.");
        }

        nint corner = offset + (box.Y * stride) + (box.X * Channels * SampleType.Bytes());
        return new Picture(memory, corner, stride, box.Width, box.Height, Layout, SampleType);
    }

    /// <summary>The samples of one row, with the channels of each pixel side by side.</summary>
    /// <typeparam name="T">The picture's sample type: byte, ushort or float.</typeparam>
    public ReadOnlySpan<T> Row<T>(int y)
        where T : unmanaged => WritableRow<T>(y);

    /// <summary>The size and the format, such as "640 x 480 Rgb UInt8".</summary>
    public override string ToString() => $"{SizeText} {Layout} {SampleType}";

    /// <summary>A new picture, not cleared, that its maker fills through <see cref="WritableRow"/>. It may exceed 2 GB.</summary>
    internal static Picture Allocate(int width, int height, PixelLayout layout, SampleType sampleType)
    {
        int stride = CheckedStride(width, height, layout, sampleType, 0);
        (long[] block, nint start) = HugePages.AllocateFresh((long)stride * height);
        return new Picture(new PixelMemory.Managed<long>(block), start, stride, width, height, layout, sampleType);
    }

    /// <summary>The same for a map: one float for each pixel.</summary>
    internal static Picture AllocateMap(int width, int height) => Allocate(width, height, PixelLayout.Gray, SampleType.Float32);

    /// <summary>A black picture that takes the memory of one row.</summary>
    internal static Picture Blank(int width, int height) =>
        new(new PixelMemory.Managed<byte>(new byte[width]), 0, 0, width, height, PixelLayout.Gray, SampleType.UInt8);

    /// <summary>For pictures from <see cref="Allocate"/> only: a caller's pixels are never written.</summary>
    internal Span<T> WritableRow<T>(int y)
        where T : unmanaged
    {
        if (Formats.SampleTypeOf<T>() != SampleType)
        {
            throw new ArgumentException($"The picture holds {SampleType} samples, not {typeof(T).Name}.");
        }

        return MemoryMarshal.Cast<byte, T>(RowBytes(y));
    }

    internal Span<byte> RowBytes(int y)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        return MemoryMarshal.CreateSpan(ref Unsafe.Add(ref memory.Origin, offset + (y * stride)), Width * Channels * SampleType.Bytes());
    }

    /// <summary>Refuses a picture of another size. The roles name this picture and the other in the message.</summary>
    internal void RequireSameSize(string role, Picture other, string otherRole)
    {
        if (Bounds != other.Bounds)
        {
            throw new ArgumentException(
                $"The {role} is {SizeText} and the {otherRole} is {other.SizeText}. Crop or resize them to one size.");
        }
    }

    /// <summary>Refuses NaN and infinity. The role names the picture in the message, such as "scene".</summary>
    internal void RequireFinite(string role)
    {
        for (int y = 0; SampleType == SampleType.Float32 && y < Height; y++)
        {
            // As unsigned bits, the positive and the negative non-finite floats are two ranges.
            ReadOnlySpan<uint> bits = MemoryMarshal.Cast<byte, uint>(RowBytes(y));
            int at = Math.Max(bits.IndexOfAnyInRange(0x7F800000u, 0x7FFFFFFFu), bits.IndexOfAnyInRange(0xFF800000u, uint.MaxValue));
            if (at >= 0)
            {
                throw new ArgumentException($"The {role} has a NaN or infinite sample at {at / Channels},{y}. Replace it with a number.");
            }
        }
    }

    private static Picture View<T>(ReadOnlyMemory<T> samples, int width, int height, PixelLayout layout, int strideBytes)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegative(strideBytes);
        SampleType type = Formats.SampleTypeOf<T>();
        int stride = CheckedStride(width, height, layout, type, strideBytes);
        long needed = ((height - 1L) * stride) + (width * layout.Channels() * type.Bytes()), held = (long)samples.Length * type.Bytes();
        return held < needed
            ? throw new ArgumentException($"A {width} x {height} {layout} picture needs {needed} bytes, but the memory holds {held}.")
            : new Picture(new PixelMemory.Managed<T>(samples), 0, stride, width, height, layout, type);
    }

    private static int CheckedStride(int width, int height, PixelLayout layout, SampleType type, int strideBytes)
    {
        if ((uint)layout > (uint)PixelLayout.Bgrx || (uint)type > (uint)SampleType.Float32)
        {
            throw new ArgumentException($"{layout} with {type} is not a pixel format.");
        }

        if (width < 1 || height < 1 || Math.Max(width, height) > MaxSide || (long)width * height > MaxPixels)
        {
            throw new ArgumentException($"A picture has 1 to {MaxPixels} pixels and at most {MaxSide} on a side, not {width} x {height}.");
        }

        int rowBytes = width * layout.Channels() * type.Bytes();
        return strideBytes == 0 ? rowBytes
            : Math.Abs((long)strideBytes) >= rowBytes ? strideBytes
            : throw new ArgumentException($"The stride of {strideBytes} bytes is shorter than a row of {rowBytes} bytes.");
    }
}
