using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// A fit between costs leans toward whole disparities, which shows as terraces on a slope. This averages each pixel with the pairs of
/// opposite neighbours that lie on its own surface. Taking them in pairs leaves a plane exactly where it is, also beside an edge.
/// </summary>
internal static unsafe class Terraces
{
    public const int Radius = 2 * Spacing;

    private const int Spacing = 3, Pairs = 12;

    /// <summary>The source holds no NaN, and this fills its border.</summary>
    public static Picture Smooth(Plane<float> source, Work work)
    {
        Debug.Assert(source.Border >= Radius);
        source.ExtendEdges();
        var target = Picture.AllocateMap(source.Width, source.Height);

        // Threads that first touch one huge page together all wait while it is cleared, so each page gets one toucher.
        work.Bands(target.Height, Math.Max(1, (512 << 10) / target.Width), (top, _) => target.WritableRow<float>(top)[0] = 0);
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new Rows(source, target, top, bottom)));
        return target;
    }

    private readonly struct Rows(Plane<float> source, Picture target, int top, int bottom) : IKernel
    {
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            using var line = new Scratch<float>(source.Width);
            for (int y = top; y < bottom; y++)
            {
                Row<L, V>(source.Row(y), Spacing * source.Stride, line.Pointer, source.Width);
                line.Span.CopyTo(target.WritableRow<float>(y));
            }
        }

        [MethodImpl(Jit.Kernel)]
        private static void Row<L, V>(float* row, nint down, float* output, int width) where L : struct, ILanes<V> where V : unmanaged
        {
            V one = L.Create(1f), magnitude = L.Create(int.MaxValue);
            for (float* end = row + width; row < end; row += L.Count<float>(), output += L.Count<float>())
            {
                V center = L.Load(row), sum = default, pairs = L.Create(Pairs);
                float* up1 = row - down, down1 = row + down, up2 = up1 - down, down2 = down1 + down;
                AddPair(row - Spacing, row + Spacing, center, one, magnitude, ref sum, ref pairs);
                AddPair(row - Radius, row + Radius, center, one, magnitude, ref sum, ref pairs);
                for (nint across = -Radius; across <= Radius; across += Spacing)
                {
                    AddPair(up1 - across, down1 + across, center, one, magnitude, ref sum, ref pairs);
                    AddPair(up2 - across, down2 + across, center, one, magnitude, ref sum, ref pairs);
                }

                V count = L.Add<float>(L.Int32ToSingle(L.Add<int>(pairs, pairs)), one);
                L.Store(L.Add<float>(center, L.Divide<float>(sum, count)), output);
            }

            // Magnitudes compare as integers, which leaves the units that add floats to the sums.
            [MethodImpl(Jit.Inline)]
            static void AddPair(float* first, float* second, V center, V one, V magnitude, ref V sum, ref V pairs)
            {
                V a = L.Subtract<float>(center, L.Load(first)), b = L.Subtract<float>(center, L.Load(second));
                V apart = L.Less<int>(one, L.Max<int>(L.And(a, magnitude), L.And(b, magnitude)));
                sum = L.Subtract<float>(sum, L.AndNot(L.Add<float>(a, b), apart));
                pairs = L.Add<int>(pairs, apart);
            }
        }
    }
}
