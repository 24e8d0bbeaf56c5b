using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>
/// A census problem with two terms that an earlier map makes possible: a clipped difference of colours, which is exact to the pixel at
/// an edge, and a pull toward each pixel's local plane, which decides where the pictures do not.
/// </summary>
internal sealed unsafe class GuidedProblem(CensusProblem census, Plane<byte>[] leftColors, Plane<byte>[] rightColors, Plane<float> planes)
    : SemiGlobalProblem(census.Width, census.Height, census.FirstShift, census.Labels, census.Penalties)
{
    private const byte ColorCap = 6;

    /// <summary>What a label costs that is two or more pixels from the plane. Nearer ones cost less in proportion.</summary>
    private const byte OffPlaneCost = 4;

    public override void Costs(int x, int y, byte* cells)
    {
        census.Costs(x, y, cells);
        Lanes.Run(new ColorCells(this, x, y, cells));
        FavorPlanes(x, y, cells);
    }

    public override void Edges(int x, int y, int dx, int dy, byte* cell) => census.Edges(x, y, dx, dy, cell);

    [MethodImpl(Jit.Kernel)]
    private void FavorPlanes(int x, int y, byte* cells)
    {
        float* row = planes.Row(y) + x;
        (int labels, float first) = (Labels, FirstShift);
        for (int i = 0, count = Math.Min(Cell, Width - x); i < count; i++)
        {
            int eighths = float.ConvertToIntegerNative<int>(MathF.Round(8 * (row[i] - first)));
            for (int label = (eighths >> 3) - 1, last = label + 3; label <= last; label++)
            {
                if ((uint)label < (uint)labels)
                {
                    int apart = (8 * label) - eighths;
                    cells[(label * Cell) + i] -= (byte)(((OffPlaneCost * (16 - ((apart ^ (apart >> 31)) - (apart >> 31)))) + 8) >> 4);
                }
            }
        }
    }

    /// <summary>Adds half the sum of the three channels' clipped differences, and the full cost of being off the plane.</summary>
    [MethodImpl(Jit.Kernel)]
    private void AddColors<L, V>(int x, int y, byte* cells) where L : struct, ILanes<V> where V : unmanaged
    {
        (int middle, int last) = (leftColors.Length / 2, leftColors.Length - 1);
        byte* reds = rightColors[0].Row(y), greens = rightColors[middle].Row(y), blues = rightColors[last].Row(y);
        V cap = L.Create(ColorCap), noise = L.Create(census.Guide.NoiseFloor), offPlane = L.Create(OffPlaneCost);
        nint width = Width, labels = Labels;
        for (nint lane = 0; lane < Cell; lane += L.Count<byte>())
        {
            nint own = x + lane, at = own - FirstShift;
            V red = L.Load(leftColors[0].Row(y) + own), green = L.Load(leftColors[middle].Row(y) + own);
            V blue = L.Load(leftColors[last].Row(y) + own);
            (nint first, nint end) = OtherView.Touching<L, V>(at, width, labels);
            for (nint k = first; k < end; k++)
            {
                byte* cell = cells + lane + (k * Cell);
                V sum = L.Add<byte>(Apart(red, reds + at - k, noise, cap), Apart(green, greens + at - k, noise, cap));
                V half = L.AverageBytes(sum, Apart(blue, blues + at - k, noise, cap));
                L.Store(L.Add<byte>(L.Add<byte>(L.Load(cell), offPlane), half), cell);
            }

            V outside = L.Add<byte>(census.Outside<L, V>(own, y), L.Add<byte>(cap, offPlane));
            OtherView.MarkOutside<L, V>(at, width, labels, outside, cells + lane);
        }

        [MethodImpl(Jit.Inline)]
        static V Apart(V own, byte* at, V noise, V cap)
        {
            V other = L.Load(at);
            return L.Min<byte>(L.SubtractSaturate<byte>(L.Subtract<byte>(L.Max<byte>(own, other), L.Min<byte>(own, other)), noise), cap);
        }
    }

    private readonly struct ColorCells(GuidedProblem problem, int x, int y, byte* cells) : IKernel
    {
        [MethodImpl(Jit.Inline)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged => problem.AddColors<L, V>(x, y, cells);
    }
}
