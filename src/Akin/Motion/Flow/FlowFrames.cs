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
        work.Bands(first.Height, 64, (top, bottom) =>
        {
            Lanes.Run(new LumaReader(first, firstLuma, mean, gain, top, bottom));
            Lanes.Run(new GuideReader(first, guides[0], mean, gain, top, bottom));
            Lanes.Run(new LumaReader(second, secondLuma, mean, gain, top, bottom));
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

    [MethodImpl(Jit.Inline)]
    private static V Scale<L, V>(float* samples, float mean, float gain, float limit) where L : struct, ILanes<V> where V : unmanaged
    {
        V scaled = L.Multiply<float>(L.Subtract<float>(L.Load(samples), L.Create(mean)), L.Create(gain));
        return L.Max<float>(L.Min<float>(scaled, L.Create(limit)), L.Create(-limit));
    }

    /// <summary>Softens by 1 6 1 along each axis: the finest detail is mostly aliased, and does not move as the scene does.</summary>
    private readonly struct LumaReader(Picture picture, Plane<float> luma, float mean, float gain, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = picture.Width, n = L.Count<float>();
            using Plane<float> lines = new Plane<float>(width, 4, border: 1).Clear();
            float* samples = lines.Row(3);
            for (int y = top - 1; y <= bottom; y++)
            {
                PixelRows.Read(picture, 0, Math.Clamp(y, 0, picture.Height - 1), Channel.Luma, lines.RowSpan(3));
                for (nint x = 0; x < width; x += n)
                {
                    // The limit keeps the squares of squares finite beside a hot pixel.
                    L.Store(Scale<L, V>(samples + x, mean, gain, 1e4f), samples + x);
                }

                (samples[-1], samples[width]) = (samples[0], samples[width - 1]);
                float* above = lines.Row((y + 1) % 3), middle = lines.Row((y + 2) % 3), below = lines.Row((y + 3) % 3);
                float* target = y > top ? luma.Row(y - 1) : above;
                for (nint x = 0; x < width; x += n)
                {
                    L.Store(Soften<L, V>(samples + x - 1, samples + x, samples + x + 1), below + x);
                    L.Store(Soften<L, V>(above + x, middle + x, below + x), target + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Soften<L, V>(float* before, float* at, float* after) where L : struct, ILanes<V> where V : unmanaged =>
            L.Multiply<float>(L.AddProduct(L.Load(at), L.Create(6f), L.Add<float>(L.Load(before), L.Load(after))), L.Create(0.125f));
    }

    private readonly struct GuideReader(Picture picture, Plane<uint> guide, float mean, float gain, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var line = new Scratch<float>(picture.Width).Clear();
            (float center, float factor, int width) = (mean, gain * 0.75f, picture.Width);
            float* samples = line.Pointer;
            for (int y = top; y < bottom; y++)
            {
                uint* colors = guide.Row(y);
                for (int channel = 0; channel < 3; channel++)
                {
                    PixelRows.Read(picture, 0, y, (Channel)channel, line.Span);
                    for (nint x = 0; x < width; x += L.Count<float>())
                    {
                        V level = L.TruncateToInt32(L.Add<float>(Scale<L, V>(samples + x, center, factor, 127), L.Create(128.5f)));
                        L.Store(channel == 0 ? level : L.Or(level, L.ShiftLeft<uint>(L.Load(colors + x), 8)), colors + x);
                    }
                }
            }
        }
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
