using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>What a row reader takes from each pixel. In a grey picture, all but alpha are the grey value.</summary>
internal enum Channel
{
    Red,
    Green,
    Blue,
    Luma,
    Alpha,
}

/// <summary>Facts about layouts and sample types.</summary>
internal static class Formats
{
    public static int Channels(this PixelLayout layout) => layout switch
    {
        PixelLayout.Gray => 1,
        PixelLayout.GrayAlpha => 2,
        PixelLayout.Rgb or PixelLayout.Bgr => 3,
        _ => 4,
    };

    /// <summary>Where a channel lies within a pixel.</summary>
    public static int IndexOf(this PixelLayout layout, Channel channel) =>
        channel == Channel.Alpha ? layout.Channels() - 1
        : layout.Channels() < 3 ? 0
        : layout is PixelLayout.Bgr or PixelLayout.Bgra or PixelLayout.Bgrx ? 2 - (int)channel
        : (int)channel;

    public static int Bytes(this SampleType type) => 1 << (int)type;

    /// <summary>The value of white.</summary>
    public static int FullScale(this SampleType type) => type switch { SampleType.UInt8 => 255, SampleType.UInt16 => 65535, _ => 1 };

    [MethodImpl(Jit.Inline)]
    public static SampleType SampleTypeOf<T>() =>
        typeof(T) == typeof(byte) ? SampleType.UInt8
        : typeof(T) == typeof(ushort) ? SampleType.UInt16
        : typeof(T) == typeof(float) ? SampleType.Float32
        : throw new ArgumentException($"Samples are byte, ushort or float, not {typeof(T).Name}.");
}

/// <summary>The form in which two pictures meet: luma if either is grey, and the wider sample type, at full scale.</summary>
internal readonly record struct CommonFormat(SampleType SampleType, int Channels)
{
    public static CommonFormat Of(Picture first, Picture second, bool gray = false) =>
        new((SampleType)Math.Max((int)first.SampleType, (int)second.SampleType), !gray && first.IsColor && second.IsColor ? 3 : 1);

    public Channel ChannelAt(int index) => Channels == 1 ? Channel.Luma : (Channel)index;
}
