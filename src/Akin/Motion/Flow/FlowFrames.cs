using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The two pictures as pyramids of luma, and the first one's colours, which tell where the edges of objects may be. All are scaled
/// by the pair's own contrast, so that one set of constants serves every bit depth and exposure.
/// </summary>
internal sealed unsafe class FlowFrames : IDisposable
{
    /// <summary>The luma's mean distance from its mean, which is about that of an ordinary 8-bit photograph.</summary>
    private const float Contrast = 40;

    private const int Border = 2;

    private readonly Plane<uint>[] guides;

    public FlowFrames(Picture first, Picture second, int levels, Work work)
    {
        (float mean, float gain) = Exposure(first, second);
        Plane<float> NewLuma() => new(first.Width, first.Height, Border);
        Plane<float> firstLuma = NewLuma(), secondLuma = NewLuma();
        guides = new Plane<uint>[levels];
        guides[0] = new Plane<uint>(first.Width, first.Height, Border);
        work.Rows(first.Width, first.Height, (top, bottom) =>
        {
            Lanes.Run(new Reader(first, firstLuma, guides[0], mean, gain, top, bottom));
            Lanes.Run(new Reader(second, secondLuma, null, mean, gain, top, bottom));
        });
        firstLuma.ExtendEdges();
        secondLuma.ExtendEdges();
        guides[0].ExtendEdges();
        First = new Pyramid<float>(firstLuma, levels, HalvingFilter.Binomial, work);
        Second = new Pyramid<float>(secondLuma, levels, HalvingFilter.Binomial, work);
        for (int level = 1; level < levels; level++)
        {
            guides[level] = new Plane<uint>(First[level].Width, First[level].Height, Border);
            Lanes.Run(new GuideHalver(guides[level - 1], guides[level]));
            guides[level].ExtendEdges();
        }
    }

    public Pyramid<float> First { get; }

    public Pyramid<float> Second { get; }

    /// <summary>The sum of the absolute differences of the three colours in each element of two guides, from 0 to 765.</summary>
    [MethodImpl(Jit.Inline)]
    public static V ColorDistance<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged => L.MultiplyAddPairs(
        L.MultiplyAddBytePairs(L.Subtract<byte>(L.Max<byte>(a, b), L.Min<byte>(a, b)), L.Create((byte)1)), L.Create((short)1));

    /// <summary>1 for equal colours, one half at the given distance, and falling with its square beyond.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Likeness<L, V>(V a, V b, float halfDistance) where L : struct, ILanes<V> where V : unmanaged
    {
        V distance = L.Int32ToSingle(ColorDistance<L, V>(a, b)), scale = L.Create(halfDistance * halfDistance);
        return L.Divide<float>(scale, L.AddProduct(distance, distance, scale));
    }

    /// <summary>The first picture's red, green and blue, one byte each.</summary>
    public Plane<uint> Guide(int level) => guides[level];

    public void Dispose()
    {
        First[0].Dispose();
        Second[0].Dispose();
        First.Dispose();
        Second.Dispose();
        Array.ForEach(guides, guide => guide.Dispose());
    }

    private static (float Mean, float Gain) Exposure(Picture first, Picture second)
    {
        // Some rows are enough, unless they miss all that there is to see.
        (double mean, double spread) = Spread(first, second, rowStep: Math.Max(1, first.Height / 24));
        if (spread == 0)
        {
            (mean, spread) = Spread(first, second, rowStep: 1);
        }

        return ((float)mean, (float)Math.Min(Contrast / spread, 1e30));
    }

    [MethodImpl(Jit.Kernel)]
    private static (double Mean, double Spread) Spread(Picture first, Picture second, int rowStep)
    {
        using var row = new Scratch<float>(first.Width);
        double mean = 0, spread = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            double sum = 0, count = 0;
            for (int y = rowStep / 2; y < first.Height; y += rowStep, count += 2 * first.Width)
            {
                foreach (Picture picture in (ReadOnlySpan<Picture>)[first, second])
                {
                    PixelRows.Read(picture, 0, y, Channel.Luma, row.Span);
                    foreach (float sample in row.Span)
                    {
                        sum += pass == 0 ? sample : Math.Abs(sample - mean);
                    }
                }
            }

            (mean, spread) = pass == 0 ? (sum / count, 0) : (mean, sum / count);
        }

        return (mean, spread);
    }

    private readonly struct Reader(
        Picture picture, Plane<float> luma, Plane<uint>? guide, float mean, float gain, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = picture.Width;
            using var samples = new Scratch<float>(width).Clear();
            for (int y = top; y < bottom; y++)
            {
                PixelRows.Read(picture, 0, y, Channel.Luma, samples.Span);
                float* target = luma.Row(y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    // The limit keeps the squares of squares finite beside a hot pixel.
                    L.Store(Scale<L, V>(samples.Pointer + x, gain, 1e4f), target + x);
                }

                for (int channel = 0; channel < 3 && guide is not null; channel++)
                {
                    if (picture.IsColor)
                    {
                        PixelRows.Read(picture, 0, y, (Channel)channel, samples.Span);
                    }

                    uint* colors = guide.Row(y);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        V level = L.TruncateToInt32(L.Add<float>(Scale<L, V>(samples.Pointer + x, gain * 0.75f, 127), L.Create(128.5f)));
                        L.Store(channel == 0 ? level : L.Or(level, L.ShiftLeft<uint>(L.Load(colors + x), 8)), colors + x);
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private V Scale<L, V>(float* samples, float factor, float limit) where L : struct, ILanes<V> where V : unmanaged => L.Max<float>(
            L.Min<float>(L.Multiply<float>(L.Subtract<float>(L.Load(samples), L.Create(mean)), L.Create(factor)), L.Create(limit)),
            L.Create(-limit));
    }

    private readonly struct GuideHalver(Plane<uint> whole, Plane<uint> half) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int y = 0; y < half.Height; y++)
            {
                uint* upper = whole.Row(2 * y), lower = whole.Row((2 * y) + 1), target = half.Row(y);
                for (nint x = 0, width = half.Width; x < width; x += L.Count<uint>())
                {
                    nint next = (2 * x) + L.Count<uint>();
                    V first = Mean<L, V>(upper + (2 * x), lower + (2 * x));
                    L.Store(L.EvenElements(first, Mean<L, V>(upper + next, lower + next)), target + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Mean<L, V>(uint* upper, uint* lower) where L : struct, ILanes<V> where V : unmanaged =>
            L.AverageBytes(L.AverageBytes(L.Load(upper), L.Load(upper + 1)), L.AverageBytes(L.Load(lower), L.Load(lower + 1)));
    }
}
