using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>
/// The corners of two neighbouring levels of a frame, the finer level's first, each with a descriptor: 8 x 8 means of 2 x 2 pixels,
/// without their brightness and contrast. Samples so coarse change little under a moderate turn or zoom, and a corner of one level
/// matches its double on the other.
/// </summary>
internal sealed unsafe class Keypoints : IDisposable
{
    public const int DescriptorBytes = Side * Side;

    private const int Side = 8, FineCount = 384, CoarseCount = 128;

    private readonly List<(int X, int Y)> points = [];
    private readonly Scratch<byte> descriptors = new((FineCount + CoarseCount) * DescriptorBytes);

    public Keypoints(SearchFrame fine, SearchFrame coarse, int fineLevel)
    {
        Precision = 3 << fineLevel >> 1;
        Add(fine, fineLevel, FineCount);
        Add(coarse, fineLevel + 1, CoarseCount);
    }

    public int Count => points.Count;

    /// <summary>About how many pixels the vector between two matched features may be off.</summary>
    public int Precision { get; }

    /// <summary>A feature's place in the frame's own pixels.</summary>
    public (int X, int Y) this[int index] => points[index];

    public byte* Descriptor(int index) => descriptors.Pointer + (index * DescriptorBytes);

    /// <summary>Which of some features lies nearest to the given one, in city blocks.</summary>
    [MethodImpl(Jit.Kernel)]
    public int Nearest(int index, ReadOnlySpan<int> others)
    {
        (int x, int y) = points[index];
        long nearest = long.MaxValue;
        foreach (int other in others)
        {
            nearest = Math.Min(nearest, ((long)(Math.Abs(points[other].X - x) + Math.Abs(points[other].Y - y)) << 32) | (uint)other);
        }

        return (int)nearest;
    }

    public void Dispose() => descriptors.Dispose();

    [MethodImpl(Jit.Kernel)]
    private static void Describe(byte* corner, nint stride, byte* descriptor)
    {
        int* samples = stackalloc int[DescriptorBytes];
        int sum = 0, deviation = 1;
        for (int y = 0; y < Side; y++, corner += 2 * stride)
        {
            for (int x = 0; x < Side; x++)
            {
                byte* at = corner + (2 * x);
                sum += samples[(y * Side) + x] = at[0] + at[1] + at[stride] + at[stride + 1];
            }
        }

        for (int i = 0; i < DescriptorBytes; i++)
        {
            deviation += Math.Abs(samples[i] = (samples[i] * DescriptorBytes) - sum);
        }

        // The mean deviation becomes 40 levels.
        float gain = 40f * DescriptorBytes / deviation;
        for (int i = 0; i < DescriptorBytes; i++)
        {
            descriptor[i] = (byte)float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative((samples[i] * gain) + 128, 0), 255));
        }
    }

    private void Add(SearchFrame gray, int level, int count)
    {
        foreach ((int x, int y) in Corners.Strongest(gray, Side, count))
        {
            Describe(gray.At(x - Side, y - Side), gray.Stride, Descriptor(points.Count));
            points.Add((((2 * x) + 1) << level >> 1, ((2 * y) + 1) << level >> 1));
        }
    }
}
