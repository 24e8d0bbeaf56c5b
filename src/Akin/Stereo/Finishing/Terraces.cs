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

    private const int Spacing = 3;

    /// <summary>The source holds no NaN, and this fills its border.</summary>
    public static Picture Smooth(Plane<float> source, Work work)
    {
        Debug.Assert(source.Border >= Radius);
        source.ExtendEdges();
        var target = Picture.AllocateMap(source.Width, source.Height);
        work.Rows(source.Width, source.Height, (top, bottom) => Lanes.Run(new Rows(source, target, top, bottom)));
        return target;
    }

    private readonly struct Rows(Plane<float> source, Picture target, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            nint width = source.Width, down = Spacing * source.Stride;
            using var line = new Scratch<float>(width);
            float* output = line.Pointer;
            for (int y = top; y < bottom; y++)
            {
                float* row = source.Row(y);
                for (nint x = 0; x < width; x += L.Count<float>())
                {
                    V center = L.Load(row + x), sum = default, count = L.Create(1f);
                    AddPair<L, V>(row + x, Spacing, center, ref sum, ref count);
                    AddPair<L, V>(row + x, 2 * Spacing, center, ref sum, ref count);
                    for (nint across = -Radius; across <= Radius; across += Spacing)
                    {
                        AddPair<L, V>(row + x, down + across, center, ref sum, ref count);
                        AddPair<L, V>(row + x, (2 * down) + across, center, ref sum, ref count);
                    }

                    L.Store(L.Add<float>(center, L.Divide<float>(sum, count)), output + x);
                }

                line.Span.CopyTo(target.WritableRow<float>(y));
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void AddPair<L, V>(float* at, nint step, V center, ref V sum, ref V count)
            where L : struct, ILanes<V> where V : unmanaged
        {
            V a = L.Subtract<float>(L.Load(at - step), center), b = L.Subtract<float>(L.Load(at + step), center);
            V together = L.LessOrEqual<float>(L.Max<float>(L.Abs<float>(a), L.Abs<float>(b)), L.Create(1f));
            sum = L.Add<float>(sum, L.And(together, L.Add<float>(a, b)));
            count = L.Add<float>(count, L.And(together, L.Create(2f)));
        }
    }
}
