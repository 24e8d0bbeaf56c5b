using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Labeling;

/// <summary>
/// 64 parallel paths, one in each lane, so that no step needs a minimum across lanes. Hirschmüller's recurrence, from pixel q to p:
/// L(p, k) = C(p, k) + min(L(q, k), L(q, k ± 1) + step, min L(q) + jump) - min L(q). Hence L is at most C + jump.
/// </summary>
internal sealed unsafe class Paths(int labels, Penalties penalties) : IDisposable
{
    private const int Cell = SemiGlobalProblem.Cell;

    // A cell of L for each label, then one that stands for no label, then their minimum.
    private readonly Scratch<byte> state = new((labels + 2L) * Cell);

    /// <summary>What a step does with the sums of its pixels.</summary>
    public interface ISums
    {
        static abstract void Update<L, V>(byte* sum, V cost, V excess) where L : struct, ILanes<V> where V : unmanaged;
    }

    /// <summary>All that the paths remember, to be copied out and back.</summary>
    public Span<byte> State => state.Span;

    public void Restart()
    {
        State.Clear();
        State.Slice(labels * Cell, Cell).Fill(byte.MaxValue);
    }

    /// <summary>Moves every path on to the pixel with these costs, across these edges.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Step<L, V, TSums>(byte* costs, byte* edges, byte* sums)
        where L : struct, ILanes<V> where V : unmanaged where TSums : struct, ISums
    {
        nint end = labels * Cell;
        for (nint lane = 0; lane < Cell; lane += L.Count<byte>())
        {
            byte* path = state.Pointer + lane, cost = costs + lane, sum = sums + lane;
            V edge = L.Load(edges + lane), floor = L.Load(path + end + Cell);
            V step = L.ShuffleBlocks(L.RepeatBlock(penalties.Step), edge);
            V jump = L.AddSaturate<byte>(floor, L.ShuffleBlocks(L.RepeatBlock(penalties.Jump), edge));
            V least = L.Create(byte.MaxValue), below = least, own = L.Load(path);
            for (nint k = 0; k < end; k += Cell)
            {
                V above = L.Load(path + k + Cell), c = L.Load(cost + k);
                V reached = L.Min<byte>(L.Min<byte>(own, jump), L.AddSaturate<byte>(L.Min<byte>(below, above), step));
                V excess = L.Subtract<byte>(reached, floor), total = L.Add<byte>(c, excess);
                L.Store(total, path + k);
                TSums.Update<L, V>(sum + k, c, excess);
                least = L.Min<byte>(least, total);
                below = own;
                own = above;
            }

            L.Store(least, path + end + Cell);
        }
    }

    public void Dispose() => state.Dispose();

    /// <summary>For pixels that a path only passes through.</summary>
    public readonly struct Pass : ISums
    {
        [MethodImpl(Jit.Inline)]
        public static void Update<L, V>(byte* sum, V cost, V excess) where L : struct, ILanes<V> where V : unmanaged
        {
        }
    }

    /// <summary>For the first path. The pixel's own cost counts three times: less blurs thin things, and more is noisier.</summary>
    public readonly struct Begin : ISums
    {
        [MethodImpl(Jit.Inline)]
        public static void Update<L, V>(byte* sum, V cost, V excess) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.AddSaturate<byte>(L.Add<byte>(cost, excess), L.Add<byte>(cost, cost)), sum);
    }

    /// <summary>For the other paths. Sums stop at 255, which only hopeless labels reach.</summary>
    public readonly struct Add : ISums
    {
        [MethodImpl(Jit.Inline)]
        public static void Update<L, V>(byte* sum, V cost, V excess) where L : struct, ILanes<V> where V : unmanaged =>
            L.Store(L.AddSaturate<byte>(L.Load(sum), excess), sum);
    }
}
