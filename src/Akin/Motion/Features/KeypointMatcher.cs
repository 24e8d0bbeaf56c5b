using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Motion;

/// <summary>Matches features by their descriptors alone, at any distance.</summary>
internal static unsafe class KeypointMatcher
{
    private const int IndexBits = 10;

    /// <summary>
    /// For each feature of the first frame, its match among those of the second, or -1 unless that is confident: the nearest descriptor
    /// is under 0.8 as far as the next, and no other feature is nearer to it. A zoom of 1 or -1 expects things to grow or shrink by √2.
    /// </summary>
    public static int[] Match(Keypoints first, Keypoints second, int zoom, Work work)
    {
        var nearest = new (int Index, int Distance, int Next)[first.Count];
        var search = new Nearest(first.Descriptors(zoom < 0), second.Descriptors(zoom > 0), second.Count, nearest);
        work.Bands(second.Count < 2 ? 0 : first.Count, 64, (from, to) => RowKernels.Run(search, from, to));
        int[] claims = new int[second.Count + 1];
        Array.Fill(claims, int.MaxValue);
        foreach ((int index, int distance, _) in nearest)
        {
            claims[index] = Math.Min(claims[index], distance);
        }

        return Array.ConvertAll(nearest, one => 5 * one.Distance < 4 * one.Next && claims[one.Index] == one.Distance ? one.Index : -1);
    }

    /// <summary>Each 64-bit element is a candidate of its own, and keeps its two least distances, each above its index.</summary>
    private readonly struct Nearest(ulong* ours, ulong* theirs, int count, (int Index, int Distance, int Next)[] nearest) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            const int Step = Keypoints.Group;
            ulong* own = Keypoints.FirstWord(ours, y);
            V w0 = L.Create(own[0]), w1 = L.Create(own[Step]), w2 = L.Create(own[2 * Step]), w3 = L.Create(own[3 * Step]);
            V w4 = L.Create(own[4 * Step]), w5 = L.Create(own[5 * Step]), w6 = L.Create(own[6 * Step]), w7 = L.Create(own[7 * Step]);
            V least = L.Create(int.MaxValue), next = least, indices = L.Indices<long>(), last = L.Create((long)count - 1);
            for (int j = 0; j < count; j += L.Count<long>(), indices = L.Add<int>(indices, L.Create((long)L.Count<long>())))
            {
                ulong* other = Keypoints.FirstWord(theirs, j);
                V sum = L.Add<int>(
                    L.Add<int>(Two<L, V>(w0, w1, other), Two<L, V>(w2, w3, other + (2 * Step))),
                    L.Add<int>(Two<L, V>(w4, w5, other + (4 * Step)), Two<L, V>(w6, w7, other + (6 * Step))));
                V key = L.Or(L.Or(L.ShiftLeft<int>(sum, IndexBits), indices), L.ShiftRight<uint>(L.Less<int>(last, indices), 1));
                next = L.Min<int>(next, L.Max<int>(least, key));
                least = L.Min<int>(least, key);
            }

            V upperHalves = L.Create((long)int.MaxValue << 32);
            int best = L.LeastInt32(L.Or(least, upperHalves));
            int second = L.LeastInt32(L.Or(L.Select<int>(L.Equal<int>(least, L.Create(best)), next, least), upperHalves));
            nearest[y] = (best & ((1 << IndexBits) - 1), best >> IndexBits, second >> IndexBits);
        }

        [MethodImpl(Jit.Inline)]
        private static V Two<L, V>(V first, V second, ulong* other) where L : struct, ILanes<V> where V : unmanaged =>
            L.Add<int>(L.SumAbsoluteDifferences(first, L.Load(other)), L.SumAbsoluteDifferences(second, L.Load(other + Keypoints.Group)));
    }
}
