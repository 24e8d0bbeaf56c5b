using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;

namespace Akin.Comparing;

/// <summary>
/// An edge that leaves the picture at a shallow angle shows only its fringe in the outermost pixels, and the side that would explain
/// the fringe is out of sight. So an outermost pixel counts as equal if each picture's colour occurs nearby along the other's frame.
/// A border that changes along its length is still seen.
/// </summary>
internal sealed unsafe class FrameEdges
{
    public const int Reach = 12;

    private readonly int width, height, tolerance;
    private readonly Lazy<bool[]> top, bottom, left, right;

    public FrameEdges(PixelPair pair, int tolerance)
    {
        (width, height, this.tolerance) = (pair.Width, pair.Height, tolerance);
        (top, bottom) = (new(() => Side(pair, 0, across: true)), new(() => Side(pair, height - 1, across: true)));
        (left, right) = (new(() => Side(pair, 0, across: false)), new(() => Side(pair, width - 1, across: false)));
    }

    /// <summary>Copies the expected pixel over the actual one wherever it is excused, in a run that starts at x, y.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Excuse(int x, int y, int count, uint* expected, uint* actual)
    {
        // In an icon the frame is much of the picture.
        if (Math.Min(width, height) <= 2 * Reach)
        {
            return;
        }

        y = SeenPixels.Mirror(y, height);
        if (y == 0 || y == height - 1)
        {
            for (int i = 0; i < count; i++)
            {
                Excuse(y == 0 ? top : bottom, SeenPixels.Mirror(x + i, width), expected + i, actual + i);
            }
        }

        if (x <= 0)
        {
            Excuse(left, y, expected - x, actual - x);
        }

        if (x + count >= width)
        {
            Excuse(right, y, expected + width - 1 - x, actual + width - 1 - x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Excuse(Lazy<bool[]> side, int place, uint* expected, uint* actual)
    {
        if (*expected != *actual && side.Value[place])
        {
            *actual = *expected;
        }
    }

    [MethodImpl(Jit.Kernel)]
    private bool[] Side(PixelPair pair, int line, bool across)
    {
        int length = across ? width : height;
        using var memory = new Scratch<uint>(2L * length);
        uint* expected = memory.Pointer, actual = expected + length;
        for (int i = 0; i < (across ? 1 : length); i++)
        {
            pair.Read(across ? 0 : line, across ? line : i, across ? length : 1, expected + i, actual + i);
        }

        bool[] excused = new bool[length];
        for (int i = 0; i < length; i++)
        {
            int from = Math.Max(0, i - Reach), to = Math.Min(length, i + Reach + 1);
            excused[i] = LiesAmong(expected[i], actual + from, to - from) && LiesAmong(actual[i], expected + from, to - from);
        }

        return excused;
    }

    [MethodImpl(Jit.Inline)]
    private bool LiesAmong(uint pixel, uint* others, int count)
    {
        Vector128<byte> least = Vector128<byte>.AllBitsSet, greatest = default, value = Vector128.Create(pixel).AsByte();
        for (int i = 0; i < count; i++)
        {
            Vector128<byte> other = Vector128.Create(others[i]).AsByte();
            (least, greatest) = (Vector128.Min(least, other), Vector128.Max(greatest, other));
        }

        Vector128<byte> outside = Vector128.SubtractSaturate(value, greatest) | Vector128.SubtractSaturate(least, value);

        // A fringe that is half covered shows half the range of its edge.
        outside = Vector128.SubtractSaturate(outside, greatest - least);
        return Vector128.LessThanOrEqualAll(outside, Vector128.Create((byte)tolerance));
    }
}
