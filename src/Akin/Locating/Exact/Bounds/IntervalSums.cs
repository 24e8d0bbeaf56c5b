using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>Sums of a byte loss of the distance from each template sample to an interval of the scene.</summary>
internal static unsafe class IntervalSums
{
    /// <summary>What a sample's distance is measured to.</summary>
    public interface ITarget
    {
        static abstract V Distance<L, V>(V value, byte* low, byte* high) where L : struct, ILanes<V> where V : unmanaged;
    }

    private interface IForm
    {
        static abstract V Of<L, V>(V capped, V table, int shift) where L : struct, ILanes<V> where V : unmanaged;
    }

    /// <summary>
    /// Adds to 64 sums, whose intervals lie side by side, the terms of the first so many elements.
    /// It stops early where all that are alive are over the reach. A sum is exact while it is below 2^24.
    /// </summary>
    public static void OfLanes<TTarget>(
        in ByteLoss loss, (nint Low, nint High) corner, ByteElements elements, int count, ulong alive, float reach, float* sums)
        where TTarget : struct, ITarget
    {
        byte* low = (byte*)corner.Low, high = (byte*)corner.High;
        if (loss.HasStairs)
        {
            Lanes.Run(new SideBySide<TTarget, Tabulated>(loss, low, high, elements, count, alive, reach, sums));
        }
        else if (loss.Start > 0)
        {
            Lanes.Run(new SideBySide<TTarget, Ramp>(loss, low, high, elements, count, alive, reach, sums));
        }
        else
        {
            Lanes.Run(new SideBySide<TTarget, Plain>(loss, low, high, elements, count, alive, reach, sums));
        }
    }

    /// <summary>The sum for the window at one position, or a part of it that is already over the reach. The loss is no ramp.</summary>
    public static float OfWindow(
        in ByteLoss loss, IntervalPlanes planes, int x, int y, Plane<byte> template, TemplateMask mask, float reach) =>
        loss.HasStairs
            ? Lanes.Run(new AlongRows<Tabulated>(loss, planes, x, y, template, mask, reach)).Result
            : Lanes.Run(new AlongRows<Plain>(loss, planes, x, y, template, mask, reach)).Result;

    [MethodImpl(Jit.Inline)]
    private static V Outside<L, V>(V value, V low, V high) where L : struct, ILanes<V> where V : unmanaged =>
        L.Or(L.SubtractSaturate<byte>(low, value), L.SubtractSaturate<byte>(value, high));

    public readonly struct ToInterval : ITarget
    {
        [MethodImpl(Jit.Inline)]
        public static V Distance<L, V>(V value, byte* low, byte* high) where L : struct, ILanes<V> where V : unmanaged =>
            Outside<L, V>(value, L.Load(low), L.Load(high));
    }

    public readonly struct ToMiddle : ITarget
    {
        [MethodImpl(Jit.Inline)]
        public static V Distance<L, V>(V value, byte* low, byte* high) where L : struct, ILanes<V> where V : unmanaged
        {
            V least = L.Load(low), most = L.Load(high), middle = L.AverageBytes(least, most);
            return Outside<L, V>(value, L.AverageBytes(least, middle), L.AverageBytes(middle, most));
        }
    }

    /// <summary>For intervals of one value, which need one load.</summary>
    public readonly struct ToPoint : ITarget
    {
        [MethodImpl(Jit.Inline)]
        public static V Distance<L, V>(V value, byte* low, byte* high) where L : struct, ILanes<V> where V : unmanaged
        {
            V point = L.Load(low);
            return Outside<L, V>(value, point, point);
        }
    }

    private readonly struct Plain : IForm
    {
        [MethodImpl(Jit.Inline)]
        public static V Of<L, V>(V capped, V table, int shift) where L : struct, ILanes<V> where V : unmanaged => capped;
    }

    /// <summary>The start takes the table's place.</summary>
    private readonly struct Ramp : IForm
    {
        [MethodImpl(Jit.Inline)]
        public static V Of<L, V>(V capped, V table, int shift) where L : struct, ILanes<V> where V : unmanaged =>
            L.SubtractSaturate<byte>(capped, table);
    }

    private readonly struct Tabulated : IForm
    {
        [MethodImpl(Jit.Inline)]
        public static V Of<L, V>(V capped, V table, int shift) where L : struct, ILanes<V> where V : unmanaged =>
            Staircase.LookUp<L, V>(table, capped, shift);
    }

