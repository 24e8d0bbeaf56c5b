using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>Writes one channel of a row of a filter's result.</summary>
internal static class FilterOutput
{
    /// <summary>Integer samples are rounded half up.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void WriteMeans(Picture target, int y, int channel, ReadOnlySpan<double> means)
    {
        int step = target.Channels;
        if (target.SampleType == SampleType.UInt8)
        {
            Span<byte> row = target.WritableRow<byte>(y)[channel..];
            for (int x = 0; x < means.Length; x++)
            {
                row[x * step] = (byte)double.ConvertToIntegerNative<int>(means[x] + 0.5);
            }
        }
        else if (target.SampleType == SampleType.UInt16)
        {
            Span<ushort> row = target.WritableRow<ushort>(y)[channel..];
            for (int x = 0; x < means.Length; x++)
            {
                row[x * step] = (ushort)double.ConvertToIntegerNative<int>(means[x] + 0.5);
            }
        }
        else
        {
            Span<float> row = target.WritableRow<float>(y)[channel..];
            for (int x = 0; x < means.Length; x++)
            {
                row[x * step] = (float)means[x];
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    public static unsafe void WriteSamples<T>(Picture target, int y, int channel, T* samples)
        where T : unmanaged
    {
        nint step = target.Channels, width = target.Width;
        if (step == 1)
        {
            new Span<T>(samples, target.Width).CopyTo(target.WritableRow<T>(y));
            return;
        }

        fixed (T* row = target.WritableRow<T>(y))
        {
            T* at = row + channel;
            for (nint x = 0; x < width; x++, at += step)
            {
                *at = samples[x];
            }
        }
    }
}
