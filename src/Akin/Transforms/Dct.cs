using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Transforms;

/// <summary>An orthonormal DCT-II of one signal in each lane. Steps count floats, and the target may be the source.</summary>
internal unsafe interface IDct
{
    static abstract int Length { get; }

    static abstract void Forward<L, V>(float* source, nint sourceStep, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged;

    /// <summary>target += weight x the inverse transform.</summary>
    static abstract void AddInverse<L, V>(float* source, nint sourceStep, V weight, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged;
}

internal readonly unsafe struct Dct4 : IDct
{
    // cos(k pi / 8) / sqrt(2).
    public const float C1 = 0.6532814824f, C2 = 0.5f, C3 = 0.2705980501f;

    public static int Length => 4;

    [MethodImpl(Jit.Inline)]
    public static void Forward<L, V>(float* source, nint sourceStep, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged => Forward<L, V>(
            L.Load(source), L.Load(source + sourceStep), L.Load(source + (2 * sourceStep)),
            L.Load(source + (3 * sourceStep)), 1, target, targetStep);

    [MethodImpl(Jit.Inline)]
    public static void AddInverse<L, V>(float* source, nint sourceStep, V weight, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged
    {
        Inverse<L, V>(source, sourceStep, 1, out V a, out V b, out V c, out V d);
        Add<L, V>(a, weight, target);
        Add<L, V>(b, weight, target + targetStep);
        Add<L, V>(c, weight, target + (2 * targetStep));
        Add<L, V>(d, weight, target + (3 * targetStep));
    }

    [MethodImpl(Jit.Inline)]
    public static void Forward<L, V>(V a, V b, V c, V d, float scale, float* target, nint step)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V outerSum = L.Add<float>(a, d), innerSum = L.Add<float>(b, c), outer = L.Subtract<float>(a, d), inner = L.Subtract<float>(b, c);
        L.Store(L.Multiply<float>(L.Add<float>(outerSum, innerSum), L.Create(C2 * scale)), target);
        L.Store(L.MultiplyAdd<float>(inner, L.Create(C3 * scale), L.Multiply<float>(outer, L.Create(C1 * scale))), target + step);
        L.Store(L.Multiply<float>(L.Subtract<float>(outerSum, innerSum), L.Create(C2 * scale)), target + (2 * step));
        L.Store(L.MultiplyAdd<float>(inner, L.Create(-C1 * scale), L.Multiply<float>(outer, L.Create(C3 * scale))), target + (3 * step));
    }

    [MethodImpl(Jit.Inline)]
    public static void Inverse<L, V>(float* source, nint step, float scale, out V a, out V b, out V c, out V d)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V mean = L.Multiply<float>(L.Load(source), L.Create(C2 * scale)), first = L.Load(source + step);
        V second = L.Load(source + (2 * step)), third = L.Load(source + (3 * step));
        V outerSum = L.MultiplyAdd<float>(second, L.Create(C2 * scale), mean);
        V innerSum = L.MultiplyAdd<float>(second, L.Create(-C2 * scale), mean);
        V outer = L.MultiplyAdd<float>(third, L.Create(C3 * scale), L.Multiply<float>(first, L.Create(C1 * scale)));
        V inner = L.MultiplyAdd<float>(third, L.Create(-C1 * scale), L.Multiply<float>(first, L.Create(C3 * scale)));
        a = L.Add<float>(outerSum, outer);
        b = L.Add<float>(innerSum, inner);
        c = L.Subtract<float>(innerSum, inner);
        d = L.Subtract<float>(outerSum, outer);
    }

    [MethodImpl(Jit.Inline)]
    public static void Add<L, V>(V value, V weight, float* target) where L : struct, ILanes<V> where V : unmanaged =>
        L.Store(L.MultiplyAdd<float>(value, weight, L.Load(target)), target);
}

/// <summary>
/// The even frequencies are a DCT of four of the mirrored sums. The odd ones are a symmetric matrix times the differences.
/// </summary>
internal readonly unsafe struct Dct8 : IDct
{
    // cos(k pi / 16) / 2.
    private const float C1 = 0.4903926402f, C3 = 0.4157348062f, C5 = 0.2777851165f, C7 = 0.0975451610f;
    private const float HalfRoot = 0.7071067812f;

    public static int Length => 8;

    [MethodImpl(Jit.Inline)]
    public static void Forward<L, V>(float* source, nint sourceStep, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged
    {
        V x0 = L.Load(source), x1 = L.Load(source + sourceStep);
        V x2 = L.Load(source + (2 * sourceStep)), x3 = L.Load(source + (3 * sourceStep));
        V x4 = L.Load(source + (4 * sourceStep)), x5 = L.Load(source + (5 * sourceStep));
        V x6 = L.Load(source + (6 * sourceStep)), x7 = L.Load(source + (7 * sourceStep));
        Dct4.Forward<L, V>(
            L.Add<float>(x0, x7), L.Add<float>(x1, x6), L.Add<float>(x2, x5), L.Add<float>(x3, x4), HalfRoot, target, 2 * targetStep);
        V a = L.Subtract<float>(x0, x7), b = L.Subtract<float>(x1, x6), c = L.Subtract<float>(x2, x5), d = L.Subtract<float>(x3, x4);
        L.Store(Dot<L, V>(a, b, c, d, C1, C3, C5, C7), target + targetStep);
        L.Store(Dot<L, V>(a, b, c, d, C3, -C7, -C1, -C5), target + (3 * targetStep));
        L.Store(Dot<L, V>(a, b, c, d, C5, -C1, C7, C3), target + (5 * targetStep));
        L.Store(Dot<L, V>(a, b, c, d, C7, -C5, C3, -C1), target + (7 * targetStep));
    }

    [MethodImpl(Jit.Inline)]
    public static void AddInverse<L, V>(float* source, nint sourceStep, V weight, float* target, nint targetStep)
        where L : struct, ILanes<V> where V : unmanaged
    {
        Dct4.Inverse<L, V>(source, 2 * sourceStep, HalfRoot, out V even0, out V even1, out V even2, out V even3);
        V a = L.Load(source + sourceStep), b = L.Load(source + (3 * sourceStep));
        V c = L.Load(source + (5 * sourceStep)), d = L.Load(source + (7 * sourceStep));
        AddMirrored<L, V>(even0, Dot<L, V>(a, b, c, d, C1, C3, C5, C7), weight, target, target + (7 * targetStep));
        AddMirrored<L, V>(even1, Dot<L, V>(a, b, c, d, C3, -C7, -C1, -C5), weight, target + targetStep, target + (6 * targetStep));
        AddMirrored<L, V>(even2, Dot<L, V>(a, b, c, d, C5, -C1, C7, C3), weight, target + (2 * targetStep), target + (5 * targetStep));
        AddMirrored<L, V>(even3, Dot<L, V>(a, b, c, d, C7, -C5, C3, -C1), weight, target + (3 * targetStep), target + (4 * targetStep));
    }

    [MethodImpl(Jit.Inline)]
    private static V Dot<L, V>(V a, V b, V c, V d, float p, float q, float r, float s) where L : struct, ILanes<V> where V : unmanaged =>
        L.MultiplyAdd<float>(
            d, L.Create(s), L.MultiplyAdd<float>(c, L.Create(r), L.MultiplyAdd<float>(b, L.Create(q), L.Multiply<float>(a, L.Create(p)))));

    [MethodImpl(Jit.Inline)]
    private static void AddMirrored<L, V>(V even, V odd, V weight, float* near, float* far) where L : struct, ILanes<V> where V : unmanaged
    {
        Dct4.Add<L, V>(L.Add<float>(even, odd), weight, near);
        Dct4.Add<L, V>(L.Subtract<float>(even, odd), weight, far);
    }
}
