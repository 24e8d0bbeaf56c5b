using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Shapes;

/// <summary>
/// The direction of the edges near each pixel, as the cosine and the sine of twice their angle, a byte each. Doubling makes an edge and
/// its reverse alike, and the product with any one direction 0 on average, so clutter earns nothing. The vector is the structure
/// tensor's over the energy nearby: its length is 1 on a clear edge of any contrast, and falls off over two pixels to either side.
/// </summary>
internal static unsafe class DirectionField
{
    /// <summary>A part of the vector is stored as <see cref="Bias"/> plus this times its value.</summary>
    public const int Unit = 20, Bias = 32;

    /// <summary>No direction.</summary>
    public const ushort None = (Bias << 8) | Bias;

    private const int TileWidth = 256, TileHeight = 48;

    /// <summary>The field of a level. Edges that rise by no more than a faint step for each pixel fade out.</summary>
    public static Plane<ushort> Of(ScaleSpace picture, int level, float faint, Work work)
    {
        picture.Prepare(level, work);
        Box all = picture.BoundsOf(level);
        var field = new Plane<ushort>(all.Width, all.Height);
        int across = ((all.Width - 1) / TileWidth) + 1, down = ((all.Height - 1) / TileHeight) + 1;
        work.For(across * down, i => Fill(
            picture, level, new Box(i % across * TileWidth, i / across * TileHeight, TileWidth, TileHeight).Intersect(all), faint, field));
        return field;
    }

    /// <summary>The product of a pixel of the field with the doubled direction of a unit normal.</summary>
    public static float Agreement(ushort pixel, float x, float y) =>
        ((((pixel & 255) - Bias) * ((x * x) - (y * y))) + (((pixel >> 8) - Bias) * 2 * x * y)) / Unit;

    /// <summary>Keeps a channel's slope, and its square, in the lanes where it is the strongest so far.</summary>
    [MethodImpl(Jit.Inline)]
    public static void KeepStronger<L, V>(V across, V down, ref V x, ref V y, ref V square) where L : struct, ILanes<V> where V : unmanaged
    {
        V own = L.AddProduct(across, across, L.Multiply<float>(down, down)), isStronger = L.Less<float>(square, own);
        (x, y, square) = (L.Select<float>(isStronger, across, x), L.Select<float>(isStronger, down, y), L.Max<float>(square, own));
    }

    private static void Fill(ScaleSpace picture, int level, Box tile, float faint, Plane<ushort> field)
    {
        // The slopes, their blur and the greatest energy nearby each need one more pixel all round.
        int width = Lanes.RoundUp(tile.Width, 2 * Floats.Group) + 2, height = tile.Height + 2, rows = height + 4;
        using var pixels = new Plane<float>(width + 4 + (2 * Floats.Group), rows * picture.Channels);
        for (int c = 0; c < picture.Channels; c++)
        {
            float[] axis = new float[picture.Channels];
            axis[c] = 1;
            for (int y = 0; y < rows; y++)
            {
                var row = new Box(tile.X - 3, tile.Y - 3 + y, width + 4 + Floats.Group, 1);
                picture.Project(level, row, axis, 0, pixels.Row((c * rows) + y));
            }
        }

        using Plane<float> cos = new(width, height, 1), sin = new(width, height, 1), energy = new(width, height, 1);
        RowKernels.Run(new Tensor(pixels, picture.Channels, cos, sin, energy), -1, height + 1);
        using Plane<float> meanCos = Smooth(cos), meanSin = Smooth(sin), meanEnergy = Smooth(energy);
        RowKernels.Run(new Normalizing(meanCos, meanSin, meanEnergy, faint * faint, tile, field), 0, tile.Height);

        static Plane<float> Smooth(Plane<float> plane) => Blur.Binomial.Apply(plane, Work.OneThread);
    }

    private readonly struct Tensor(Plane<float> pixels, int channels, Plane<float> cos, Plane<float> sin, Plane<float> energy) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            nint stride = pixels.Stride, apart = stride * (pixels.Height / channels);
            float* first = pixels.Row(y + 2) + 2, cosines = cos.Row(y), sines = sin.Row(y), energies = energy.Row(y);
            for (nint x = -1, end = cos.Width; x <= end; x += L.Count<float>())
            {
                V across = default, down = default, square = default;
                for (float* at = first + x, last = at + (channels * apart); at < last; at += apart)
                {
                    V slopeX = Gradients.Sobel<L, V, float>(at, 1, stride), slopeY = Gradients.Sobel<L, V, float>(at, stride, 1);
                    KeepStronger<L, V>(slopeX, slopeY, ref across, ref down, ref square);
                }

                L.Store(L.Multiply<float>(L.Add<float>(across, down), L.Subtract<float>(across, down)), cosines + x);
                L.Store(L.Multiply<float>(L.Add<float>(across, across), down), sines + x);
                L.Store(square, energies + x);
            }
        }
    }

    private readonly struct Normalizing(Plane<float> cos, Plane<float> sin, Plane<float> energy, float floor, Box tile, Plane<ushort> field)
        : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            float* cosines = cos.Row(y + 1) + 1, sines = sin.Row(y + 1) + 1, energies = energy.Row(y + 1) + 1;
            ushort* target = field.Row(tile.Y + y) + tile.X;
            for (nint x = 0, n = L.Count<float>(), stride = energy.Stride; x < tile.Width; x += 2 * n)
            {
                V first = Pack<L, V>(cosines + x, sines + x, energies + x, stride);
                L.Store(L.NarrowToUInt16(first, Pack<L, V>(cosines + x + n, sines + x + n, energies + x + n, stride)), target + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private V Pack<L, V>(float* cosine, float* sine, float* own, nint stride) where L : struct, ILanes<V> where V : unmanaged
        {
            V around = L.Max<float>(Extremes.GreatestOfThree<L, V>(own - stride), Extremes.GreatestOfThree<L, V>(own + stride));
            V both = L.Add<float>(L.Max<float>(around, Extremes.GreatestOfThree<L, V>(own)), L.Load(own));
            V gain = L.Divide<float>(L.Create(2f * Unit), L.Add<float>(both, L.Create((2 * floor) + 1e-30f))), bias = L.Create(Bias + 0.5f);
            V low = L.TruncateToInt32(L.AddProduct(L.Load(cosine), gain, bias));
            return L.Or(low, L.ShiftLeft<int>(L.TruncateToInt32(L.AddProduct(L.Load(sine), gain, bias)), 8));
        }
    }
}
