using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// A change of contrast: a sample becomes (sample - Black) Gain, in levels. <see cref="Contrast"/> finds one that suits a picture.
/// </summary>
internal readonly unsafe record struct Stretch(float Black, float Gain)
{
    // Keeps the squares of squares finite beside a hot pixel.
    private const float Limit = 1e4f;

    [MethodImpl(Jit.Inline)]
    public V Of<L, V>(V samples) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<float>(L.Subtract<float>(samples, L.Create(Black)), L.Create(Gain));

    /// <summary>A new plane of rounded levels from 0 to 255, with the source's border.</summary>
    public Plane<byte> ToBytes<T>(Plane<T> source, Work work)
        where T : unmanaged
    {
        var target = new Plane<byte>(source.Width, source.Height, source.Border);
        ToBytes(source, target, work);
        return target;
    }

    public void ToBytes<T>(Plane<T> source, Plane<byte> target, Work work)
        where T : unmanaged
    {
        work.EachRow(source.Width, source.Height, new Rounding<T>(this, source, target));
        target.ExtendEdges();
    }

    /// <summary>Fills a row of scratch memory with the levels of one channel of a picture, whose white is 1.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Read<L, V>(Picture picture, int y, Channel channel, float* row) where L : struct, ILanes<V> where V : unmanaged
    {
        PixelRows.Read(picture, 0, y, channel, new Span<float>(row, picture.Width));
        Stretch stretch = this;
        for (nint x = 0, width = picture.Width; x < width; x += L.Count<float>())
        {
            L.Store(L.Min<float>(L.Max<float>(stretch.Of<L, V>(L.Load(row + x)), L.Create(-Limit)), L.Create(Limit)), row + x);
        }
    }

    /// <summary>
    /// Reads the levels of a picture, as grey or as three channels, into the planes that are given, and fills their borders. Luma is
    /// not rounded, since a fraction of a level still orders the pixels of a smooth surface.
    /// </summary>
    public void Read(Picture picture, int channels, Plane<float>? luma, Plane<byte>[]? colors, Work work)
    {
        Stretch stretch = this;
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            using var line = new Scratch<float>(picture.Width);
            RowKernels.Run(new Reading(stretch, picture, channels, luma, colors, line), top, bottom);
        });
        luma?.ExtendEdges();
        Array.ForEach(colors ?? [], plane => plane.ExtendEdges());
    }

    /// <summary>The luma of a picture in levels, for a filter that reaches one pixel. Past the edges, the nearest pixel counts.</summary>
    public readonly struct LumaRows(Stretch stretch, Picture picture) : IRowSource
    {
        public float* Row<L, V>(int y, float* spare) where L : struct, ILanes<V> where V : unmanaged
        {
            stretch.Read<L, V>(picture, Math.Clamp(y, 0, picture.Height - 1), Channel.Luma, spare);
            (spare[-1], spare[picture.Width]) = (spare[0], spare[picture.Width - 1]);
            return spare;
        }
    }

    private readonly struct Stretched<T>(Stretch stretch, T* row) : IFloatTerm
        where T : unmanaged
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged => stretch.Of<L, V>(Floats.Load<L, V, T>(row + i));
    }

    private readonly struct Rounding<T>(Stretch stretch, Plane<T> source, Plane<byte> target) : IRowKernel
        where T : unmanaged
    {
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged =>
            Packing.Round<L, V, Stretched<T>>(new(stretch, source.Row(y)), target.Row(y), source.Width);
    }

    private readonly struct Reading(
        Stretch stretch, Picture picture, int channels, Plane<float>? luma, Plane<byte>[]? colors, Scratch<float> line) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            ReadOnlySpan<float> weights = channels == 1 ? [1f] : [0.299f, 0.587f, 0.114f];
            float* levels = line.Pointer;
            for (int c = 0; c < channels; c++)
            {
                stretch.Read<L, V>(picture, y, channels == 1 ? Channel.Luma : (Channel)c, levels);
                if (luma is not null && c == 0)
                {
                    Floats.Store(new Floats.Affine<float>(levels, weights[0], 0), luma.Row(y), picture.Width);
                }
                else if (luma is not null)
                {
                    Floats.Combine(luma.Row(y), weights[c], levels, 0, luma.Row(y), picture.Width);
                }

                if (colors is not null)
                {
                    Packing.Round<L, V, Floats.Affine<float>>(new(levels, 1, 0), colors[c].Row(y), picture.Width);
                }
            }
        }
    }
}
