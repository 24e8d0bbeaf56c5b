using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Fields;

/// <summary>
/// A view's colours in levels. Pixels of one colour tend to lie on one surface, so their difference guides all smoothing.
/// </summary>
internal sealed unsafe class ColorGuide(Plane<byte>[] channels, float noise) : IDisposable
{
    public const int Border = 8;

    /// <summary>One plane for grey, or red, green and blue.</summary>
    public Plane<byte>[] Channels => channels;

    /// <summary>The difference that noise alone explains, beyond what a clean photograph has.</summary>
    public byte NoiseFloor { get; } = (byte)Math.Clamp((2 * noise) - 2, 0, 32);

    public nint Stride => channels[0].Stride;

    /// <summary>A guide whose planes are still to be written.</summary>
    public static ColorGuide Allocate(int width, int height, int channels, float noise) =>
        new(Array.ConvertAll(new int[channels], _ => new Plane<byte>(width, height, Border)), noise);

    /// <summary>The handicaps of <see cref="Row.Weights"/> that put holes so many steps further off.</summary>
    [MethodImpl(Jit.Inline)]
    public static V Handicaps<L, V>(byte* holes, byte steps) where L : struct, ILanes<V> where V : unmanaged =>
        L.AndNot(L.Create(steps), L.Equal<byte>(L.Load(holes), default));

    [MethodImpl(Jit.Inline)]
    public Row RowAt(int y) => new(channels[0].Row(y), channels[channels.Length / 2].Row(y), channels[^1].Row(y), NoiseFloor);

    /// <summary>The <see cref="Row.Difference"/> of two pixels.</summary>
    [MethodImpl(Jit.Inline)]
    public int Difference(int x, int y, int otherX, int otherY)
    {
        int most = 0;
        foreach (Plane<byte> plane in channels)
        {
            most = Math.Max(most, Math.Abs(plane[x, y] - plane[otherX, otherY]));
        }

        return Math.Max(0, most - NoiseFloor);
    }

    public void Dispose() => Array.ForEach(channels, plane => plane.Dispose());

    public readonly struct Row(byte* red, byte* green, byte* blue, byte noiseFloor)
    {
        /// <summary>The greatest difference of any channel between the pixels from x on and those a step away, less the noise.</summary>
        [MethodImpl(Jit.Inline)]
        public V Difference<L, V>(nint x, nint step) where L : struct, ILanes<V> where V : unmanaged
        {
            V most = Apart<L, V>(red + x, step);
            if (red != blue)
            {
                most = L.Max<byte>(most, L.Max<byte>(Apart<L, V>(green + x, step), Apart<L, V>(blue + x, step)));
            }

            return L.SubtractSaturate<byte>(most, L.Create(noiseFloor));
        }

        /// <summary>
        /// How much the neighbours a step away count for the pixels from x on: bytes of 255 exp(-difference / 12), with the difference
        /// taken in steps of 4 levels. A neighbour is as many steps further off as its byte of the handicaps says.
        /// </summary>
        [MethodImpl(Jit.Inline)]
        public V Weights<L, V>(nint x, nint step, V handicaps) where L : struct, ILanes<V> where V : unmanaged
        {
            V table = L.RepeatBlock(Vector128.Create((byte)255, 183, 131, 94, 67, 48, 35, 25, 18, 13, 9, 7, 5, 3, 2, 1));
            V steps = L.Add<byte>(L.And(L.ShiftRight<ushort>(Difference<L, V>(x, step), 2), L.Create((byte)63)), handicaps);
            return L.ShuffleBlocks(table, L.Min<byte>(steps, L.Create((byte)15)));
        }

        [MethodImpl(Jit.Inline)]
        private static V Apart<L, V>(byte* at, nint step) where L : struct, ILanes<V> where V : unmanaged
        {
            V a = L.Load(at), b = L.Load(at + step);
            return L.ByteDistances(a, b);
        }
    }
}
