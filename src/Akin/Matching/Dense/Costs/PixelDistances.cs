using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Costs;

namespace Akin.Matching;

/// <summary>
/// The term d(u, v) that a window sums (Facciolo et al., section 3.1), for a vector of pixels in lanes of ushort, int or double.
/// A pixel has up to three features. Those of u come in registers, because loads bound the loops and a run of offsets shares u.
/// </summary>
internal unsafe interface IPixelDistance
{
    static abstract int Features { get; }

    /// <summary>Whether a term comes as the two lowest bytes of its lane, each under 128, which are still to be added.</summary>
    static virtual bool IsInBytes => false;

    V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged;
}

internal readonly unsafe struct AbsoluteDifference : IPixelDistance
{
    public static int Features => 1;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        typeof(T) == typeof(ushort) ? L.Abs<short>(L.Subtract<short>(u, *v)) : L.Abs<T>(L.Subtract<T>(u, *v));
}

/// <summary>For whole lanes and a whole cap.</summary>
internal readonly unsafe struct CappedDifference(int cap) : IPixelDistance
{
    public static int Features => 1;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Min<T>(
            default(AbsoluteDifference).Between<L, V, T>(u, u1, u2, v),
            typeof(T) == typeof(ushort) ? L.Create((ushort)cap) : L.Create(cap));
}

internal readonly unsafe struct Squared<TDistance> : IPixelDistance
    where TDistance : struct, IPixelDistance
{
    public static int Features => TDistance.Features;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V distance = default(TDistance).Between<L, V, T>(u, u1, u2, v);
        return L.Multiply<T>(distance, distance);
    }
}

/// <summary>The one term of the moment costs that depends on the offset.</summary>
internal readonly unsafe struct Product : IPixelDistance
{
    public static int Features => 1;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Multiply<T>(u, *v);
}

/// <summary>Each sample's distance to the other's half-pixel interval, whichever is less. The features are sample, low and high.</summary>
internal readonly unsafe struct BirchfieldTomasi : IPixelDistance
{
    public static int Features => 3;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Min<T>(Outside<L, V, T>(u, v[1], v[2]), Outside<L, V, T>(*v, u1, u2));

    [MethodImpl(Jit.Inline)]
    private static V Outside<L, V, T>(V sample, V low, V high) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Subtract<T>(L.Max<T>(sample, low), L.Min<T>(sample, high));
}

/// <summary>The differing bits of two features of 16 bits.</summary>
internal readonly unsafe struct Hamming : IPixelDistance
{
    public static int Features => 2;

    public static bool IsInBytes => true;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        L.Add<byte>(L.CountBitsInBytes(L.Xor(u, *v)), L.CountBitsInBytes(L.Xor(u1, v[1])));
}

/// <summary>The default: a census of 16 bits and two gradients, so that a pixel fills just two lanes of 16 bits.</summary>
internal readonly unsafe struct CensusAndGradients : IPixelDistance
{
    public const int Greatest = 16 + (2 * Cap);

    public const byte Cap = 4;

    public static int Features => 2;

    public static bool IsInBytes => true;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        CensusDistance.OfOneByte<L, V>(L.Xor(u, *v), u1, v[1], Cap);
}

/// <summary>A loss with a short formula, in lanes of double.</summary>
internal readonly unsafe struct FormulaLoss<TLoss>(TLoss loss) : IPixelDistance
    where TLoss : struct, ILossLanes
{
    public static int Features => 1;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged =>
        loss.Of<L, V>(L.Abs<double>(L.Subtract<double>(u, *v)));
}

/// <summary>Any loss from a table, in lanes of double, for differences that are multiples of a unit.</summary>
internal readonly unsafe struct TabulatedLoss : IPixelDistance
{
    private readonly double[] table;
    private readonly double steps;

    public TabulatedLoss(Loss loss, SampleRange range)
    {
        (table, steps) = (GC.AllocateUninitializedArray<double>((int)(range.Span / range.Unit) + 1, pinned: true), 1 / range.Unit);
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = loss[i * range.Unit];
        }
    }

    public static int Features => 1;

    [MethodImpl(Jit.Inline)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged => L.LookUpDoubles(
        (double*)Unsafe.AsPointer(ref table[0]), L.Multiply<double>(L.Abs<double>(L.Subtract<double>(u, *v)), L.Create(steps)));
}

/// <summary>Any loss of float samples, one lane of double at a time.</summary>
internal readonly unsafe struct ScalarLoss(Loss loss) : IPixelDistance
{
    public static int Features => 1;

    [MethodImpl(Jit.Kernel)]
    public V Between<L, V, T>(V u, V u1, V u2, V* v) where L : struct, ILanes<V> where V : unmanaged where T : unmanaged
    {
        V values = L.Abs<double>(L.Subtract<double>(u, *v));
        for (int i = 0; i < L.Count<double>(); i++)
        {
            ((double*)&values)[i] = loss[((double*)&values)[i]];
        }

        return values;
    }
}
