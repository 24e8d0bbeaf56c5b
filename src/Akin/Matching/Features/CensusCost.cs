using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// The cost of matching single pixels, one offset at a time, as graph cuts ask for it: the census bits that differ, plus twice the
/// difference of the gradients up to 8. The sum is capped at what unrelated pixels cost, so that a hidden pixel pulls toward no offset.
/// </summary>
internal sealed unsafe class CensusCost(CensusFeatures first, CensusFeatures second)
{
    public const byte Cap = 18;

    /// <summary>What a match outside the second picture costs: more than a fair match, and less than a wrong one.</summary>
    public const int Outside = 14;

    private const byte GradientLimit = 4;

    /// <summary>The cost of each pixel of row y against (x + dx, y + dy). It may overrun the span by a vector.</summary>
    public void Row(int y, int dx, int dy, Span<int> costs)
    {
        int width = costs.Length, start = Math.Clamp(-dx, 0, width), end = Math.Clamp(width - dx, start, width);
        if ((uint)(y + dy) >= (uint)first.Gray.Height)
        {
            end = start;
        }
        else
        {
            fixed (int* target = costs)
            {
                Lanes.Run(new RowKernel(first, second, y, dx, dy, start, end, target));
            }
        }

        costs[..start].Fill(Outside);
        costs[end..].Fill(Outside);
    }

    private readonly struct RowKernel(CensusFeatures first, CensusFeatures second, int y, int dx, int dy, int start, int end, int* target)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            byte* bytes = stackalloc byte[Lanes.MaxBytes];
            byte* a0 = first.Census[0].Row(y), a1 = first.Census[1].Row(y), a2 = first.Census[2].Row(y), slopeA = first.Gradient.Row(y);
            byte* b0 = Moved(second.Census[0]), b1 = Moved(second.Census[1]), b2 = Moved(second.Census[2]), slopeB = Moved(second.Gradient);
            for (nint x = start; x < end; x += L.Count<byte>())
            {
                V change = L.Min<byte>(L.Abs<sbyte>(L.Subtract<byte>(L.Load(slopeA + x), L.Load(slopeB + x))), L.Create(GradientLimit));
                V sum = L.Add<byte>(L.Add<byte>(change, change), DifferingBits<L, V>(a0 + x, b0 + x));
                sum = L.Add<byte>(sum, L.Add<byte>(DifferingBits<L, V>(a1 + x, b1 + x), DifferingBits<L, V>(a2 + x, b2 + x)));
                L.Store(L.Min<byte>(sum, L.Create(Cap)), bytes);
                for (nint i = 0; i < L.Count<byte>() && x + i < end; i += L.Count<int>())
                {
                    L.Store(L.LoadBytesAs32(bytes + i), target + x + i);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V DifferingBits<L, V>(byte* a, byte* b) where L : struct, ILanes<V> where V : unmanaged =>
            L.CountBitsInBytes(L.Xor(L.Load(a), L.Load(b)));

        [MethodImpl(Jit.Inline)]
        private byte* Moved(Plane<byte> plane) => plane.Row(y + dy) + dx;
    }
}
