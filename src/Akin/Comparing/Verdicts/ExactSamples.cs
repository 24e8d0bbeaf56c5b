using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>
/// Judges what 8-bit levels cannot show: every sample at a tolerance of 0, and otherwise floats that are NaN or lie outside 0 to 1.
/// </summary>
internal static class ExactSamples
{
    [MethodImpl(Jit.Kernel)]
    public static void Mark(PixelPair pair, int top, int bottom, double tolerance, ChangeMap changes)
    {
        int width = pair.Width;
        using var memory = new Scratch<float>(4L * width);
        Span<float> expected = memory.Span[..width], actual = memory.Span.Slice(width, width);
        Span<float> expectedAlpha = memory.Span.Slice(2 * width, width), actualAlpha = memory.Span[(3 * width)..];
        for (int y = top; y < bottom; y++)
        {
            if (pair.RowsAreIdentical(y))
            {
                continue;
            }

            PixelRows.Read(pair.Expected, 0, y, Channel.Alpha, expectedAlpha);
            PixelRows.Read(pair.Actual, 0, y, Channel.Alpha, actualAlpha);
            foreach (Channel channel in (ReadOnlySpan<Channel>)[Channel.Red, Channel.Green, Channel.Blue, Channel.Alpha])
            {
                PixelRows.Read(pair.Expected, 0, y, channel, expected);
                PixelRows.Read(pair.Actual, 0, y, channel, actual);
                for (int x = 0; x < width; x++)
                {
                    if (Differ(expected[x], actual[x], tolerance) && (expectedAlpha[x] != 0 || actualAlpha[x] != 0) && pair.Counts(x, y))
                    {
                        float levels = 255 * Math.Abs(expected[x] - actual[x]);
                        changes.Open(y, y + 1);
                        ref byte strength = ref changes.Row(y)[x];
                        strength = Math.Max(strength, levels < 255 ? (byte)Math.Max(1, levels + 0.5f) : byte.MaxValue);
                    }
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static bool Differ(float a, float b, double tolerance)
    {
        if (a == b || (float.IsNaN(a) && float.IsNaN(b)))
        {
            return false;
        }

        if (tolerance == 0 || !float.IsFinite(a) || !float.IsFinite(b))
        {
            return true;
        }

        // Past white the tolerance grows with the value, as Weber's law has it.
        bool clipped = a is < 0 or > 1 || b is < 0 or > 1;
        return clipped && Math.Abs((double)a - b) * 255 > tolerance * Math.Max(1, Math.Max(Math.Abs(a), Math.Abs(b)));
    }
}
