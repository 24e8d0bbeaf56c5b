using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Exact;

/// <summary>Vector scans of a cell's estimates.</summary>
internal static unsafe class RowScans
{
    /// <summary>The first position with the least value.</summary>
    public static (int X, int Y) Least(Plane<float> values) => Lanes.Run(new Lowest(values)).Result;

    /// <summary>
    /// Lists, in reading order, the positions whose value is over one limit and not over another, and returns their count.
    /// </summary>
    public static int Between(Plane<float> values, float above, float atMost, Scratch<(int X, int Y)> positions) =>
        Lanes.Run(new Collecting(values, above, atMost, positions.Pointer)).Count;

    private struct Lowest(Plane<float> values) : IKernel
    {
        public (int X, int Y) Result { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float least = float.PositiveInfinity;
            for (int y = 0, width = values.Width; y < values.Height; y++)
            {
                float* row = values.Row(y);
                for (int x = 0; x < width; x += L.Count<float>())
                {
                    for (ulong lower = L.MaskBits<float>(L.Less<float>(L.Load(row + x), L.Create(least))); lower != 0; lower &= lower - 1)
                    {
                        int at = x + BitOperations.TrailingZeroCount(lower);
                        (least, Result) = at < width && row[at] < least ? (row[at], (at, y)) : (least, Result);
                    }
                }
            }
        }
    }

    private struct Collecting(Plane<float> values, float above, float atMost, (int X, int Y)* positions) : IKernel
    {
        public int Count { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            V low = L.Create(above), high = L.Create(atMost);
            int count = 0;
            for (int y = 0, width = values.Width; y < values.Height; y++)
            {
                float* row = values.Row(y);
                for (int x = 0; x < width; x += L.Count<float>())
                {
                    V value = L.Load(row + x);
                    V between = L.And(L.Less<float>(low, value), L.LessOrEqual<float>(value, high));
                    for (ulong hits = L.MaskBits<float>(between); hits != 0; hits &= hits - 1)
                    {
                        int at = x + BitOperations.TrailingZeroCount(hits);
                        positions[count] = (at, y);
                        count += at < width ? 1 : 0;
                    }
                }
            }

            Count = count;
        }
    }
}
