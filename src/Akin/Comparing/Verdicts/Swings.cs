using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// For each block of 4 x 4 pixels, the most by which each channel rose from the expected picture to the actual one, and the most by
/// which it fell, in the bytes of a uint. Only the blocks around the unequal cells are kept.
/// </summary>
internal sealed unsafe class Swings : IDisposable
{
    public const int Side = 4;

    /// <summary>The blocks of zeros around <see cref="Blocks"/> that may be read.</summary>
    public const int Margin = 3;

    private const int BlocksInCell = UnequalCells.Side / Side;

    private readonly Scratch<uint> memory;

    private Swings(Box pixels)
    {
        Blocks = new Box(pixels.X / Side, pixels.Y / Side, (pixels.Width + Side - 1) / Side, (pixels.Height + Side - 1) / Side);
        Stride = Blocks.Width + (2 * Margin) + (Lanes.MaxBytes / sizeof(uint));
        Length = Stride * (Blocks.Height + (2 * Margin));
        memory = new Scratch<uint>(2L * Length).Clear();
    }

    public Box Blocks { get; }

    /// <summary>The step from a block's index to that of the block below. A whole vector fits after the end of each row.</summary>
    public int Stride { get; }

    /// <summary>The number of indices.</summary>
    public int Length { get; }

    public uint* Rises => memory.Pointer;

    public uint* Falls => memory.Pointer + Length;

    public static Swings Of(PixelPair pair, FrameEdges frame, UnequalCells unequal, Work work)
    {
        var swings = new Swings(unequal.Trim(pair.Bounds));
        work.Bands(pair.Height, TileJudge.MaxHeight, (top, bottom) =>
        {
            for (int y = top; y < bottom; y += UnequalCells.Side)
            {
                Box run = unequal.Trim(new Box(0, y, pair.Width, Math.Min(UnequalCells.Side, bottom - y)));
                if (!run.IsEmpty)
                {
                    Lanes.Run(new Gatherer(pair, frame, run, swings));
                }
            }
        });
        return swings;
    }

    /// <summary>The greatest of the four bytes.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Peak(uint channels) =>
        Math.Max(Math.Max((byte)channels, (byte)(channels >> 8)), Math.Max((byte)(channels >> 16), (byte)(channels >> 24)));

    /// <summary>The greatest byte of each uint, in all of its bytes.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Peaks<L, V>(V channels) where L : struct, ILanes<V> where V : unmanaged
    {
        channels = L.Max<byte>(channels, L.Or(L.ShiftLeft<uint>(channels, 16), L.ShiftRight<uint>(channels, 16)));
        return L.Max<byte>(channels, L.Or(L.ShiftLeft<ushort>(channels, 8), L.ShiftRight<ushort>(channels, 8)));
    }

    [MethodImpl(Jit.Inline)]
    public int IndexOf(int column, int row) => ((row - Blocks.Y + Margin) * Stride) + column - Blocks.X + Margin;

    /// <summary>The greatest change of any channel in a block, either way.</summary>
    [MethodImpl(Jit.Inline)]
    public int PeakAt(int index) => Math.Max(Peak(Rises[index]), Peak(Falls[index]));

    /// <summary>Calls the body with the first and the end row of bands of blocks, no two of which share a row of cells.</summary>
    public void Bands(Work work, Action<int, int> body) =>
        work.Bands(Blocks.Height, 4 * BlocksInCell, (top, bottom) => body(Blocks.Y + top, Blocks.Y + bottom));

    public void Dispose() => memory.Dispose();

    private readonly struct Gatherer(PixelPair pair, FrameEdges frame, Box run, Swings swings) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            int n = L.Count<uint>(), width = run.Width, padded = Lanes.RoundUp(width, Side * n);
            using var rows = new Scratch<uint>(2L * Side * padded);
            uint* expected = rows.Clear().Pointer, actual = expected + (Side * padded);
            for (int y = run.Y; y < run.Bottom; y += Side)
            {
                for (int i = 0; i < Side; i++)
                {
                    int row = Math.Min(y + i, run.Bottom - 1);
                    pair.Read(run.X, row, width, expected + (i * padded), actual + (i * padded));
                    frame.Excuse(run.X, row, width, expected + (i * padded), actual + (i * padded));
                }

                int first = swings.IndexOf(run.X / Side, y / Side);
                uint* rises = swings.Rises + first, falls = swings.Falls + first;
                for (nint x = 0; x < padded; x += Side * n)
                {
                    L.Store(Rise<L, V>(expected + x, actual + x, padded), rises + (x / Side));
                    L.Store(Rise<L, V>(actual + x, expected + x, padded), falls + (x / Side));
                }
            }
        }

        /// <summary>One vector of blocks, from four vectors in each of four rows.</summary>
        [MethodImpl(Jit.Inline)]
        private static V Rise<L, V>(uint* from, uint* to, nint stride) where L : struct, ILanes<V> where V : unmanaged
        {
            V a = default, b = default, c = default, d = default;
            int n = L.Count<uint>();
            for (int row = 0; row < Side; row++, from += stride, to += stride)
            {
                a = L.Max<byte>(a, L.SubtractSaturate<byte>(L.Load(to), L.Load(from)));
                b = L.Max<byte>(b, L.SubtractSaturate<byte>(L.Load(to + n), L.Load(from + n)));
                c = L.Max<byte>(c, L.SubtractSaturate<byte>(L.Load(to + (2 * n)), L.Load(from + (2 * n))));
                d = L.Max<byte>(d, L.SubtractSaturate<byte>(L.Load(to + (3 * n)), L.Load(from + (3 * n))));
            }

            return Halve<L, V>(Halve<L, V>(a, b), Halve<L, V>(c, d));
        }

        [MethodImpl(Jit.Inline)]
        private static V Halve<L, V>(V a, V b) where L : struct, ILanes<V> where V : unmanaged =>
            L.EvenElements(L.Max<byte>(a, L.ShiftRight<ulong>(a, 32)), L.Max<byte>(b, L.ShiftRight<ulong>(b, 32)));
    }
}