    private readonly struct SideBySide<TTarget, TForm>(
        ByteLoss loss, byte* low, byte* high, ByteElements elements, int count, ulong alive, float reach, float* sums) : IKernel
        where TTarget : struct, ITarget
        where TForm : struct, IForm
    {
        // 256 bytes sum within 16 bits.
        private const int Batch = 256;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V cap = L.Create(loss.Cap), table = typeof(TForm) == typeof(Ramp) ? L.Create(loss.Start) : L.RepeatBlock(loss.Stairs.Steps);
            int shift = loss.Stairs.Shift, n = L.Count<float>();

            // Small terms are added in their bytes, four at a time, before they are widened.
            bool fourFit = typeof(TForm) != typeof(Tabulated) && 4 * (loss.Cap - loss.Start) <= byte.MaxValue;
            for (int first = 0; first < TileRun.Length; first += L.Count<byte>())
            {
                byte* lows = low + first, highs = high + first;
                float* totals = sums + first;
                ulong open = (alive >> first) & (ulong.MaxValue >> (TileRun.Length - L.Count<byte>()));
                for (int done = 0; done < count && open != 0; done += Batch)
                {
                    // The sum of whole 16-bit words, less that of their high bytes, is the sum of their low bytes.
                    V words = default, odd = default;
                    (nint Offset, int Value)* element = elements.Start + done, end = element + Math.Min(Batch, count - done);
                    for (; fourFit && element + 3 < end; element += 4)
                    {
                        V terms = Terms<L, V>(element, lows, highs, cap, table, shift);
                        terms = L.Add<byte>(terms, Terms<L, V>(element + 1, lows, highs, cap, table, shift));
                        terms = L.Add<byte>(terms, Terms<L, V>(element + 2, lows, highs, cap, table, shift));
                        terms = L.Add<byte>(terms, Terms<L, V>(element + 3, lows, highs, cap, table, shift));
                        words = L.Add<ushort>(words, terms);
                        odd = L.Add<ushort>(odd, L.ShiftRight<ushort>(terms, 8));
                    }

                    for (; element < end; element++)
                    {
                        V terms = Terms<L, V>(element, lows, highs, cap, table, shift);
                        words = L.Add<ushort>(words, terms);
                        odd = L.Add<ushort>(odd, L.ShiftRight<ushort>(terms, 8));
                    }

                    V even = L.Subtract<ushort>(words, L.ShiftLeft<ushort>(odd, 8));
                    V lower = L.Or(L.WidenLower<ushort>(even), L.ShiftLeft<uint>(L.WidenLower<ushort>(odd), 16));
                    V upper = L.Or(L.WidenUpper<ushort>(even), L.ShiftLeft<uint>(L.WidenUpper<ushort>(odd), 16));
                    open &= Add<L, V>(L.WidenLower<ushort>(lower), totals) | (Add<L, V>(L.WidenUpper<ushort>(lower), totals + n) << n)
                        | (Add<L, V>(L.WidenLower<ushort>(upper), totals + (2 * n)) << (2 * n))
                        | (Add<L, V>(L.WidenUpper<ushort>(upper), totals + (3 * n)) << (3 * n));
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Terms<L, V>((nint Offset, int Value)* element, byte* lows, byte* highs, V cap, V table, int shift)
            where L : struct, ILanes<V> where V : unmanaged
        {
            nint offset = element->Offset;
            return TForm.Of<L, V>(
                L.Min<byte>(TTarget.Distance<L, V>(L.Create(element->Value), lows + offset, highs + offset), cap), table, shift);
        }

        /// <summary>Adds whole numbers to float totals, and says which are still within the reach.</summary>
        [MethodImpl(Jit.Inline)]
        private ulong Add<L, V>(V terms, float* totals) where L : struct, ILanes<V> where V : unmanaged
        {
            V total = L.Add<float>(L.Load(totals), L.Int32ToSingle(terms));
            L.Store(total, totals);
            return L.MaskBits<float>(L.LessOrEqual<float>(total, L.Create(reach)));
        }
    }

    private struct AlongRows<TForm>(
        ByteLoss loss, IntervalPlanes planes, int x, int y, Plane<byte> template, TemplateMask mask, float reach) : IKernel
        where TForm : struct, IForm
    {
        public float Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V cap = L.Create(loss.Cap), table = L.RepeatBlock(loss.Stairs.Steps), sum = default;
            int shift = loss.Stairs.Shift, height = mask.Bits.Height;
            nint width = template.Width, stride = template.Stride, sceneStride = planes.Low.Stride;
            for (int c = 0; c * height < template.Height; c++)
            {
                nint corner = planes.OffsetOf(c, x, y);
                byte* low = planes.Low.Origin + corner, high = planes.High.Origin + corner;
                byte* values = template.Row(c * height), bits = mask.Bits.Origin;
                for (int row = 1; row <= height; row++, low += sceneStride, high += sceneStride, values += stride, bits += stride)
                {
                    for (nint i = 0; i < width; i += L.Count<byte>())
                    {
                        V distance = ToInterval.Distance<L, V>(L.Load(values + i), low + i, high + i);
                        V capped = L.Min<byte>(distance, L.And(cap, L.Load(bits + i)));
                        sum = L.Add<long>(sum, L.SumAbsoluteDifferences(TForm.Of<L, V>(capped, table, shift), default));
                    }

                    if ((row & 15) == 0 && (Result = L.Sum<long>(sum)) > reach)
                    {
                        return;
                    }
                }
            }

            Result = L.Sum<long>(sum);
        }
    }
}
