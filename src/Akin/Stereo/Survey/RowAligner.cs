using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Moves the right view's pixels up or down into the rows of the left's. It never moves them across: a roll or a zoom does that too,
/// but a pair cannot tell that part from depth.
/// </summary>
internal static unsafe class RowAligner
{
    /// <summary>Below this typical number of rows, resampling would blur more than it mends.</summary>
    private const double Negligible = 0.4;

    /// <summary>A known alignment is kept until it is typically off by this much, so that a video does not flicker.</summary>
    private const double Drift = 0.25;

    /// <summary>The right view in the left's rows, and the survey of that pair. An earlier alignment is tried first.</summary>
    public static (Picture Right, PairSurvey Survey) Align(Picture left, Picture right, RowAlignment? earlier, Work work)
    {
        (Picture Right, PairSurvey Survey) pair = Survey(earlier);
        RowFit rest = pair.Survey.Rows;
        if (rest.IsFirm && rest.Alignment.Typical < (earlier is null ? Negligible : Drift))
        {
            return pair;
        }

        // A small error shows in the probes' own rows. A larger one needs the search of many rows, which costs as many times more.
        int near = Math.Clamp(left.Height / 64, 8, 24), far = Math.Min(left.Height / 8, 64);
        pair = Better(rest is { IsFirm: true, Agreeing: >= 48, Alignment.Greatest: < 1.5 }
            ? rest with { Alignment = rest.Alignment.Plus(earlier ?? default) }
            : Search(near));
        return far > near && pair.Survey.MostlyMisses ? Better(Search(far)) : pair;

        RowFit Search(int reach) => RowFit.Of(Probes.Take(left, right, pair.Survey.Exposure, reach, work));

        (Picture, PairSurvey) Better(RowFit fit)
        {
            if (!fit.IsFirm)
            {
                return pair;
            }

            if (fit.Alignment.Typical < Negligible)
            {
                return pair.Survey.Alignment is null ? pair : Survey(null);
            }

            // The corrected pair must bear the correction out.
            (Picture Right, PairSurvey Survey) corrected = Survey(fit.Alignment);
            RowFit after = corrected.Survey.Rows;
            return after.Agreeing > pair.Survey.Rows.Agreeing || after is { IsFirm: true, Alignment.Typical: < Drift } ? corrected : pair;
        }

        (Picture, PairSurvey) Survey(RowAlignment? alignment)
        {
            Picture moved = alignment is { } rows ? Remap.Apply(right, new Shifts(rows, right.Height), work) : right;
            return (moved, PairSurvey.Of(left, moved, work) with { Alignment = alignment });
        }
    }

    private readonly struct Shifts(RowAlignment rows, int height) : IShiftSource
    {
        [MethodImpl(Jit.Kernel)]
        public ShiftRow Row<L, V>(int y, int width, float* spareX, float* spareY) where L : struct, ILanes<V> where V : unmanaged
        {
            double v = (((2.0 * y) + 1) / height) - 1;
            V first = L.Create((float)rows.At((1.0 / width) - 1, v));
            V slope = L.Create((float)(2 * (rows.Roll + (rows.Keystone * v)) / width));
            for (nint x = 0; x < width; x += L.Count<float>())
            {
                L.Store(default, spareX + x);
                L.Store(L.AddProduct(Floats.Indices<L, V>(x), slope, first), spareY + x);
            }

            return new ShiftRow(0, y, width, spareX, spareY);
        }
    }
}
