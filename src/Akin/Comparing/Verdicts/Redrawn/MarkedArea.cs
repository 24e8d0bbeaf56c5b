using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>The channels in which renderers are compared. LCD smoothing and JPEG leave this luma alone, and disturb the chroma.</summary>
internal enum Opponent
{
    Luma,
    OrangeBlue,
    GreenMagenta,
    Alpha,
}

/// <summary>One channel of both pictures.</summary>
internal sealed record ChannelPair(Plane<float> Expected, Plane<float> Actual) : IDisposable
{
    public ChannelPair Select(Func<Plane<float>, Plane<float>> filter) => new(filter(Expected), filter(Actual));

    public void Dispose()
    {
        Expected.Dispose();
        Actual.Dispose();
    }
}

/// <summary>
/// Some marked pixels with the pictures around them, in coordinates of its own. A mark is open until a rule upholds it.
/// </summary>
internal sealed unsafe class MarkedArea : IDisposable
{
    // As far as a rule looks from a mark. Areas start on multiples of 4, so their quarter-size pixels agree.
    private const int Margin = 20, Grid = 4;

    private readonly Box marked, place;
    private readonly Plane<uint> expected, actual;
    private readonly Plane<byte> open;

    public MarkedArea(PixelPair pair, Box marked, ChangeMap changes)
    {
        int left = Math.Max(0, marked.X - Margin) / Grid * Grid, top = Math.Max(0, marked.Y - Margin) / Grid * Grid;
        this.marked = marked;
        place = new Box(left, top, marked.Right + Margin - left, marked.Bottom + Margin - top).Intersect(pair.Bounds);
        (expected, actual) = (new(place.Width, place.Height), new(place.Width, place.Height));
        open = new Plane<byte>(place.Width, place.Height).Clear();
        for (int y = 0; y < place.Height; y++)
        {
            pair.Read(left, top + y, place.Width, expected.Row(y), actual.Row(y));
        }

        for (int y = marked.Y; y < marked.Bottom; y++)
        {
            Marks(changes, y).CopyTo(open.RowSpan(y - top)[(marked.X - left)..]);
        }
    }

    public Box Bounds => new(0, 0, place.Width, place.Height);

    public bool AlphaDiffers => Lanes.Run(new AlphaScan(expected, actual)).Differs;

    /// <summary>New planes with filled borders, wide enough for any drift.</summary>
    public ChannelPair Read(Opponent channel) => new(Read(expected, channel), Read(actual, channel));

    public bool HasOpenMarks(Box box)
    {
        box = box.Intersect(Bounds);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            if (open.RowSpan(y).Slice(box.X, box.Width).ContainsAnyExcept((byte)0))
            {
                return true;
            }
        }

        return false;
    }

    public void Uphold(Box box)
    {
        box = box.Intersect(Bounds);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            open.RowSpan(y).Slice(box.X, box.Width).Clear();
        }
    }

    /// <summary>Takes the marks that are still open out of the map.</summary>
    public void ExcuseTheRest(ChangeMap changes)
    {
        for (int y = marked.Y; y < marked.Bottom; y++)
        {
            Span<byte> marks = Marks(changes, y);
            byte* excused = open.Row(y - place.Y) + marked.X - place.X;
            for (int x = 0; x < marks.Length; x++)
            {
                marks[x] ^= excused[x];
            }
        }
    }

    public void Dispose()
    {
        expected.Dispose();
        actual.Dispose();
        open.Dispose();
    }

    private static Plane<float> Read(Plane<uint> pixels, Opponent channel)
    {
        (float red, float green, float blue, float alpha) = channel switch
        {
            Opponent.Luma => (0.299f, 0.587f, 0.114f, 0),
            Opponent.OrangeBlue => (0.5f, 0, -0.5f, 0),
            Opponent.GreenMagenta => (-0.5f, 1, -0.5f, 0),
            _ => (0f, 0f, 0f, 1f),
        };
        var plane = new Plane<float>(pixels.Width, pixels.Height, Drifts.Border);
        for (int y = 0; y < plane.Height; y++)
        {
            Floats.Store(new Mix(pixels.Row(y), red, green, blue, alpha), plane.Row(y), plane.Width);
        }

        plane.ExtendEdges();
        return plane;
    }

    private Span<byte> Marks(ChangeMap changes, int y) => changes.Row(y) is { IsEmpty: false } row ? row.Slice(marked.X, marked.Width) : [];

    private readonly struct Mix(uint* pixels, float red, float green, float blue, float alpha) : IFloatTerm
    {
        [MethodImpl(Jit.Inline)]
        public V At<L, V>(nint i) where L : struct, ILanes<V> where V : unmanaged
        {
            V pixel = L.Load(pixels + i), sum = L.Multiply<float>(Byte<L, V>(pixel), L.Create(red));
            sum = L.AddProduct(Byte<L, V>(L.ShiftRight<uint>(pixel, 8)), L.Create(green), sum);
            sum = L.AddProduct(Byte<L, V>(L.ShiftRight<uint>(pixel, 16)), L.Create(blue), sum);
            return L.AddProduct(L.Int32ToSingle(L.ShiftRight<uint>(pixel, 24)), L.Create(alpha), sum);
        }

        [MethodImpl(Jit.Inline)]
        private static V Byte<L, V>(V pixel) where L : struct, ILanes<V> where V : unmanaged =>
            L.Int32ToSingle(L.And(pixel, L.Create(255)));
    }

    private struct AlphaScan(Plane<uint> expected, Plane<uint> actual) : IKernel
    {
        public bool Differs { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V mismatch = default;
            for (int y = 0, width = expected.Width; y < expected.Height; y++)
            {
                uint* a = expected.Row(y), b = actual.Row(y);
                for (nint x = 0; x < width; x += L.Count<uint>())
                {
                    mismatch = L.Or(mismatch, L.And(L.Xor(L.Load(a + x), L.Load(b + x)), Floats.Before<L, V>(x, width)));
                }
            }

            Differs = L.MaskBits<int>(L.Less<int>(default, L.ShiftRight<uint>(mismatch, 24))) != 0;
        }
    }
}
