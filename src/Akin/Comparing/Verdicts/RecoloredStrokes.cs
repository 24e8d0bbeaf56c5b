using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Comparing;

/// <summary>
/// Finds text and lines in another colour. Anti-aliasing moves ink about, so where a channel rises it also falls nearby. A change that
/// keeps one sign is real, unless it lies on the edge of a broad area, which may have moved by part of a pixel.
/// </summary>
/// <remarks>
/// The sway of a block is the most by which any one channel both rose and fell in the 3 x 3 blocks around it. A pixel is a witness if
/// it lies on a stroke, and has left the range of the other picture's 3 x 3 pixels by more than the tolerance plus four sways, and by more
/// than a sixteenth of the stroke's depth. Any 16 x 16 pixels with enough witnesses have changed.
/// </remarks>
internal static unsafe class RecoloredStrokes
{
    /// <summary>Nearly all of a line that crosses the window.</summary>
    public const int LeastWitnesses = 14;

    private const int Side = Swings.Side, Window = 4;

    // A stroke's ground is sought 2 and 3 pixels away, on both sides. In a stroke wider than 5, the windows see the change.
    private const int Reach = 3;

    public static void Mark(PixelPair pair, FrameEdges frame, Swings swings, byte tolerance, ChangeMap changes, Work work)
    {
        using var blocks = new Scratch<Testimony>(swings.Length).Clear();
        bool any = false;
        swings.Bands(work, (top, bottom) =>
        {
            using var limits = new Scratch<uint>(swings.Stride);
            for (int row = top; row < bottom; row++)
            {
                Lanes.Run(new Limits(swings, row, tolerance, limits.Pointer));
                if (Hear(pair, frame, swings, row, limits.Span[..swings.Blocks.Width], tolerance, blocks.Pointer))
                {
                    any = true;
                }
            }
        });

        if (any)
        {
            swings.Bands(work, (top, bottom) => MarkRows(swings, blocks.Pointer, top, bottom, changes));
        }
    }

    /// <summary>Looks at the pixels of those blocks in a row that have a limit, and says whether there was a witness.</summary>
    [MethodImpl(Jit.Kernel)]
    private static bool Hear(
        PixelPair pair, FrameEdges frame, Swings swings, int row, ReadOnlySpan<uint> limits, byte tolerance, Testimony* blocks)
    {
        const int MostBlocks = 64, Stride = (Side * MostBlocks) + (2 * Reach), Rows = Side + (2 * Reach);
        uint* expected = stackalloc uint[2 * Rows * Stride], actual = expected + (Rows * Stride);
        bool any = false;
        for (int start = 0; limits[start..].IndexOfAnyExcept(0u) is >= 0 and var skipped;)
        {
            start += skipped;
            int count = limits[start..Math.Min(limits.Length, start + MostBlocks)].LastIndexOfAnyExcept(0u) + 1;
            int left = Side * (swings.Blocks.X + start), top = Side * row, width = (Side * count) + (2 * Reach);
            for (int i = 0; i < Rows; i++)
            {
                pair.Read(left - Reach, top - Reach + i, width, expected + (i * Stride), actual + (i * Stride));
                frame.Excuse(left - Reach, top - Reach + i, width, expected + (i * Stride), actual + (i * Stride));
            }

            for (int i = 0; i < count; i++, start++)
            {
                if (limits[start] == 0)
                {
                    continue;
                }

                Vector128<byte> limit = Vector128.Create(limits[start]).AsByte();
                uint witnesses = 0, changed = 0, inside = (1u << Math.Min(Side, pair.Width - left - (Side * i))) - 1;
                for (int y = 0; y < Math.Min(Side, pair.Height - top); y++)
                {
                    nint at = ((y + Reach) * Stride) + Reach + (Side * i);
                    Sample a = new(expected + at, Stride), b = new(actual + at, Stride);
                    witnesses |= (Pixels(Witnesses(a, b, limit) | Witnesses(b, a, limit)) & inside) << (Side * y);
                    Vector128<byte> distance = Lanes128.ByteDistances(a.Middle, b.Middle);
                    changed |= (Pixels(Vector128.GreaterThan(distance, Vector128.Create(tolerance))) & inside) << (Side * y);
                }

                blocks[swings.IndexOf(swings.Blocks.X + start, row)] = new((ushort)BitOperations.PopCount(witnesses), (ushort)changed);
                any |= witnesses != 0;
            }
        }

        return any;
    }

    /// <summary>The channels in which the first picture has a darker stroke than the second, or the second a lighter one.</summary>
    [MethodImpl(Jit.Inline)]
    private static Vector128<byte> Witnesses(in Sample dark, in Sample light, Vector128<byte> limit)
    {
        Vector128<byte> darker = Vector128.Min(dark.Valley, Vector128.SubtractSaturate(light.Least, dark.Middle));
        Vector128<byte> lighter = Vector128.Min(light.Ridge, Vector128.SubtractSaturate(light.Middle, dark.Greatest));
        return Vector128.GreaterThan(darker, Vector128.Max(limit, dark.Valley >>> 4))
            | Vector128.GreaterThan(lighter, Vector128.Max(limit, light.Ridge >>> 4));
    }

    /// <summary>A bit for each of four pixels that has any channel set.</summary>
    [MethodImpl(Jit.Inline)]
    private static uint Pixels(Vector128<byte> channels) =>
        Vector128.Equals(channels.AsUInt32(), default).ExtractMostSignificantBits() ^ 15;

