using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The fields from each picture of a pair to the other, and which pixels the other picture sees.</summary>
internal sealed unsafe class Correspondence : IDisposable
{
    /// <summary>A pixel is seen by both pictures if going there and back ends within this many pixels of it.</summary>
    private const float RoundTrip = 1;

    private readonly FloatPlanes planes;

    public Correspondence(ShiftField forward, ShiftField backward, Work work)
    {
        Fields = [forward, backward];
        planes = new FloatPlanes(forward.X.Width, forward.X.Height);
        Visible = planes.New(2);
        using var temporary = new FloatPlanes(forward.X.Width, forward.X.Height);
        Plane<float> backX = temporary.New(), backY = temporary.New();
        for (int i = 0; i < 2; i++)
        {
            Warp.Apply(Fields[i], Fields[1 - i].X, backX, work);
            Warp.Apply(Fields[i], Fields[1 - i].Y, backY, work);
            FloatPlanes.EachRow(backX, new Visibility(Fields[i], backX, backY, Visible[i]), work);
            Visible[i].ExtendEdges();
        }
    }

    public ShiftField[] Fields { get; }

    /// <summary>For each picture, 1 where the other sees the pixel, and 0 where it is occluded or lies outside.</summary>
    public Plane<float>[] Visible { get; }

    public static Correspondence Estimate(Plane<float>[] pictures, ShiftGrid grid, double rate, int cell, Work work)
    {
        using var planes = new FloatPlanes(pictures[0].Width, pictures[0].Height);
        Plane<float>[][] features = Array.ConvertAll(pictures, picture => GradientFeatures.Of(picture, planes, work));
        var fields = new ShiftField[2];
        work.ForBoth((i, half) =>
            fields[i] = EstimateMatcher.Match(features[i], features[1 - i], new(i == 0 ? grid : grid.Reversed), rate, cell, half).Field);
        return new Correspondence(fields[0], fields[1], work);
    }

    /// <summary>One picture less its prediction from the other, or 0 where there is none.</summary>
    public void Residual(Plane<float>[] pictures, int index, Plane<float> residual, Work work)
    {
        Warp.Apply(Fields[index], pictures[1 - index], residual, work);
        FloatPlanes.Combine(residual, 1, pictures[index], -1, residual, work);
        FloatPlanes.Multiply(residual, residual, Visible[index], work);
    }

    public void Dispose()
    {
        planes.Dispose();
        Array.ForEach(Fields, field => field.Dispose());
    }

    private readonly struct Visibility(ShiftField field, Plane<float> backX, Plane<float> backY, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            // All the taps of the warp must lie inside, or its transpose would have to add to the border.
            int width = target.Width, marginY = field.Grid.IsHorizontal ? 0 : Warp.Reach - 1;
            for (int x = 0; x < width; x += L.Count<float>())
            {
                V dx = L.Load(field.X.Row(y) + x), dy = L.Load(field.Y.Row(y) + x);
                V missX = L.Add<float>(dx, L.Load(backX.Row(y) + x)), missY = L.Add<float>(dy, L.Load(backY.Row(y) + x));
                V returns =
                    L.Less<float>(L.MultiplyAdd<float>(missX, missX, L.Multiply<float>(missY, missY)), L.Create(RoundTrip * RoundTrip));
                V inside = L.And(
                    FloatPlanes.Between<L, V>(
                        L.Add<float>(L.Add<float>(L.Indices<float>(), L.Create((float)x)), dx), Warp.Reach - 1, width - Warp.Reach),
                    FloatPlanes.Between<L, V>(L.Add<float>(L.Create((float)y), dy), marginY, target.Height - 1 - marginY));
                L.Store(L.And(L.And(returns, inside), L.Create(1f)), target.Row(y) + x);
            }
        }
    }
}
