using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>Maps the range that a pair of 16-bit or float planes really uses onto 0..255, so that one threshold serves all.</summary>
internal readonly unsafe record struct ByteStretch(float Black, float Gain)
{
    /// <summary>From a grid of samples, less the outer thousandths: a few hot pixels must not darken everything else.</summary>
    public static ByteStretch Of<T>(Plane<T> first, Plane<T> second)
        where T : unmanaged, INumber<T>
    {
        int columns = Math.Min(first.Width, 61), rows = Math.Min(first.Height, 61), count = 0;
        float[] samples = new float[2 * columns * rows];
        for (int j = 0; j < rows; j++)
        {
            for (int i = 0; i < columns; i++)
            {
                int x = (int)((long)i * first.Width / columns), y = (int)((long)j * first.Height / rows);
                samples[count++] = float.CreateTruncating(first[x, y]);
                samples[count++] = float.CreateTruncating(second[x, y]);
            }
        }

        // Whole levels are never pulled apart: that would pass their rounding off as texture.
        return Of(samples, leastSpan: typeof(T) == typeof(float) ? 0 : 255);
    }

    /// <summary>From samples, which this sorts.</summary>
    public static ByteStretch Of(Span<float> samples, double leastSpan)
    {
        samples.Sort();
        double black = samples[samples.Length / 1000], white = samples[^(1 + (samples.Length / 1000))];
        double span = Math.Max(white - black, leastSpan);
        return new ByteStretch((float)black, span > 1e-30 ? (float)(255 / span) : 255);
    }

    /// <summary>A new plane with the source's border.</summary>
    public Plane<byte> Apply<T>(Plane<T> source, Work work)
        where T : unmanaged
    {
        var target = new Plane<byte>(source.Width, source.Height, source.Border);
        ByteStretch stretch = this;
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new Rows<T>(stretch, source, target, top, bottom)));
        target.ExtendEdges();
        return target;
    }

    private readonly struct Rows<T>(ByteStretch stretch, Plane<T> source, Plane<byte> target, int top, int bottom) : IKernel
        where T : unmanaged
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V black = L.Create(stretch.Black), gain = L.Create(stretch.Gain);
            int n = L.Count<float>(), width = source.Width;
            for (int y = top; y < bottom; y++)
            {
                T* row = source.Row(y);
                byte* output = target.Row(y);
                for (nint x = 0; x < width; x += 4 * n)
                {
                    V low = L.NarrowToUInt16(Level<L, V>(row + x, black, gain), Level<L, V>(row + x + n, black, gain));
                    V high = L.NarrowToUInt16(Level<L, V>(row + x + (2 * n), black, gain), Level<L, V>(row + x + (3 * n), black, gain));
                    L.Store(L.NarrowToBytes(low, high), output + x);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Level<L, V>(T* at, V black, V gain) where L : struct, ILanes<V> where V : unmanaged
        {
            V sample = typeof(T) == typeof(float) ? L.Load(at) : L.Int32ToSingle(L.LoadUInt16As32((ushort*)at));
            V level = L.Multiply<float>(L.Subtract<float>(sample, black), gain);
            return L.TruncateToInt32(L.Round(L.Min<float>(L.Max<float>(level, default), L.Create(255f))));
        }
    }
}
