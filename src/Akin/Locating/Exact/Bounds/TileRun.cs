using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Exact;

/// <summary>Sixty-four tiles side by side, from tile (X, Y). A set bit is a tile that may still hold a result.</summary>
internal unsafe record struct TileRun(int X, int Y, ulong Alive)
{
    public const int Length = 64;

    /// <summary>The most promising of the tiles that were last bounded. Lower is better.</summary>
    public (float Value, int X) Promise { get; private set; }

    /// <summary>No tile that was last bounded has a lower bound than this.</summary>
    public float LeastBound { get; private set; }

    /// <summary>Notes the best promise and the least bound, and drops the tiles whose bound is over the reach.</summary>
    public void Update(float* bounds, float* promises, float reach) => Lanes.Run(new Updating(ref this, bounds, promises, reach));

    /// <summary>Drops the tiles whose bound is over a lower reach.</summary>
    public void Tighten(float* bounds, float reach) =>
        Alive &= LeastBound > reach ? 0 : ~Lanes.Run(new Comparing(bounds, reach)).Over;

    /// <summary>A bound that overflowed to NaN rules nothing out.</summary>
    [MethodImpl(Jit.Inline)]
    private static ulong AreOver<L, V>(V bounds, float reach) where L : struct, ILanes<V> where V : unmanaged =>
        L.MaskBits<float>(L.Less<float>(L.Create(reach), bounds));

    private struct Comparing(float* bounds, float reach) : IKernel
    {
        public ulong Over { get; private set; }

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            for (int first = 0; first < Length; first += L.Count<float>())
            {
                Over |= AreOver<L, V>(L.Load(bounds + first), reach) << first;
            }
        }
    }

    /// <summary>It has no branch on the values, since those of a picture cannot be predicted.</summary>
    private readonly ref struct Updating(ref TileRun run, float* bounds, float* promises, float reach) : IKernel
    {
        private readonly ref TileRun run = ref run;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // Floats from 0 up order as integers do. A promise carries its tile's number in place of its last six bits.
            V none = L.Create(float.PositiveInfinity), leastBound = none, best = none, numbers = L.Indices<int>();
            V bits = L.LoadUInt16As32((ushort*)Unsafe.AsPointer(in LaneBits[0]));
            ulong over = 0, alive = run.Alive;
            for (int first = 0; first < Length; first += L.Count<float>())
            {
                V bound = L.Load(bounds + first), promise = L.Load(promises + first);
                V dead = L.ShiftRight<uint>(L.Equal<int>(L.And(L.Create((int)(alive >> first)), bits), default), 1);
                over |= AreOver<L, V>(bound, reach) << first;
                leastBound = L.Min<int>(leastBound, L.Or(L.And(bound, L.Less<float>(default, bound)), dead));
                promise = L.AndNot(L.AndNot(promise, L.LessOrEqual<float>(promise, default)), L.Create(int.MinValue + Length - 1));
                best = L.Min<int>(best, L.Or(L.Or(promise, numbers), dead));
                numbers = L.Add<int>(numbers, L.Create(L.Count<float>()));
            }

            int key = L.LeastInt32(best);
            run.Promise = (BitConverter.Int32BitsToSingle(key & -Length), run.X + (key & (Length - 1)));
            run.LeastBound = BitConverter.Int32BitsToSingle(L.LeastInt32(leastBound));
            run.Alive = alive & ~over;
        }

        private static ReadOnlySpan<ushort> LaneBits => [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
    }
}
