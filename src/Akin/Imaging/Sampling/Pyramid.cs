using System.Numerics;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// A plane and its successive halves, each built when it is first asked for, with the plane's border. It owns them all. Pixel x of
/// level n is centred on (x + 0.5) 2^n - 0.5 of level 0, so a shift halves exactly from level to level. Many threads may read it at
/// once.
/// </summary>
internal sealed class Pyramid<T>(Plane<T> plane, HalvingFilter filter) : IDisposable
    where T : unmanaged, INumber<T>
{
    private readonly Lock building = new();
    private volatile Plane<T>[] levels = [plane];

    /// <summary>A level, which this thread builds if it is missing.</summary>
    public Plane<T> this[int level] => level < levels.Length ? levels[level] : At(level, Work.OneThread);

    /// <summary>One level alone. It takes over the plane, and the caller the result.</summary>
    public static Plane<T> Reduce(Plane<T> plane, int level, HalvingFilter filter, Work work)
    {
        using var pyramid = new Pyramid<T>(plane, filter);
        Plane<T> reduced = pyramid.At(level, work);
        pyramid.levels = pyramid.levels[..level];
        return reduced;
    }

    public Plane<T> At(int level, Work work)
    {
        lock (building)
        {
            while (levels.Length <= level)
            {
                levels = [.. levels, Halving.Halve(levels[^1], filter, work, levels[0].Border)];
            }

            return levels[level];
        }
    }

    public void Dispose() => Array.ForEach(levels, level => level.Dispose());
}
