using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Locating.Poses;

namespace Akin.Locating.Shapes;

/// <summary>
/// Steger's measure on doubled angles, with a position in each lane of 16 bits: the sum of the products of the taps' directions with
/// the scene's, over what the template itself would get. One multiply-add of byte pairs serves a tap. Where a glance at the first taps
/// falls below a cut, the result is -1.
/// </summary>
internal readonly unsafe struct AgreementKernel(
    ShapePattern.Tap[] taps, int glance, float cut, ushort* origin, nint stride, ScanBlock block) : IKernel
{
    [MethodImpl(Jit.Kernel)]
    public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
    {
        // Sums wrap around, so the field's bias is taken off in advance.
        int* table = stackalloc int[2 * taps.Length];
        (int Bias, float Worth) first = default, all = default;
        for (int i = 0; i < taps.Length; i++)
        {
            ShapePattern.Tap tap = taps[i];
            (table[2 * i], table[(2 * i) + 1]) = ((tap.Y * (int)stride) + tap.X, 0x10001 * ((byte)tap.Cos | ((byte)tap.Sin << 8)));
            all = (all.Bias - (DirectionField.Bias * (tap.Cos + tap.Sin)), all.Worth + tap.Worth);
            first = i < glance ? all : first;
        }

        V least = L.Create(glance == taps.Length ? short.MinValue : (short)Math.Clamp(cut * first.Worth, short.MinValue, short.MaxValue));
        V dismissed = L.Create((short)-all.Worth), perWorth = L.Create(1 / all.Worth);
        V* sums = stackalloc V[8], failed = sums + 4;
        for (int y = 0, n = L.Count<short>(); y < block.Height; y++)
        {
            for (int x = 0; x < block.Width; x += 4 * n)
            {
                ushort* at = origin + (y * stride) + x;
                sums[0] = sums[1] = sums[2] = sums[3] = L.Create((short)first.Bias);
                Add<L, V>(at, table, table + (2 * glance), sums);
                V allFailed = L.Create(-1);
                for (int i = 0; i < 4; i++)
                {
                    allFailed = L.And(allFailed, failed[i] = L.Less<short>(sums[i], least));
                    sums[i] = L.Add<short>(sums[i], L.Create((short)(all.Bias - first.Bias)));
                }

                if (L.MaskBits<byte>(L.Xor(allFailed, L.Create(-1))) != 0)
                {
                    Add<L, V>(at, table + (2 * glance), table + (2 * taps.Length), sums);
                }

                float* scores = block.Scores(y) + x;
                for (int i = 0; i < 4; i++, scores += n)
                {
                    V sum = L.Select<short>(failed[i], dismissed, sums[i]);
                    L.Store(L.Multiply<float>(L.Int32ToSingle(L.WidenLower<short>(sum)), perWorth), scores);
                    L.Store(L.Multiply<float>(L.Int32ToSingle(L.WidenUpper<short>(sum)), perWorth), scores + (n / 2));
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Add<L, V>(ushort* at, int* tap, int* end, V* sums) where L : struct, ILanes<V> where V : unmanaged
    {
        V a = sums[0], b = sums[1], c = sums[2], d = sums[3];
        for (; tap < end; tap += 2)
        {
            V* pixels = (V*)(at + tap[0]);
            V direction = L.Create(tap[1]);
            a = L.Add<short>(a, L.MultiplyAddBytePairs(L.Load(pixels), direction));
            b = L.Add<short>(b, L.MultiplyAddBytePairs(L.Load(pixels + 1), direction));
            c = L.Add<short>(c, L.MultiplyAddBytePairs(L.Load(pixels + 2), direction));
            d = L.Add<short>(d, L.MultiplyAddBytePairs(L.Load(pixels + 3), direction));
        }

        (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);
    }
}
