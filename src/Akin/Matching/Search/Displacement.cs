using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Matching;

/// <summary>
/// Where a block went, and at what cost. Candidates have a total order (cost, then length, then topmost, then leftmost),
/// so the best of a set does not depend on the order of the visits, and a still scene has no motion.
/// </summary>
internal readonly record struct Displacement(int Dx, int Dy, double Cost)
{
    /// <summary>Loses to every candidate.</summary>
    public static Displacement None => new(int.MaxValue, 0, double.PositiveInfinity);

    public bool IsNone => Dx == int.MaxValue;

    public long LengthSquared
    {
        [MethodImpl(Jit.Inline)]
        get => ((long)Dx * Dx) + ((long)Dy * Dy);
    }

    /// <summary>The displacements of at most a radius in x and in y.</summary>
    public static Box Within(int radius) => new(-radius, -radius, (2 * radius) + 1, (2 * radius) + 1);

    [MethodImpl(Jit.Inline)]
    public bool Beats(in Displacement other) => Cost < other.Cost || (Cost == other.Cost && WinsTie(other));

    [MethodImpl(Jit.Inline)]
    public bool SameVector(in Displacement other) => Dx == other.Dx && Dy == other.Dy;

    /// <summary>Whether this wins every tie with the displacements of a window.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsShorterThanAll(Box window)
    {
        long dx = Math.Max(window.X, Math.Min(0, window.Right - 1)), dy = Math.Max(window.Y, Math.Min(0, window.Bottom - 1));
        return LengthSquared < (dx * dx) + (dy * dy);
    }

    /// <summary>Whether a window whose costs are all at least the bound can be left out.</summary>
    [MethodImpl(Jit.Inline)]
    public bool RulesOut(Box window, double bound) => bound > Cost || (bound == Cost && IsShorterThanAll(window));

    private bool WinsTie(in Displacement other) =>
        LengthSquared != other.LengthSquared ? LengthSquared < other.LengthSquared : Dy != other.Dy ? Dy < other.Dy : Dx < other.Dx;
}
