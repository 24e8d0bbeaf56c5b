using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Matković's comparison of average colours, made dense: every 2 x 2 window of luma and alpha, and every 4 x 4 window of red, green
/// and blue. A window changed if
/// <code>|A - B| - (slope of A towards B + slope of B towards A) / 4 - contrast / 8 > tolerance</code>
/// A and B are its averages. A slope is the furthest that the average gets when the window takes one step, so the second term is
/// what half a pixel's shift explains (the interval distance of Birchfield and Tomasi). The contrast is the range of the 6 x 6 pixels
/// around it in both pictures, and covers the ways in which rasterisers weigh an edge. In flat areas both terms vanish.
/// </summary>
/// <remarks>
/// All is in bytes, so every instruction set agrees. The tile and its halo are one flat run in which a row is a fixed offset.
/// What wraps around the end of a row stays within the halo.
/// </remarks>
internal readonly unsafe struct TileJudge(
    PixelPair pair, FrameEdges frame, Box tile, byte tolerance, Scratch<byte> memory, ChangeMap changes)
    : IKernel
{
    public const int MaxWidth = 240, MaxHeight = 64, MemoryBytes = (int)Slot.Count * SlotBytes;

    // A pixel's windows start up to 2 before it, and their slopes and contrast reach 2 further; likewise after it.
    private const int Halo = 4, MaxStride = 256;

    // Spare rows keep each slot's overruns to itself, and the odd vector keeps the slots in different cache sets.
    private const int SlotBytes = (MaxStride * (MaxHeight + (2 * Halo) + 2)) + Lanes.MaxBytes;

    /// <summary>The planes of a tile. Each of the first seven is followed by its twin from the actual picture.</summary>
    private enum Slot
    {
        Red = 0,
        Green = 2,
        Blue = 4,
        Luma = 6,
        Alpha = 8,
        Means2 = 10,
        Means4 = 12,
        Least = 14,
        Greatest,
        Unequal,
        Excess2,
        Excess4,
        Count,
    }

    private nint Stride => Lanes.RoundUp(tile.Width + (2 * Halo), Lanes.MaxBytes);

    private nint Length => Stride * (tile.Height + (2 * Halo));

    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        bool alphaDiffers = Load<L, V>();
        new Span<byte>(At(Slot.Excess2), 2 * SlotBytes).Clear();
        bool changed = false;
        for (Slot channel = Slot.Red; channel <= (alphaDiffers ? Slot.Alpha : Slot.Luma); channel += 2)
        {
            bool wide = channel < Slot.Luma;
            bool suspect = Average<L, V>(At(channel), At(Slot.Means2), 0, Length - Stride, 0, 1);
            suspect = suspect && (!wide || Average<L, V>(At(Slot.Means2), At(Slot.Means4), Stride, Length - (2 * Stride), -1, 1));
            changed |= suspect && Judge<L, V>(At(channel), At(wide ? Slot.Means4 : Slot.Means2), At(wide ? Slot.Excess4 : Slot.Excess2));
        }

        if (changed)
        {
            Spread<L, V>();
        }
    }

    [MethodImpl(Jit.Inline)]
    private byte* At(Slot slot) => memory.Pointer + ((int)slot * SlotBytes);

    /// <summary>Splits the pixels into planes, and says whether their alpha differs anywhere.</summary>
    [MethodImpl(Jit.Kernel)]
    private bool Load<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        uint* expected = stackalloc uint[2 * MaxStride], actual = expected + MaxStride;
        int width = tile.Width + (2 * Halo), stride = (int)Stride;
        new Span<uint>(expected, 2 * MaxStride).Clear();
        V alphas = default;
        byte* row = memory.Pointer;
        for (int y = tile.Y - Halo; y < tile.Bottom + Halo; y++, row += stride)
        {
            SeenPixels.Prefetch(pair.Expected, tile.X, y + 4, tile.Width);
            SeenPixels.Prefetch(pair.Actual, tile.X, y + 4, tile.Width);
            pair.Read(tile.X - Halo, y, width, expected, actual);
            frame.Excuse(tile.X - Halo, y, width, expected, actual);
            for (int x = 0; x < stride; x += L.Count<byte>())
            {
                byte* at = row + x;
                Split<L, V>(expected + x, at);
                Split<L, V>(actual + x, at + SlotBytes);
                V alpha = Mismatch<L, V>(at, Slot.Alpha);
                V color = L.Or(L.Or(Mismatch<L, V>(at, Slot.Red), Mismatch<L, V>(at, Slot.Green)), Mismatch<L, V>(at, Slot.Blue));
                L.Store(L.Or(color, alpha), at + ((int)Slot.Unequal * SlotBytes));
                alphas = L.Or(alphas, alpha);
            }
        }

        return Exceeds<L, V>(alphas, default);
    }

    /// <summary>
    /// Averages the four samples whose rows and columns are <c>before</c> and <c>after</c> away, in both pictures, and says whether
    /// any two averages differ by more than the tolerance. If none do, averages of these averages do not either.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private bool Average<L, V>(byte* source, byte* means, nint start, nint end, nint before, nint after)
        where L : struct, ILanes<V> where V : unmanaged
    {
        nint across = after - before, down = across * Stride;
        source += before * (Stride + 1);
        V widest = default;
        for (nint i = start; i < end; i += L.Count<byte>())
        {
            V a = Mean<L, V>(source + i, across, down), b = Mean<L, V>(source + SlotBytes + i, across, down);
            L.Store(a, means + i);
            L.Store(b, means + SlotBytes + i);
            widest = L.Max<byte>(widest, L.ByteDistances(a, b));
        }

        return Exceeds<L, V>(widest, L.Create(tolerance));
    }

    /// <summary>Raises each window's excess to the left side of the rule, and says whether any passed the tolerance.</summary>
    [MethodImpl(Jit.Kernel)]
    private bool Judge<L, V>(byte* samples, byte* means, byte* excess) where L : struct, ILanes<V> where V : unmanaged
    {
        nint stride = Stride, end = Length - (3 * stride);
        byte* least = At(Slot.Least), greatest = At(Slot.Greatest);
        RangesAlongRows<L, V>(samples, least, greatest);
        V limit = L.Create(tolerance), widest = default;
        for (nint i = 2 * stride; i < end; i += L.Count<byte>())
        {
            V a = L.Load(means + i), b = L.Load(means + SlotBytes + i), distance = L.ByteDistances(a, b);
            if (!Exceeds<L, V>(distance, limit))
            {
                continue;
            }

            V low = L.Load(least + i + (3 * stride)), high = L.Load(greatest + i + (3 * stride));
            for (nint j = i - (2 * stride); j < i + (3 * stride); j += stride)
            {
                (low, high) = (L.Min<byte>(low, L.Load(least + j)), L.Max<byte>(high, L.Load(greatest + j)));
            }

            distance = L.SubtractSaturate<byte>(distance, Half<L, V>(Half<L, V>(Half<L, V>(L.Subtract<byte>(high, low)))));
            if (!Exceeds<L, V>(distance, limit))
            {
                continue;
            }

            // Complementing both where A is the darker leaves one case: A falls towards B, and B rises towards A.
            V flip = L.Less<byte>(a, b), slopeA = Fall<L, V>(means + i, stride, flip);
            V slopeB = Fall<L, V>(means + SlotBytes + i, stride, L.Xor(flip, L.Create(byte.MaxValue)));
            distance = L.SubtractSaturate<byte>(distance, Half<L, V>(L.AverageBytes(slopeA, slopeB)));
            L.Store(L.Max<byte>(L.Load(excess + i), distance), excess + i);
            widest = L.Max<byte>(widest, distance);
        }

        return Exceeds<L, V>(widest, limit);
    }

    [MethodImpl(Jit.Kernel)]
    private void RangesAlongRows<L, V>(byte* samples, byte* least, byte* greatest) where L : struct, ILanes<V> where V : unmanaged
    {
        for (nint i = 0, length = Length; i < length; i += L.Count<byte>())
        {
            V low = L.Create(byte.MaxValue), high = default;
            for (nint j = -2; j <= 3; j++)
            {
                V a = L.Load(samples + i + j), b = L.Load(samples + SlotBytes + i + j);
                (low, high) = (L.Min<byte>(low, L.Min<byte>(a, b)), L.Max<byte>(high, L.Max<byte>(a, b)));
            }

            L.Store(low, least + i);
            L.Store(high, greatest + i);
        }
    }

    /// <summary>Gives each unequal pixel the greatest excess of the windows that cover it.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Spread<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        nint stride = Stride, end = Length - (Halo * stride);
        byte* excess = At(Slot.Excess2), wide = At(Slot.Excess4), unequal = At(Slot.Unequal), result = At(Slot.Least);

        // A 4 x 4 window is four 2 x 2 windows.
        for (nint i = (Halo - 1) * stride; i < end; i += L.Count<byte>())
        {
            L.Store(L.Max<byte>(L.Load(excess + i), Greatest<L, V>(wide + i - stride - 1, 2, 2 * stride)), excess + i);
        }

        V limit = L.Create(tolerance);
        for (nint i = Halo * stride; i < end; i += L.Count<byte>())
        {
            V strength = L.AndNot(Greatest<L, V>(excess + i - stride - 1, 1, stride), L.Equal<byte>(L.Load(unequal + i), default));
            L.Store(L.And(strength, L.Less<byte>(limit, strength)), result + i);
        }

        changes.Open(tile.Y, tile.Bottom);
        for (int y = 0; y < tile.Height; y++)
        {
            new Span<byte>(result + ((y + Halo) * stride) + Halo, tile.Width).CopyTo(changes.Row(tile.Y + y)[tile.X..]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Split<L, V>(uint* pixels, byte* at) where L : struct, ILanes<V> where V : unmanaged
    {
        int n = L.Count<uint>();
        V p0 = L.Load(pixels), p1 = L.Load(pixels + n), p2 = L.Load(pixels + (2 * n)), p3 = L.Load(pixels + (3 * n));
        V word = L.Create(0xFFFF), low = L.Create((ushort)255);
        V first = L.NarrowToUInt16(L.And(p0, word), L.And(p1, word)), second = L.NarrowToUInt16(L.And(p2, word), L.And(p3, word));
        V red = L.NarrowToBytes(L.And(first, low), L.And(second, low));
        V green = L.NarrowToBytes(L.ShiftRight<ushort>(first, 8), L.ShiftRight<ushort>(second, 8));
        first = L.NarrowToUInt16(L.ShiftRight<uint>(p0, 16), L.ShiftRight<uint>(p1, 16));
        second = L.NarrowToUInt16(L.ShiftRight<uint>(p2, 16), L.ShiftRight<uint>(p3, 16));
        V blue = L.NarrowToBytes(L.And(first, low), L.And(second, low));
        L.Store(red, at + ((int)Slot.Red * SlotBytes));
        L.Store(green, at + ((int)Slot.Green * SlotBytes));
        L.Store(blue, at + ((int)Slot.Blue * SlotBytes));
        L.Store(L.AverageBytes(L.AverageBytes(red, blue), green), at + ((int)Slot.Luma * SlotBytes));
        L.Store(L.NarrowToBytes(L.ShiftRight<ushort>(first, 8), L.ShiftRight<ushort>(second, 8)), at + ((int)Slot.Alpha * SlotBytes));
    }

    /// <summary>How far the least of the 3 x 3 neighbours lies below the middle one, or the greatest above it where flipped.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Fall<L, V>(byte* at, nint stride, V flip) where L : struct, ILanes<V> where V : unmanaged
    {
        V middle = L.Xor(L.Load(at), flip), least = middle;
        for (byte* row = at - stride; row <= at + stride; row += stride)
        {
            V sides = L.Min<byte>(L.Xor(L.Load(row - 1), flip), L.Xor(L.Load(row + 1), flip));
            least = L.Min<byte>(least, L.Min<byte>(sides, L.Xor(L.Load(row), flip)));
        }

        return L.Subtract<byte>(middle, least);
    }

    [MethodImpl(Jit.Inline)]
    private static V Mean<L, V>(byte* at, nint across, nint down) where L : struct, ILanes<V> where V : unmanaged =>
        L.AverageBytes(L.AverageBytes(L.Load(at), L.Load(at + across)), L.AverageBytes(L.Load(at + down), L.Load(at + down + across)));

    [MethodImpl(Jit.Inline)]
    private static V Greatest<L, V>(byte* at, nint across, nint down) where L : struct, ILanes<V> where V : unmanaged =>
        L.Max<byte>(L.Max<byte>(L.Load(at), L.Load(at + across)), L.Max<byte>(L.Load(at + down), L.Load(at + down + across)));

    [MethodImpl(Jit.Inline)]
    private static V Mismatch<L, V>(byte* at, Slot slot) where L : struct, ILanes<V> where V : unmanaged =>
        L.Xor(L.Load(at + ((int)slot * SlotBytes)), L.Load(at + (((int)slot + 1) * SlotBytes)));

    /// <summary>Rounds up.</summary>
    [MethodImpl(Jit.Inline)]
    private static V Half<L, V>(V a) where L : struct, ILanes<V> where V : unmanaged => L.AverageBytes(a, default);

    [MethodImpl(Jit.Inline)]
    private static bool Exceeds<L, V>(V a, V limit) where L : struct, ILanes<V> where V : unmanaged =>
        L.MaskBits<byte>(L.Less<byte>(limit, a)) != 0;
}
