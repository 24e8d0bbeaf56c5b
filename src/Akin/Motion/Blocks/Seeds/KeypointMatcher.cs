using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Matches features by their descriptors alone, at any distance.</summary>
internal static unsafe class KeypointMatcher
{
    /// <summary>
    /// Where each feature of the first frame went, or null unless the match is confident: the nearest descriptor is under 0.8 as far
    /// as the next, and no other feature is nearer to it.
    /// </summary>
    public static Displacement?[] Match(Keypoints first, Keypoints second, Work work)
    {
        var nearest = new (int Index, int Distance, int Next)[first.Count];
        work.Bands(first.Count, 64, (from, to) => Lanes.Run(new Nearest(first, second, nearest, from, to)));
        int[] claims = new int[second.Count + 1];
        Array.Fill(claims, int.MaxValue);
        foreach ((int index, int distance, _) in nearest)
        {
            claims[index] = Math.Min(claims[index], distance);
        }

        var vectors = new Displacement?[first.Count];
        for (int i = 0; i < vectors.Length; i++)
        {
            (int index, int distance, int next) = nearest[i];
            if (5L * distance < 4L * next && claims[index] == distance)
            {
                vectors[i] = new Displacement(second[index].X - first[i].X, second[index].Y - first[i].Y, distance);
            }
        }

        return vectors;
    }

    private readonly struct Nearest(Keypoints first, Keypoints second, (int Index, int Distance, int Next)[] nearest, int from, int to)
        : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int i = from; i < to; i++)
            {
                int index = 0, least = int.MaxValue, next = int.MaxValue;
                byte* ours = first.Descriptor(i), theirs = second.Descriptor(0);
                for (int j = 0, count = second.Count; j < count; j++, theirs += Keypoints.DescriptorBytes)
                {
                    V sums = default;
                    for (int at = 0; at < Keypoints.DescriptorBytes; at += L.Count<byte>())
                    {
                        sums = L.Add<long>(sums, L.SumAbsoluteDifferences(L.Load(ours + at), L.Load(theirs + at)));
                    }

                    int distance = (int)L.Sum<long>(sums);
                    if (distance < next)
                    {
                        (index, least, next) = distance < least ? (j, distance, least) : (index, least, distance);
                    }
                }

                nearest[i] = (index, least, next);
            }
        }
    }
}
