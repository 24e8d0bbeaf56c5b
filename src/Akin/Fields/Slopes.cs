using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Fields;

/// <summary>The local shape of a flow, in 128ths: XY is how much dx grows for each pixel down. It is the same on every level.</summary>
internal readonly record struct Slopes(sbyte XX, sbyte XY, sbyte YX, sbyte YY)
{
    public const float Unit = 1 / 128f;

    /// <summary>Rounding and noise make slopes of a lesser <see cref="Size"/>.</summary>
    public const int Gentle = 14;

    /// <summary>A step in depth seldom passes for a slope of this <see cref="Size"/>.</summary>
    public const int Sure = 40;

    /// <summary>Past this, a patch would shrink to nothing.</summary>
    private const float Steepest = 0.9f;

    /// <summary>The sum of the sizes.</summary>
    public int Size
    {
        [MethodImpl(Jit.Inline)]
        get => Magnitude(XX) + Magnitude(XY) + Magnitude(YX) + Magnitude(YY);
    }

    [MethodImpl(Jit.Inline)]
    public static Slopes Of(float xx, float xy, float yx, float yy) => new(Round(xx), Round(xy), Round(yx), Round(yy));

    /// <summary>The part of <see cref="Size"/> that belongs to dx, for 0, or to dy.</summary>
    [MethodImpl(Jit.Inline)]
    public int SizeOf(int component) => component == 0 ? Magnitude(XX) + Magnitude(XY) : Magnitude(YX) + Magnitude(YY);

    /// <summary>One of the four, counted from 0, of a vector of slopes, as floats.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Part<L, V>(V slopes, int index) where L : struct, ILanes<V> where V : unmanaged =>
        L.Multiply<float>(L.Int32ToSingle(L.ShiftRight<int>(L.ShiftLeft<int>(slopes, 24 - (8 * index)), 24)), L.Create(Unit));

    /// <summary>What a vector gains over some pixels, rounded.</summary>
    [MethodImpl(Jit.Inline)]
    public (int Dx, int Dy) Over(int x, int y) => (((XX * x) + (XY * y) + 64) >> 7, ((YX * x) + (YY * y) + 64) >> 7);

    [MethodImpl(Jit.Inline)]
    private static int Magnitude(int value) => (value ^ (value >> 31)) - (value >> 31);

    [MethodImpl(Jit.Inline)]
    private static sbyte Round(float slope) =>
        (sbyte)float.ConvertToIntegerNative<int>(MathF.Round(float.ClampNative(slope, -Steepest, Steepest) / Unit));
}
