using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// Resizes planes of finite floats by bilinear interpolation between pixel centres. It does not smooth: to shrink by more than 2,
/// halve first. The gain multiplies every value, as a field of shifts needs when its grid changes.
/// </summary>
internal static unsafe class Resize
{
    /// <summary>A new plane of any size whose outer edges coincide with the source's.</summary>
    public static Plane<float> To(Plane<float> source, int width, int height, Work work, float gain = 1, int border = 0) =>
        Sample(source, new Plane<float>(width, height, border), (double)source.Width / width, (double)source.Height / height, gain, work);

    /// <summary>A plane on the grid from which <see cref="Halving"/> made the source: twice as fine, also if a side is odd.</summary>
    public static Plane<float> Expand(Plane<float> source, int width, int height, Work work, float gain = 1, int border = 0) =>
        Sample(source, new Plane<float>(width, height, border), 0.5, 0.5, gain, work);

    /// <summary>A new map on the grid from which some halvings made the source. It is written directly, with no plane between.</summary>
    public static Picture ToPicture(Plane<float> source, int halvings, int width, int height, Work work, float gain = 1)
    {
        Picture map = Picture.AllocateMap(width, height);
        Sample(source, new Target(null, map, width, height), 1.0 / (1 << halvings), 1.0 / (1 << halvings), gain, work);
        return map;
    }

    private static Plane<float> Sample(Plane<float> source, Plane<float> target, double stepX, double stepY, float gain, Work work)
    {
        Sample(source, new Target(target, null, target.Width, target.Height), stepX, stepY, gain, work);
        target.ExtendEdges();
        return target;
    }

    private static void Sample(Plane<float> source, Target target, double stepX, double stepY, float gain, Work work)
    {
        int padded = Lanes.RoundUp(target.Width, Lanes.MaxBytes / sizeof(float));
        using var columns = new Scratch<int>(padded);
        using var shares = new Scratch<float>(padded);
        for (int x = 0; x < padded; x++)
        {
            (columns[x], shares[x]) = Locate(Math.Min(x, target.Width - 1), stepX, source.Width);
        }

        work.Rows(target.Width, target.Height, (top, bottom) =>
            Lanes.Run(new Band(source, target, columns.Pointer, shares.Pointer, stepY, gain, top, bottom)));
    }

    /// <summary>The source pixel at or before a target pixel's centre, and the share of the one after it.</summary>
    [MethodImpl(Jit.Inline)]
    private static (int Before, float Share) Locate(int index, double step, int count)
    {
        double at = Math.Clamp(((index + 0.5) * step) - 0.5, 0, count - 1);
        return ((int)at, (float)(at - (int)at));
    }

    /// <summary>A plane, or else a picture, whose rows a vector must not overrun.</summary>
    private readonly record struct Target(Plane<float>? Plane, Picture? Picture, int Width, int Height);

    private readonly struct Band(
        Plane<float> source, Target target, int* columns, float* shares, double stepY, float gain, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var blended = new Scratch<float>(source.Width + 1);
            using Scratch<float>? line = target.Plane is null ? new(target.Width) : null;
            float* row = blended.Pointer;
            int sourceWidth = source.Width;
            for (int y = top; y < bottom; y++)
            {
                (int before, float share) = Locate(y, stepY, source.Height);
                float* upper = source.Row(before), lower = source.Row(Math.Min(before + 1, source.Height - 1));
                for (nint x = 0; x < sourceWidth; x += L.Count<float>())
                {
                    L.Store(L.Multiply<float>(Blend<L, V>(L.Load(upper + x), L.Load(lower + x), L.Create(share)), L.Create(gain)), row + x);
                }

                row[sourceWidth] = row[sourceWidth - 1];
                Across<L, V>(row, columns, shares, line is null ? target.Plane!.Row(y) : line.Pointer, target.Width);
                line?.Span.CopyTo(target.Picture!.WritableRow<float>(y));
            }
        }

        // The columns of one target vector lie close together, so a permutation of each source vector that they span beats a gather.
        [MethodImpl(Jit.Kernel)]
        private static void Across<L, V>(float* row, int* columns, float* shares, float* target, int width)
            where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<float>();
            for (nint x = 0; x < width; x += n)
            {
                V left = default, right = default;
                for (int start = columns[x]; start <= columns[x + n - 1]; start += n)
                {
                    V indices = L.Subtract<int>(L.Load(columns + x), L.Create(start)), done = L.Less<int>(indices, default);
                    left = L.Select<int>(done, left, L.PickElements(L.Load(row + start), indices));
                    right = L.Select<int>(done, right, L.PickElements(L.Load(row + start + 1), indices));
                }

                L.Store(Blend<L, V>(left, right, L.Load(shares + x)), target + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Blend<L, V>(V a, V b, V share) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<float>(a, L.Multiply<float>(L.Subtract<float>(b, a), share));
    }
}
