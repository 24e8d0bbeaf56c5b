using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// A view's colours in levels. Pixels of one colour tend to lie on one surface, so their difference guides all smoothing.
/// </summary>
internal sealed unsafe class ColorGuide(Plane<byte>[] channels, float noise) : IDisposable
{
    public const int Border = 4;

    /// <summary>One plane for grey, or red, green and blue.</summary>
    public Plane<byte>[] Channels => channels;

    /// <summary>The difference that noise alone explains, beyond what a clean photograph has.</summary>
    public byte NoiseFloor { get; } = (byte)Math.Clamp((2 * noise) - 2, 0, 32);

    public nint Stride => channels[0].Stride;

    /// <summary>A guide whose planes are still to be written.</summary>
    public static ColorGuide Allocate(int width, int height, int channels, float noise) =>
        new(Array.ConvertAll(new int[channels], _ => new Plane<byte>(width, height, Border)), noise);

    [MethodImpl(Jit.Inline)]
    public Row RowAt(int y) => new(channels[0].Row(y), channels[channels.Length / 2].Row(y), channels[^1].Row(y), NoiseFloor);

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

        [MethodImpl(Jit.Inline)]
        private static V Apart<L, V>(byte* at, nint step) where L : struct, ILanes<V> where V : unmanaged
        {
            V a = L.Load(at), b = L.Load(at + step);
            return L.Subtract<byte>(L.Max<byte>(a, b), L.Min<byte>(a, b));
        }
    }
}
