using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// One channel of a pinned row, to be read in vectors. Grey rows and 8-bit colour channels are read where they lie, so that their loads
/// overlap the kernel's work. Only their ragged end, which a vector would overrun, goes through the scratch row, as other formats do.
/// </summary>
internal readonly unsafe struct ChannelRow<L, V, T>
    where L : struct, ILanes<V>
    where V : unmanaged
    where T : unmanaged, INumber<T>
{
    private readonly T* pixels, copy;
    private readonly nint inPlace, step;
    private readonly V pick;

    [MethodImpl(Jit.Inline)]
    public ChannelRow(Picture picture, int y, Channel channel, byte* pinnedRow, T* scratch)
    {
        // A block of four 3-byte pixels is loaded as 16 bytes, which reaches into two more pixels.
        int channels = picture.Channels, index = picture.Layout.IndexOf(channel);
        bool picked = sizeof(T) == 1 && channels >= 3 && (channel == Channel.Alpha ? picture.HasAlpha : channel != Channel.Luma);
        int start = (channels == 1 ? picture.Width : picked ? Math.Max(0, picture.Width - 2) : 0) & -16;
        pixels = (T*)pinnedRow;
        copy = scratch;
        (inPlace, step) = (start, channels);
        pick = L.RepeatBlock((Vector128.Create(0x80808000 + (uint)index) + (Vector128<uint>.Indices * (uint)channels)).AsByte());
        if (start < picture.Width)
        {
            PixelRows.Read(picture, start, y, channel, new Span<T>(scratch + start, picture.Width - start));
        }
    }

    /// <summary>The samples from a column that is a multiple of the vector's count, each in 32 bits.</summary>
    [MethodImpl(Jit.Inline)]
    public V Load(nint x)
    {
        if (sizeof(T) == 1 && step > 1 && x < inPlace)
        {
            return L.ShuffleBlocks(L.LoadBlocks((byte*)pixels + (x * step), 4 * step), pick);
        }

        T* at = (x < inPlace ? pixels : copy) + x;
        return sizeof(T) == 1 ? L.LoadBytesAs32((byte*)at) : sizeof(T) == 2 ? L.LoadUInt16As32((ushort*)at) : L.Load(at);
    }
}
