using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>The similarity of a pattern where the scene's edge cuts off some of its taps.</summary>
internal interface ICutScore
{
    /// <summary>For a vector of positions from (x, y) on, given what the kernel for whole patterns found there.</summary>
    V At<L, V>(int x, int y, V uncut) where L : struct, ILanes<V> where V : unmanaged;
}

/// <summary>Positions to be scored, those of the level at which the pattern is whole, and where the scores go.</summary>
internal readonly unsafe struct ScanBlock(Box positions, Box whole, float* scores, nint stride)
{
    public Box Positions => positions;

    public int Width => positions.Width;

    public int Height => positions.Height;

    public bool IsWhole => whole.Contains(positions);

    private Box Whole => whole;

    /// <summary>All bits set in the lanes whose column, counted from x, is one of a box's.</summary>
    [MethodImpl(Jit.Inline)]
    public static V InColumns<L, V>(int x, Box box) where L : struct, ILanes<V> where V : unmanaged =>
        Floats.Between<L, V>(Floats.Indices<L, V>(x), box.X, box.Right - 1);

    public float* Scores(int y) => scores + (y * stride);

    public void RescoreCut<TScore>(TScore score)
        where TScore : struct, ICutScore
    {
        if (!IsWhole)
        {
            Lanes.Run(new Rim<TScore>(this, score));
        }
    }

    private struct Rim<TScore>(ScanBlock block, TScore score) : IKernel
        where TScore : struct, ICutScore
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            (Box all, Box whole) = (block.Positions, block.Whole);
            for (int y = all.Y; y < all.Bottom; y++)
            {
                bool isWholeRow = y >= whole.Y && y < whole.Bottom;
                for (int x = all.X; x < all.Right; x += L.Count<float>())
                {
                    if (!isWholeRow || x < whole.X || x + L.Count<float>() > whole.Right)
                    {
                        float* at = block.Scores(y - all.Y) + (x - all.X);
                        V isWhole = isWholeRow ? InColumns<L, V>(x, whole) : default;
                        L.Store(L.Select<float>(isWhole, L.Load(at), score.At<L, V>(x, y, L.Load(at))), at);
                    }
                }
            }
        }
    }
}
