using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>
/// The corners of two neighbouring levels of a frame, the finer level's first, each with a descriptor: 8 x 8 samples of the level above
/// its own, turned toward their centre of brightness, without their brightness and contrast (after Brown, Szeliski and Winder, 2005).
/// A corner of one level matches its double on the other. For the zooms between, each also has a descriptor that is √2 times as wide.
/// </summary>
internal sealed unsafe class Keypoints : IDisposable
{
    /// <summary>Descriptors lie in groups of this many, word by word, so that a vector holds the same word of several.</summary>
    public const int Group = Lanes.MaxBytes / sizeof(ulong), Words = PatchSampler.Area / sizeof(ulong);

    private const int FineCount = 320, CoarseCount = 128, Margin = 8;

    private readonly Pyramid<byte> levels;
    private readonly List<(int X, int Y, int Level)> corners = [];
    private readonly Scratch<ulong> narrow;
    private Scratch<ulong>? wide;

    public Keypoints(Pyramid<byte> levels, int fineLevel)
    {
        this.levels = levels;
        for (int level = fineLevel; level <= fineLevel + 1; level++)
        {
            foreach ((int x, int y) in Corners.Strongest(levels[level], Margin, level == fineLevel ? FineCount : CoarseCount))
            {
                corners.Add((x, y, level));
            }
        }

        narrow = Describe(spacing: 1);
    }

    public int Count => corners.Count;

    /// <summary>A feature's place in the frame's own pixels, whose centres are whole.</summary>
    public (double X, double Y) this[int index] =>
        (((corners[index].X + 0.5) * (1 << corners[index].Level)) - 0.5, ((corners[index].Y + 0.5) * (1 << corners[index].Level)) - 0.5);

    /// <summary>The first word of a descriptor. The others follow a <see cref="Group"/> apart.</summary>
    [MethodImpl(Jit.Inline)]
    public static ulong* FirstWord(ulong* descriptors, int index) => descriptors + (index / Group * Group * Words) + (index % Group);

    /// <summary>The wide ones are made when they are first asked for.</summary>
    public ulong* Descriptors(bool isWide) => (isWide ? wide ??= Describe(Math.Sqrt(2)) : narrow).Pointer;

    public void Dispose()
    {
        narrow.Dispose();
        wide?.Dispose();
    }

    /// <summary>The direction of the centre of brightness (Rosin, 1999), under a round window that falls to 0 at the radius.</summary>
    [MethodImpl(Jit.Kernel)]
    private static double AngleAt(Plane<byte> plane, int x, int y, int radius)
    {
        int across = 0, down = 0, limit = radius * radius;
        for (int j = 0; j < radius; j++)
        {
            byte* above = plane.Row(y - j) + x, below = plane.Row(y + j) + x;
            for (int i = 0, weight; (weight = limit - (i * i) - (j * j)) > 0; i++)
            {
                // The four mirror images at once. On an axis they coincide in pairs.
                weight *= i == 0 || j == 0 ? 1 : 2;
                int rising = above[i] - below[-i], falling = below[i] - above[-i];
                (across, down) = (across + (weight * i * (falling + rising)), down + (weight * j * (falling - rising)));
            }
        }

        return double.RadiansToDegrees(Math.Atan2(-down, across));
    }

    [MethodImpl(Jit.Kernel)]
    private Scratch<ulong> Describe(double spacing)
    {
        Scratch<ulong> descriptors = new Scratch<ulong>(Lanes.RoundUp(Count, Group) * Words).Clear();
        float* samples = stackalloc float[PatchSampler.Area + Floats.Group];
        ulong* words = stackalloc ulong[Words + Group];
        for (int i = 0; i < Count; i++)
        {
            (int x, int y, int level) = corners[i];
            double angle = AngleAt(levels[level], x, y, (int)(6.5 * spacing));
            PatchSampler.Read(levels[level + 1], new Placement((x - 0.5) / 2, (y - 0.5) / 2, spacing, angle), blur: 1, samples);
            Floats.Center(samples, PatchSampler.Area);

            // The mean deviation becomes 40 levels.
            double gain = 40 * PatchSampler.Area / (Floats.ClippedSum(samples, float.MaxValue, PatchSampler.Area) + 1);
            Lanes.Run(new Rounding(samples, (float)gain, (byte*)words));
            for (int word = 0; word < Words; word++)
            {
                FirstWord(descriptors.Pointer, i)[word * Group] = words[word];
            }
        }

        return descriptors;
    }

    private readonly struct Rounding(float* samples, float gain, byte* target) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged =>
            Packing.Round<L, V, Floats.Affine<float>>(new(samples, gain, 128), target, PatchSampler.Area);
    }
}
