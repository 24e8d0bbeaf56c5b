using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Marks areas of one colour, such as a burnt-out sky. Both views agree there on whatever the paths carried in, so no check can
/// tell that it is a guess.
/// </summary>
internal static unsafe class BlankAreas
{
    public static void Mark(ColorGuide guide, Plane<byte> holes, Work work) =>
        work.Rows(holes.Width, holes.Height, (top, bottom) => Lanes.Run(new Rows(guide, holes, top, bottom)));

    private readonly struct Rows(ColorGuide guide, Plane<byte> holes, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            const int Radius = 4;
            V textureless = L.Create((byte)HoleReason.Textureless);
            for (int y = top; y < bottom; y++)
            {
                ColorGuide.Row colors = guide.RowAt(y);
                byte* marks = holes.Row(y);
                for (nint x = 0, width = holes.Width, down = guide.Stride; x < width; x += L.Count<byte>())
                {
                    V most = default;
                    for (nint dy = -Radius; dy <= Radius && L.MaskBits<byte>(L.Equal<byte>(most, default)) != 0; dy++)
                    {
                        for (nint dx = -Radius; dx <= Radius; dx++)
                        {
                            most = L.Or(most, colors.Difference<L, V>(x, (dy * down) + dx));
                        }
                    }

                    L.Store(L.Select<byte>(L.Equal<byte>(most, default), textureless, L.Load(marks + x)), marks + x);
                }
            }
        }
    }
}
