using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The fields from each picture of a pair to the other, and which pixels the other picture sees.</summary>
internal sealed unsafe class Correspondence : IDisposable
{
    private readonly FloatPlanes planes;

    public Correspondence(ShiftField forward, ShiftField backward, Work work)
    {
        Fields = [forward, backward];
        planes = new FloatPlanes(forward.X.Width, forward.X.Height);
        Visible = planes.New(2);
        using var failures = new Plane<byte>(forward.X.Width, forward.X.Height);
        for (int i = 0; i < 2; i++)
        {
            TwoWayCheck.Mark(Fields[i].View, Fields[1 - i].View, failures, 1, work);
            FloatPlanes.EachRow(Visible[i], new Visibility(Fields[i], failures, Visible[i]), work);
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

    /// <summary>A user's field and its inverse. Pixels without a shift count as occluded.</summary>
    public static Correspondence Of(GivenField given, Plane<float>[] pictures, Work work)
    {
        ShiftField forward = given.ToShifts(out bool[] known);
        var correspondence = new Correspondence(forward, GivenField.Invert(forward, known, pictures, work, out bool[] reached), work);
        Hide(correspondence.Visible[0], known);
        Hide(correspondence.Visible[1], reached);
        return correspondence;
    }

    /// <summary>One picture less its prediction from the other, or 0 where there is none.</summary>
    public void Residual(Plane<float>[] pictures, int index, Plane<float> residual, Work work)
    {
        Fields[index].Warp(pictures[1 - index], residual, work);
        FloatPlanes.Combine(residual, 1, pictures[index], -1, residual, work);
        FloatPlanes.Multiply(residual, residual, Visible[index], work);
    }

    public void Dispose()
    {
        planes.Dispose();
        Array.ForEach(Fields, field => field.Dispose());
    }

    private static void Hide(Plane<float> visible, bool[] kept)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            visible[i % visible.Width, i / visible.Width] *= kept[i] ? 1 : 0;
        }

        visible.ExtendEdges();
    }

    private readonly struct Visibility(ShiftField field, Plane<byte> failures, Plane<float> target) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            ShiftRow shifts = field.Row(y);
            for (int x = 0; x < target.Width; x += L.Count<float>())
            {
                // All the taps of the warp must lie inside, or its transpose would have to add to the border.
                V inside = shifts.EndsInside<L, V>(x, target.Width, target.Height, margin: ShiftField.WarpReach - 1);
                V returns = L.Equal<int>(L.LoadBytesAs32(failures.Row(y) + x), default);
                L.Store(L.And(L.And(returns, inside), L.Create(1f)), target.Row(y) + x);
            }
        }
    }
}
