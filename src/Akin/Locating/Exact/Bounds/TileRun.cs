using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Locating.Exact;

/// <summary>Sixty-four tiles side by side, from tile (X, Y). A set bit is a tile that may still hold a result.</summary>
internal unsafe record struct TileRun(int X, int Y, ulong Alive)
{
    public const int Length = 64;

    /// <summary>The most promising of the tiles that were last bounded. Lower is better.</summary>
    public (float Value, int X) Promise { get; private set; }

    /// <summary>Notes the best promise, if there are promises, and drops the tiles whose bound is over the reach.</summary>
    public void Update(float* bounds, float* promises, float reach) => this = Lanes.Run(new Updating(this, bounds, promises, reach)).Result;

    private struct Updating(TileRun run, float* bounds, float* promises, float reach) : IKernel
    {
        public readonly TileRun Result => run;

        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            float promise = float.PositiveInfinity;
            int promising = 0;
            ulong over = 0;
            for (int first = 0; first < Length; first += L.Count<float>())
            {
                // A bound that overflowed to NaN rules nothing out.
                over |= L.MaskBits<float>(L.Less<float>(L.Create(reach), L.Load(bounds + first))) << first;
                ulong better = promises is null ? 0 : L.MaskBits<float>(L.Less<float>(L.Load(promises + first), L.Create(promise)));
                for (better &= run.Alive >> first; better != 0;)
                {
                    promising = first + BitOperations.TrailingZeroCount(better);
                    promise = promises[promising];
                    better &= L.MaskBits<float>(L.Less<float>(L.Load(promises + first), L.Create(promise)));
                }
            }

            run = run with { Alive = run.Alive & ~over, Promise = (promise, run.X + promising) };
        }
    }
}
