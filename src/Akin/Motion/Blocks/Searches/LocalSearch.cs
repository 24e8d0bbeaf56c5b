using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Searches near a candidate, in small windows that walk downhill.</summary>
internal static class LocalSearch
{
    private const int Side = 4, MaxMoves = 6;

    /// <summary>
    /// Scans around a displacement, or as near to it as the reach allows, and follows a new best that lies on the window's rim.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Around(this BlockProbe probe, int dx, int dy, ref Displacement best)
    {
        Box reach = probe.Reach;
        int side = Math.Min(Side, probe.CheapSide), width = Math.Min(side, reach.Width), height = Math.Min(side, reach.Height);
        for (int move = 0; move < MaxMoves; move++)
        {
            int x = Math.Clamp(dx - (width / 2), reach.X, reach.Right - width);
            int y = Math.Clamp(dy - (height / 2), reach.Y, reach.Bottom - height);
            var window = new Box(x, y, width, height);
            Displacement before = best;
            probe.Scan(window, ref best);
            (dx, dy) = (best.Dx, best.Dy);
            if (best.SameVector(before) || (dx > x && dx < window.Right - 1 && dy > y && dy < window.Bottom - 1))
            {
                return;
            }
        }
    }

    /// <summary>The same from a rough guess. A small window may not hold the minimum, so the guess first descends on its own.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Approach(this BlockProbe probe, int dx, int dy, ref Displacement best)
    {
        Displacement own = Displacement.None;
        probe.Around(dx, dy, ref own);
        best = own.Beats(best) ? own : best;
    }

    /// <summary>Whether a vector in steps lies within the reach.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool Reaches(this BlockProbe probe, int dx, int dy, int steps)
    {
        Box reach = probe.Reach;
        return dx >= reach.X * steps && dx <= (reach.Right - 1) * steps && dy >= reach.Y * steps && dy <= (reach.Bottom - 1) * steps;
    }

    /// <summary>Brute force within a radius of a displacement, as far as the reach allows.</summary>
    public static void Within(this BlockProbe probe, int radius, int dx, int dy, ref Displacement best)
    {
        Box window = new Box(dx - radius, dy - radius, (2 * radius) + 1, (2 * radius) + 1).Intersect(probe.Reach);
        if (!window.IsEmpty)
        {
            probe.Scan(window, ref best);
        }
    }

    /// <summary>Whether a search around one displacement has as good as covered the other.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool Covers(this in Displacement center, in Displacement other) =>
        Math.Max((uint)(center.Dx - other.Dx + 1), (uint)(center.Dy - other.Dy + 1)) <= 2;
}
