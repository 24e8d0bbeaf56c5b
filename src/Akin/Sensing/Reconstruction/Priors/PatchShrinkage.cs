using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Transforms;

namespace Akin.Sensing;

/// <summary>The threshold of each patch, by its middle pixel.</summary>
/// <param name="Level">The threshold for a picture on its own.</param>
/// <param name="Averaged">How many other views are averaged in. The mean of n has 1 / sqrt(n) of the noise and threshold.</param>
internal readonly unsafe record struct PatchThreshold(float Level, Plane<float>? Averaged = null)
{
    [MethodImpl(Jit.Inline)]
    public V FourthPowerAt<L, V>(int x, int y) where L : struct, ILanes<V> where V : unmanaged
    {
        V fourth = L.Create(Level * Level * Level * Level);
        if (Averaged is null)
        {
            return fourth;
        }

        V views = L.Add<float>(L.Load(Averaged.Row(y) + x), L.Create(1f));
        return L.Divide<float>(fourth, L.Multiply<float>(views, views));
    }
}

/// <summary>
/// Takes the DCT of square patches at every column and every second row, shrinks the small coefficients, and averages the patches,
/// trusting the sparser ones more. The gain is c^4 / (c^4 + threshold^4), a hard threshold made smooth.
/// </summary>
/// <remarks>
/// Lanes are neighbouring patches. A strip of them walks down a band: each row is transformed across once, for all the patches that
/// cover it, and transformed back once, after they have all added to it.
/// </remarks>
internal readonly unsafe struct PatchShrinkage<TDct>(
    Plane<float> source, PatchThreshold threshold, int phase, Plane<float> target, float share, bool add, int top, int bottom) : IKernel
    where TDct : struct, IDct
{
    /// <summary>
    /// Sets the target to a share of the result, or adds that. The source has its edges extended, and is not the target.
    /// The phase, 0 or 1, picks the rows at which patches start.
    /// </summary>
    public static void Apply(
        Plane<float> source, PatchThreshold threshold, int phase, Plane<float> target, float share, bool add, Work work) =>
        work.Bands(source.Height, 48, (top, bottom) =>
            Lanes.Run(new PatchShrinkage<TDct>(source, threshold, phase, target, share, add, top, bottom)));

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        int n = TDct.Length, lanes = L.Count<float>(), width = source.Width, height = bottom - top;
        int first = top - n + 1, rows = height + (2 * (n - 1)), line = n * lanes;
        nint stride = Lanes.RoundUp(width + (2 * FloatPlanes.Border), FloatPlanes.Border) | FloatPlanes.Border;
        using Scratch<float> strip = new((2L * rows * line) + (rows * lanes)), band = new Scratch<float>(2L * height * stride).Clear();
        float* across = strip.Pointer, shrunk = across + (rows * line), weights = shrunk + (rows * line);
        float* sums = band.Pointer + FloatPlanes.Border, weightSums = sums + (height * stride);

        // Strips are aligned in the band's sums, and the first one starts early enough to cover column 0 with all its patches.
        for (int x = -Lanes.RoundUp(n - 1, lanes); x < width; x += lanes)
        {
            TransformRows<L, V>(source.Row(first) + x, source.Stride, rows, across);
            new Span<float>(shrunk, rows * (line + lanes)).Clear();
            for (int row = (first + phase) & 1; row + n <= rows; row += 2)
            {
                V knee = threshold.FourthPowerAt<L, V>(x + (n / 2), first + row + (n / 2));
                ShrinkPatches<L, V>(across + (row * line), knee, shrunk + (row * line), weights + (row * lanes));
            }

            RestoreRows<L, V>(shrunk + ((n - 1) * line), weights + ((n - 1) * lanes), height, sums + x, weightSums + x, stride);
        }

        for (int y = 0; y < height; y++)
        {
            float* output = target.Row(top + y);
            for (int x = 0; x < width; x += lanes)
            {
                V total = default;
                for (int i = 0; i < n; i++)
                {
                    total = L.Add<float>(total, L.Load(weightSums + (y * stride) + x - i));
                }

                V mean = L.Divide<float>(L.Load(sums + (y * stride) + x), total);
                L.Store(L.MultiplyAdd<float>(mean, L.Create(share), add ? L.Load(output + x) : default), output + x);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void TransformRows<L, V>(float* pixels, nint stride, int rows, float* across)
        where L : struct, ILanes<V> where V : unmanaged
    {
        for (int row = 0; row < rows; row++, pixels += stride, across += TDct.Length * L.Count<float>())
        {
            TDct.Forward<L, V>(pixels, 1, across, L.Count<float>());
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void ShrinkPatches<L, V>(float* across, V knee, float* shrunk, float* weights)
        where L : struct, ILanes<V> where V : unmanaged
    {
        float* patch = stackalloc float[65 * FloatPlanes.Border];
        patch = (float*)(((nint)patch + Lanes.MaxBytes - 1) & -Lanes.MaxBytes);
        nint lanes = L.Count<float>(), line = TDct.Length * L.Count<float>();
        for (nint column = 0; column < line; column += lanes)
        {
            TDct.Forward<L, V>(across + column, line, patch + column, line);
        }

        // The patch's mean, which comes first, is never shrunk.
        V kept = L.Create(1f);
        for (float* at = patch + lanes, end = patch + (TDct.Length * line); at < end; at += lanes)
        {
            V value = L.Load(at), square = L.Multiply<float>(value, value), fourth = L.Multiply<float>(square, square);
            V gain = L.Divide<float>(fourth, L.MultiplyAdd<float>(square, square, knee));
            L.Store(L.Multiply<float>(value, gain), at);
            kept = L.Add<float>(kept, gain);
        }

        V weight = L.Divide<float>(L.Create(1f), kept);
        for (nint column = 0; column < line; column += lanes)
        {
            TDct.AddInverse<L, V>(patch + column, line, weight, shrunk + column, line);
            L.Store(L.Add<float>(L.Load(weights + column), weight), weights + column);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static void RestoreRows<L, V>(float* shrunk, float* weights, int rows, float* sums, float* weightSums, nint stride)
        where L : struct, ILanes<V> where V : unmanaged
    {
        int lanes = L.Count<float>(), line = TDct.Length * L.Count<float>();
        float* pixels = stackalloc float[rows * line];
        new Span<float>(pixels, rows * line).Clear();
        for (int row = 0; row < rows; row++)
        {
            TDct.AddInverse<L, V>(shrunk + (row * line), lanes, L.Create(1f), pixels + (row * line), lanes);
            L.Store(L.Load(weights + (row * lanes)), weightSums + (row * stride));
        }

        // Rows innermost: a load that straddles the store just before it would stall.
        for (int i = 0; i < TDct.Length; i++)
        {
            for (float* from = pixels + (i * lanes), end = from + (rows * line), to = sums + i; from < end; from += line, to += stride)
            {
                L.Store(L.Add<float>(L.Load(to), L.Load(from)), to);
            }
        }
    }
}
