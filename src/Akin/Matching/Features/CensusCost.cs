using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Matching;

/// <summary>
/// The cost of matching single pixels, one offset at a time, as graph cuts ask for it: their <see cref="CensusDistance"/>,
/// capped at what unrelated pixels cost, so that a hidden pixel pulls toward no offset.
/// </summary>
internal sealed unsafe class CensusCost(CensusFeatures first, CensusFeatures second)
{
    public const byte Cap = 18;

    /// <summary>What a match outside the second picture costs: more than a fair match, and less than a wrong one.</summary>
    public const int Outside = 14;

    /// <summary>The cost of each pixel of row y against (x + dx, y + dy). It may overrun the span by a vector.</summary>
    public void Row(int y, int dx, int dy, Span<int> costs)
    {
        int width = costs.Length, start = Math.Clamp(-dx, 0, width), end = Math.Clamp(width - dx, start, width);
        if ((uint)(y + dy) >= (uint)first.Gradient.Height)
        {
            end = start;
        }
        else
        {
            fixed (int* target = costs)
            {
                Lanes.Run(new RowKernel(first.At(start, y), second.At(start + dx, y + dy), end - start, target + start));
            }
        }

        costs[..start].Fill(Outside);
        costs[end..].Fill(Outside);
    }

    private readonly struct RowKernel(CensusRow first, CensusRow second, int count, int* target) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            byte* bytes = stackalloc byte[Lanes.MaxBytes];
            for (nint x = 0; x < count; x += L.Count<byte>())
            {
                L.Store(L.Min<byte>(CensusDistance.Between<L, V>(first.Load<L, V>(x), second.Load<L, V>(x)), L.Create(Cap)), bytes);
                for (nint i = 0; i < L.Count<byte>() && x + i < count; i += L.Count<int>())
                {
                    L.Store(L.LoadBytesAs32(bytes + i), target + x + i);
                }
            }
        }
    }
}
