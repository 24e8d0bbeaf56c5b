using System.Numerics;
using Akin.Compute;

namespace Akin.Imaging;

/// <summary>
/// A plane and its successive halves. Level 0 is the plane itself, which stays the caller's to dispose.
/// Pixel x of level n is centred on (x + 0.5) 2^n - 0.5 of level 0, so a shift halves exactly from level to level.
/// </summary>
internal sealed class Pyramid<T> : IDisposable
    where T : unmanaged, INumber<T>
{
    private readonly Plane<T>[] levels;

    /// <summary>Builds the levels, the plane included in their count. Each has the plane's border.</summary>
    public Pyramid(Plane<T> plane, int count, HalvingFilter filter, Work work)
    {
        levels = new Plane<T>[count];
        levels[0] = plane;
        for (int level = 1; level < count; level++)
        {
            levels[level] = Halving.Halve(levels[level - 1], filter, work, plane.Border);
        }
    }

    public int Count => levels.Length;

    public Plane<T> this[int level] => levels[level];

    public void Dispose()
    {
        for (int level = 1; level < levels.Length; level++)
        {
            levels[level].Dispose();
        }
    }
}