    /// <summary>Marks the pixels past the tolerance in each block that lies in a window with enough witnesses.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void MarkRows(Swings swings, Testimony* blocks, int top, int bottom, ChangeMap changes)
    {
        for (int row = top; row < bottom; row++)
        {
            for (int column = swings.Blocks.X, index = swings.IndexOf(column, row); column < swings.Blocks.Right; column++, index++)
            {
                if (blocks[index].Changed == 0 || !IsConvicted(blocks + index, swings.Stride))
                {
                    continue;
                }

                // Half, because the other rule's strengths are averages over a window.
                byte strength = (byte)((swings.PeakAt(index) + 1) / 2);
                changes.Open(Side * row, (Side * row) + 1);
                for (uint pixels = blocks[index].Changed; pixels != 0; pixels &= pixels - 1)
                {
                    int place = BitOperations.TrailingZeroCount(pixels);
                    ref byte known = ref changes.Row((Side * row) + (place / Side))[(Side * column) + (place % Side)];
                    known = Math.Max(known, strength);
                }
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private static bool IsConvicted(Testimony* block, nint stride)
    {
        // The witnesses of a window's rows are added first. They are the low halves of four uints.
        for (Testimony* corner = block - ((Window - 1) * stride); corner <= block; corner += stride)
        {
            Vector128<ushort> before = default, after = default;
            for (int i = 0; i < Window; i++)
            {
                before += Vector128.Load((ushort*)(corner + (i * stride) - (Window - 1)));
                after += Vector128.Load((ushort*)(corner + (i * stride)));
            }

            int first = before[0], second = before[2], third = before[4], own = after[0], fifth = after[2], sixth = after[4];
            int most = Math.Max(third + Math.Max(second + Math.Max(first, fifth), fifth + sixth), fifth + sixth + after[6]);
            if (own + most >= LeastWitnesses)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A block's count of witnesses, and a bit for each of its pixels that changed by more than the tolerance.</summary>
    private readonly record struct Testimony(ushort Witnesses, ushort Changed);

    /// <summary>Four pixels of one picture, with what surrounds each.</summary>
    private readonly struct Sample
    {
        public readonly Vector128<byte> Middle, Least, Greatest;

        /// <summary>How far the pixel lies below, or above, both of its grounds: those left and right, or those above and below.</summary>
        public readonly Vector128<byte> Valley, Ridge;

        [MethodImpl(Jit.Inline)]
        public Sample(uint* at, nint stride)
        {
            Least = Greatest = Middle = Load(at);
            for (uint* row = at - stride; row <= at + stride; row += stride)
            {
                Least = Vector128.Min(Vector128.Min(Least, Load(row)), Vector128.Min(Load(row - 1), Load(row + 1)));
                Greatest = Vector128.Max(Vector128.Max(Greatest, Load(row)), Vector128.Max(Load(row - 1), Load(row + 1)));
            }

            (Vector128<byte> valleyAcross, Vector128<byte> ridgeAcross) = Grounds(at, 1);
            (Vector128<byte> valleyDown, Vector128<byte> ridgeDown) = Grounds(at, stride);
            Valley = Vector128.SubtractSaturate(Vector128.Max(valleyAcross, valleyDown), Middle);
            Ridge = Vector128.SubtractSaturate(Middle, Vector128.Min(ridgeAcross, ridgeDown));
        }

        /// <summary>The level that the picture rises to on both sides, and the level that it falls to on both.</summary>
        [MethodImpl(Jit.Inline)]
        private static (Vector128<byte>, Vector128<byte>) Grounds(uint* at, nint step)
        {
            Vector128<byte> a = Load(at - (3 * step)), b = Load(at - (2 * step)), c = Load(at + (2 * step)), d = Load(at + (3 * step));
            return (Vector128.Min(Vector128.Max(a, b), Vector128.Max(c, d)), Vector128.Max(Vector128.Min(a, b), Vector128.Min(c, d)));
        }

        [MethodImpl(Jit.Inline)]
        private static Vector128<byte> Load(uint* at) => Vector128.Load((byte*)at);
    }

    /// <summary>The tolerance plus four sways in each byte of a row's blocks, or 0 where no pixel changed by more than that.</summary>
    private readonly struct Limits(Swings swings, int row, byte tolerance, uint* limits) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint first = swings.IndexOf(swings.Blocks.X, row), stride = swings.Stride;
            uint* rises = swings.Rises + first, falls = swings.Falls + first;

            // Under a tolerance of 1, the least limit is still told from none.
            V least = L.Create(Math.Max(tolerance, (byte)1));
            for (nint x = 0; x < swings.Blocks.Width; x += L.Count<uint>())
            {
                V sway = Swings.Peaks<L, V>(L.Min<byte>(Around<L, V>(rises + x, stride), Around<L, V>(falls + x, stride)));
                sway = L.AddSaturate<byte>(sway, sway);
                V limit = L.AddSaturate<byte>(L.AddSaturate<byte>(sway, sway), least);
                V peak = Swings.Peaks<L, V>(L.Max<byte>(L.Load(rises + x), L.Load(falls + x)));
                L.Store(L.And(limit, L.Less<byte>(limit, peak)), limits + x);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static V Around<L, V>(uint* at, nint stride) where L : struct, ILanes<V> where V : unmanaged
        {
            V most = default;
            for (uint* line = at - stride; line <= at + stride; line += stride)
            {
                most = L.Max<byte>(L.Max<byte>(most, L.Load(line)), L.Max<byte>(L.Load(line - 1), L.Load(line + 1)));
            }

            return most;
        }
    }
}
