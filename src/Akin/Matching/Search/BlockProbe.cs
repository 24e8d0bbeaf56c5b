using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Holds one block of the first frame and prices it at places in the second. Searches decide where to look and know nothing of
/// costs, sample types or vectors. A probe belongs to one thread.
/// </summary>
internal abstract unsafe class BlockProbe(BlockCost cost) : IDisposable
{
    private byte* home;

    public Box Block { get; private set; }

    /// <summary>The displacements that keep the block inside the second frame and within the radius. It always holds 0, 0.</summary>
    public Box Reach { get; private set; }

    /// <summary>How many displacements were priced or bounded, for experiments.</summary>
    public long Visits { get; set; }

    /// <summary>The side of the largest window that a scan covers in about the time of nine single tries.</summary>
    public virtual int CheapSide => 3;

    protected BlockCost Cost { get; } = cost;

    protected SearchFrame First { get; } = cost.First;

    protected SearchFrame Second { get; } = cost.Second;

    [MethodImpl(Jit.Kernel)]
    public void Load(Box block)
    {
        bool resized = block.Width != Block.Width || block.Height != Block.Height;
        var inside = new Box(-block.X, -block.Y, Second.Width - block.Width + 1, Second.Height - block.Height + 1);
        (Block, Reach) = (block, inside.Intersect(Displacement.Within(Cost.Radius)));
        home = Second.At(block.X, block.Y);
        Pack(resized);
    }

    /// <summary>No motion, and its cost.</summary>
    public Displacement Still() => new(0, 0, Against(home, Second.Stride, double.PositiveInfinity));

    /// <summary>Prices one displacement within reach, and keeps it if it is better.</summary>
    [MethodImpl(Jit.Inline)]
    public void Try(int dx, int dy, ref Displacement best)
    {
        Visits++;
        var candidate = new Displacement(dx, dy, Against(Moved(dx, dy), Second.Stride, best.Cost));
        if (candidate.Beats(best))
        {
            best = candidate;
        }
    }

    /// <summary>Tries the displacement within reach that is nearest to the given one.</summary>
    public void TryNear(int dx, int dy, ref Displacement best)
    {
        (dx, dy) = (Math.Clamp(dx, Reach.X, Reach.Right - 1), Math.Clamp(dy, Reach.Y, Reach.Bottom - 1));
        if (dx != best.Dx || dy != best.Dy)
        {
            Try(dx, dy, ref best);
        }
    }

    /// <summary>Tries every displacement of a window within reach.</summary>
    [MethodImpl(Jit.Kernel)]
    public virtual void Scan(Box window, ref Displacement best)
    {
        for (int dy = window.Y; dy < window.Bottom; dy++)
        {
            for (int dx = window.X; dx < window.Right; dx++)
            {
                Try(dx, dy, ref best);
            }
        }
    }

    /// <summary>The cost against samples laid out like a frame's. Past the limit, it may be any value that is past the limit.</summary>
    public abstract double Against(byte* samples, nint stride, double limit);

    /// <summary>
    /// A lower bound on the cost against any block whose samples lie between the low and the high ones.
    /// Only for costs that <see cref="BlockCost.HasIntervalBound"/>.
    /// </summary>
    public abstract double Between(byte* low, byte* high, nint stride, double limit);

    public abstract void Dispose();

    [MethodImpl(Jit.Inline)]
    protected byte* Moved(int dx, int dy) => home + (dy * Second.Stride) + (dx * Second.PixelBytes);

    /// <summary>Lays a newly loaded block out for the kernels.</summary>
    protected abstract void Pack(bool resized);
}

/// <summary>
/// A probe that holds its block as vectors, each 16 bytes wide and as many rows tall as fit. A mask beside each vector zeroes what
/// lies outside the block on both sides of a comparison, so one loop serves every size.
/// </summary>
internal abstract unsafe class PackedProbe<L, V> : BlockProbe
    where L : struct, ILanes<V> where V : unmanaged
{
    private readonly Scratch<V> memory;

    protected PackedProbe(BlockCost cost)
        : base(cost)
    {
        memory = new Scratch<V>(2 * (((cost.MaxSide * cost.First.PixelBytes) + 15) / 16) * ((cost.MaxSide / RowsPerVector) + 1));
        Packed = memory.Pointer;
    }

    protected static int RowsPerVector
    {
        [MethodImpl(Jit.Inline)]
        get => L.Count<byte>() / 16;
    }

    /// <summary>Samples and mask by turns, across and then down.</summary>
    protected V* Packed { get; }

    protected int RowBytes { get; private set; }

    public override void Dispose() => memory.Dispose();

    [MethodImpl(Jit.Kernel)]
    protected override void Pack(bool resized)
    {
        int rowBytes = RowBytes = Block.Width * First.PixelBytes, height = Block.Height;
        byte* source = First.At(Block.X, Block.Y);
        nint stride = First.Stride;
        V* packed = Packed;
        if (Sse.IsSupported && rowBytes == 16 && height == 16)
        {
            // The processor does not foresee a walk along so many rows. Four such blocks share each line, so each asks for four rows.
            nint ahead = 128 + (((Block.X >> 2) & 12) * stride);
            for (nint y = 0; y < 4 * stride; y += stride)
            {
                Sse.Prefetch0(source + ahead + y);
                Sse.Prefetch0(Moved(0, 0) + ahead + y);
            }
        }

        for (int y = 0; y < height; y += RowsPerVector)
        {
            for (int x = 0; x < rowBytes; x += 16, packed += 2)
            {
                if (resized)
                {
                    V index = L.Indices<byte>();
                    V across = L.Less<byte>(L.And(index, L.Create((byte)15)), L.Create((byte)Math.Min(16, rowBytes - x)));
                    packed[1] = L.And(across, L.Less<byte>(index, L.Create((byte)(16 * Math.Min(4, height - y)))));
                }

                packed[0] = L.And(L.LoadBlocks(source + (y * stride) + x, stride), packed[1]);
            }
        }
    }
}
