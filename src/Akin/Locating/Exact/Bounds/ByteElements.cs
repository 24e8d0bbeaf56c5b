using System.Numerics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;

namespace Akin.Locating.Exact;

/// <summary>
/// The samples of a template that count, each with its offset in some layout of the scene. Rows come in bit-reversed order,
/// so that any first part of the list is spread over the whole template.
/// </summary>
internal sealed unsafe class ByteElements : IDisposable
{
    private readonly Scratch<(nint Offset, int Value)> elements;

    /// <summary>Lists whole rows until there are enough samples. A speckle is far above, or far below, both its neighbours.</summary>
    [MethodImpl(Jit.Kernel)]
    public ByteElements(
        Plane<byte> template, TemplateMask mask, Func<int, int, int, nint> offsetOf, int enough = int.MaxValue, bool skipSpeckles = false)
    {
        int height = mask.Bits.Height, channels = template.Height / height, bits = BitOperations.Log2((uint)height) + 1;
        elements = new Scratch<(nint, int)>(Math.Min(mask.Count, (long)enough + template.Width) * channels);
        using var columns = new Scratch<nint>(template.Width);
        for (int x = 0; x < template.Width; x++)
        {
            columns[x] = offsetOf(0, x, 0);
        }

        for (int i = 0; i < 1 << bits && Count < enough; i++)
        {
            int y = 0;
            for (int bit = 0; bit < bits; bit++)
            {
                y = (y << 1) | ((i >> bit) & 1);
            }

            for (int c = 0; c < channels && y < height; c++)
            {
                nint start = offsetOf(c, 0, y);
                byte* counts = mask.Bits.Row(y), values = template.Row((c * height) + y);
                for (int x = 0; x < template.Width; x++)
                {
                    // Four copies of the byte, because a 32-bit broadcast is a plain load.
                    elements.Pointer[Count] = (start + columns.Pointer[x], values[x] * 0x01010101);
                    int left = x > 0 ? values[x - 1] : values[x], right = x + 1 < template.Width ? values[x + 1] : values[x];
                    bool isSpeckle = values[x] > Math.Max(left, right) + 48 || values[x] < Math.Min(left, right) - 48;
                    Count += skipSpeckles && isSpeckle ? 0 : counts[x] & 1;
                }
            }
        }
    }

    public int Count { get; }

    public (nint Offset, int Value)* Start => elements.Pointer;

    public void Dispose() => elements.Dispose();
}
