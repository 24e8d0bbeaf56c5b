using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Finds areas of one colour, such as a burnt-out sky or the black border of a rectified view. Both views agree there on whatever
/// the paths carried in, so no check can tell that it is a guess.
/// </summary>
internal static unsafe class BlankAreas
{
    /// <summary>A square of this radius must be of one colour.</summary>
    public const int Radius = 2;

    /// <summary>A new plane that is not 0 at the centres of such squares. The channels need a filled border of the radius.</summary>
    public static Plane<byte> Centers(Plane<byte>[] channels, Work work)
    {
        var centers = new Plane<byte>(channels[0].Width, channels[0].Height, Radius);
        work.EachRow(centers.Width, centers.Height, new Finding(channels, centers));
        centers.ExtendEdges();
        return centers;
    }

    /// <summary>Marks all pixels of the squares, so that an area is marked up to its very edge.</summary>
    public static void Mark(Plane<byte> centers, Plane<byte> holes, Work work) => work.Rows(holes.Width, holes.Height, (top, bottom) =>
    {
        using var ranges = new Plane<byte>(holes.Width + (2 * Radius), 2);
        RowKernels.Run(new Spreading(centers, ranges, holes), top, bottom);
    });

    private readonly struct Finding(Plane<byte>[] channels, Plane<byte> centers) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* output = centers.Row(y), first = channels[0].Row(y);
            for (nint x = 0, width = centers.Width, down = channels[0].Stride; x < width; x += L.Count<byte>())
            {
                // Four corners settle nearly every vector.
                V own = L.Load(first + x);
                byte* upper = first + x - (Radius * down), lower = first + x + (Radius * down);
                V blank = L.And(
                    L.And(L.Equal<byte>(own, L.Load(upper - Radius)), L.Equal<byte>(own, L.Load(upper + Radius))),
                    L.And(L.Equal<byte>(own, L.Load(lower - Radius)), L.Equal<byte>(own, L.Load(lower + Radius))));
                for (int c = 0; L.MaskBits<byte>(blank) != 0 && c < channels.Length; c++)
                {
                    byte* center = channels[c].Row(y) + x;
                    own = L.Load(center);
                    for (nint dy = -Radius; dy <= Radius && L.MaskBits<byte>(blank) != 0; dy++)
                    {
                        for (nint dx = -Radius; dx <= Radius; dx++)
                        {
                            blank = L.And(blank, L.Equal<byte>(own, L.Load(center + (dy * down) + dx)));
                        }
                    }
                }

                L.Store(blank, output + x);
            }
        }
    }

    private readonly struct Spreading(Plane<byte> centers, Plane<byte> ranges, Plane<byte> holes) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            const int Side = (2 * Radius) + 1;
            int width = holes.Width;
            var range = new RangeRow<byte>(ranges.Row(0), ranges.Row(1));
            Extremes.Running<L, V, byte>(new(centers.Row(y - Radius) - Radius), centers.Stride, Side, width + (2 * Radius), range);
            if (!ranges.RowSpan(1).ContainsAnyExcept((byte)0))
            {
                return;
            }

            Extremes.Running<L, V, byte>(range, 1, Side, width, range);
            byte* marks = holes.Row(y);
            for (nint x = 0; x < width; x += L.Count<byte>())
            {
                L.Store(L.Select<byte>(L.Load(range.High + x), L.Create((byte)HoleReason.Textureless), L.Load(marks + x)), marks + x);
            }
        }
    }
}
