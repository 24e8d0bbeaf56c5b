using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>The mean of a channel of floats, and the bits that they span: all lie below 2^Top and are multiples of 2^Bottom.</summary>
internal readonly record struct FloatRange(double Mean, int Top, int Bottom)
{
    /// <summary>Measures a channel, and refuses NaN and infinity.</summary>
    public static FloatRange Of(Picture picture, Channel channel, Work work)
    {
        int bandHeight = Math.Max(1, 65536 / picture.Width);
        var bands = new Band[((picture.Height - 1) / bandHeight) + 1];
        work.Bands(picture.Height, bandHeight, (top, bottom) =>
            bands[top / bandHeight] = Lanes.Run(new Band(picture, channel, top, bottom)));
        double sum = bands.Sum(band => band.Sum);
        if (!double.IsFinite(sum))
        {
            picture.RequireFinite("picture");
        }

        float largest = bands.Max(band => band.Largest), smallest = bands.Min(band => band.Smallest);
        return largest == 0 ? default : new FloatRange(sum / picture.Bounds.Area, float.ILogB(largest) + 1, float.ILogB(smallest) - 23);
    }

    /// <summary>
    /// Splits a term into parts that add up to it exactly, each so short that doubles sum any count of them without rounding.
    /// The first holds the leading bits, and each further one what the earlier ones rounded away.
    /// </summary>
    public Term[] Split(Term term, long count)
    {
        // A part spans 52 - log2(count) bits, so every sum of parts is a whole number of grid steps, at most 2^52.
        int power = term.Squared ? 2 : 1, bits = 52 - Math.Max(2, BitOperations.Log2((ulong)count) + 1);
        var parts = new List<Term>();
        double[] dropped = [];
        for (int grid = (power * Top) - bits; grid > power * Bottom; grid -= bits)
        {
            double cut = Math.ScaleB(1.5, grid + 52);
            parts.Add(term with { DroppedCuts = dropped, Cut = cut });
            dropped = [.. dropped, cut];
        }

        return [.. parts, term with { DroppedCuts = dropped }];
    }

    private unsafe struct Band(Picture picture, Channel channel, int top, int bottom) : IKernel
    {
        public double Sum { get; private set; }

        public float Largest { get; private set; }

        /// <summary>The least magnitude but zero.</summary>
        public float Smallest { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int width = picture.Width, n = L.Count<float>();
            using Scratch<float> memory = new Scratch<float>(width + (2 * n)).Clear();
            float* row = memory.Pointer;
            V sum = default, largest = default, none = L.Create(float.MaxValue), smallest = none;
            for (int y = top; y < bottom; y++)
            {
                fixed (byte* pixels = picture.RowBytes(y))
                {
                    var samples = new ChannelRow<L, V, float>(picture, y, channel, pixels, row);
                    for (nint x = 0; x < width; x += n)
                    {
                        V values = samples.Load(x), sizes = L.Abs<float>(values);
                        sum = L.Add<double>(sum, L.Add<double>(L.WidenLower<float>(values), L.WidenUpper<float>(values)));
                        largest = L.Max<float>(largest, sizes);
                        smallest = L.Min<float>(smallest, L.Select<float>(L.Equal<float>(sizes, default), none, sizes));
                    }
                }
            }

            L.Store(largest, row);
            L.Store(smallest, row + n);
            (Sum, Smallest) = (L.Sum<double>(sum), float.MaxValue);
            for (int i = 0; i < n; i++)
            {
                (Largest, Smallest) = (Math.Max(Largest, row[i]), Math.Min(Smallest, row[n + i]));
            }
        }
    }
}
