using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>Where each pixel of a new picture lies in the old one.</summary>
internal unsafe interface IShiftSource
{
    /// <summary>The shifts of row y. They may be built in the two spare rows.</summary>
    ShiftRow Row<L, V>(int y, int width, float* spareX, float* spareY) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>Warps a whole picture of any layout and depth with the usual cubic: by <see cref="Warp{TKernel}"/>, or in bytes.</summary>
internal static unsafe class Remap
{
    /// <summary>A shift of this size marks a pixel that the old picture does not show. It becomes black.</summary>
    public const float Nowhere = 1e9f;

    /// <summary>A grey or RGB picture of the same size and depth. Other places past the edges take the nearest pixel.</summary>
    public static Picture Apply<TSource>(Picture picture, TSource shifts, Work work)
        where TSource : struct, IShiftSource
    {
        PixelLayout layout = picture.IsColor ? PixelLayout.Rgb : PixelLayout.Gray;
        var target = Picture.Allocate(picture.Width, picture.Height, layout, picture.SampleType);
        if (ByteRemap.Takes(picture))
        {
            ByteRemap.Apply(picture, shifts, target, work);
            return target;
        }

        using var plane = new Plane<float>(picture.Width, picture.Height, CatmullRom.Taps / 2);
        for (int c = 0; c < target.Channels; c++)
        {
            Channel channel = picture.IsColor ? (Channel)c : Channel.Luma;
            work.Rows(plane.Width, plane.Height, (top, bottom) =>
            {
                for (int y = top; y < bottom; y++)
                {
                    PixelRows.ReadLevels(picture, y, channel, picture.SampleType, plane.Row(y));
                }
            });
            plane.ExtendEdges();
            work.Rows(plane.Width, plane.Height, (top, bottom) => Lanes.Run(new Band<TSource>(plane, shifts, target, c, top, bottom)));
        }

        return target;
    }

    private struct Band<TSource>(Plane<float> plane, TSource shifts, Picture target, int channel, int top, int bottom) : IKernel
        where TSource : struct, IShiftSource
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = plane.Width, n = L.Count<float>();
            using var rows = new Plane<float>(width + Lanes.MaxBytes, 4);
            float* samples = rows.Row(0), packed = rows.Row(1);
            for (int y = top; y < bottom; y++)
            {
                ShiftRow row = shifts.Row<L, V>(y, width, rows.Row(2), rows.Row(3));
                Warp<CatmullRom>.Row<L, V>(plane, row, samples);
                var shown = new Shown(samples, row.Dx);
                switch (target.SampleType)
                {
                    case SampleType.UInt8:
                        Packing.Round<L, V, Shown>(shown, (byte*)packed, width);
                        Interleave((byte*)packed, y);
                        break;
                    case SampleType.UInt16:
                        for (nint x = 0; x < width; x += 2 * n)
                        {
                            V first = L.TruncateToInt32(L.Round(shown.At<L, V>(x)));
                            L.Store(L.NarrowToUInt16(first, L.TruncateToInt32(L.Round(shown.At<L, V>(x + n)))), (ushort*)packed + x);
                        }

                        Interleave((ushort*)packed, y);
                        break;
                    default:
                        Floats.Store(shown, packed, width);
                        Interleave(packed, y);
                        break;
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private readonly void Interleave<T>(T* samples, int y)
            where T : unmanaged
        {
            Span<T> row = target.WritableRow<T>(y);
            if (target.Channels == 1)
            {
                new Span<T>(samples, row.Length).CopyTo(row);
                return;
            }

            for (int i = channel; (uint)i < (uint)row.Length; i += 3)
            {
                row[i] = *samples++;
            }
        }
    }

    private readonly struct Shown(float* samples, float* dx) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged =>
            L.And(L.Load(samples + i), L.Less<float>(L.Load(dx + i), L.Create(Nowhere)));
    }
}
