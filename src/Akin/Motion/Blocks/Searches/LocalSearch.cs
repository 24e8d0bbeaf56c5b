using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>Searches near a candidate, in windows as large as the probe scans cheaply.</summary>
internal static class LocalSearch
{
    private const int MaxMoves = 6;

    /// <summary>
    /// Scans around a displacement, or as near to it as the reach allows, and follows a new best that lies on the window's rim.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Around(this BlockProbe probe, int dx, int dy, ref Displacement best)
    {
        Box reach = probe.Reach;
        int width = Math.Min(probe.CheapSide, reach.Width), height = Math.Min(probe.CheapSide, reach.Height);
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
    public static bool Covers(this BlockProbe probe, in Displacement center, in Displacement other) =>
        Math.Max(Math.Abs(center.Dx - other.Dx), Math.Abs(center.Dy - other.Dy)) <= probe.CheapSide / 4;
}
