using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Labeling;

namespace Akin.Stereo;

/// <summary>Finds the range by matching a reduced pair over every plausible disparity. It is a heuristic.</summary>
internal static class RangeEstimate
{
    /// <summary>The pair is halved until pixels times disparities is at most this.</summary>
    private const long CellBudget = 150_000_000;

    /// <summary>The least lead of a pixel, and the least size of a patch, that may widen the range.</summary>
    private const int LeastLead = 16, LeastPatch = 24;

    public static DisparityRange Of(Picture left, Picture right, PairSurvey survey, Work work)
    {
        DisparityRange plausible = Plausible(survey.Disparities, left.Width);
        int halvings = 0;
        while (Cells(left, plausible, halvings) > CellBudget || plausible.Count >> halvings > SemiGlobalAggregation.MaxLabels / 8)
        {
            halvings++;
        }

        var coarse = new DisparityRange(plausible.Min >> halvings, plausible.Max >> halvings);
        int[] counts = CountTrusted(left, right, survey, coarse, halvings, work);
        long total = 0;
        Array.ForEach(counts, count => total += count);
        if (total == 0)
        {
            // Nothing matches, as in a flat pair, where every disparity ties and the least wins.
            return new DisparityRange(0, Math.Min(255, left.Width / 4));
        }

        // A small near object matters, so any patch counts at that end. A stray patch at the far end would only bring negative values.
        int scale = 1 << halvings;
        int low = scale * (coarse.Min + Quantile(counts, total / 500));
        int high = scale * (coarse.Min + Quantile(counts, total - 1));
        if (low < 0 && Quantile(counts, total / 25) + coarse.Min >= 0 && !HasNegative(survey.Disparities))
        {
            // A repeated pattern also fits beyond infinity, but gives no distinct probes there.
            low = 0;
        }

        int margin = ((high - low) / 5) + (2 * scale) + 2;
        int lowest = low >= 0 ? Math.Max(0, low - margin) : low - margin;
        return new DisparityRange(lowest, high + margin).CutTo(left.Width);
    }

    private static bool HasNegative(int[] probes) => probes.Length < 8 || probes[1 + (probes.Length / 50)] < -1;

    /// <summary>Up to half the width on the side that the probes favour, and a little past them on the other.</summary>
    private static DisparityRange Plausible(int[] probes, int width)
    {
        if (probes.Length < 8)
        {
            return new DisparityRange(-width / 2, width / 2);
        }

        int low = Math.Min(0, probes[probes.Length / 10]) - (width / 16), high = Math.Max(0, probes[probes.Length * 9 / 10]) + (width / 16);
        return (probes[probes.Length / 2] >= 0 ? new(low, Math.Max(high, width / 2)) : new DisparityRange(Math.Min(low, -width / 2), high))
            .CutTo(width);
    }

    private static long Cells(Picture picture, DisparityRange range, int halvings) =>
        ((picture.Width >> halvings) + 1L) * Math.Max(SemiGlobalProblem.Cell, picture.Height >> halvings) * ((range.Count >> halvings) + 1);

    private static int[] CountTrusted(Picture left, Picture right, PairSurvey survey, DisparityRange range, int halvings, Work work)
    {
        using var problem = CensusProblem.Of(left, right, survey, range, pairedRows: true, work, halvings);
        using WinnerMaps winners = SemiGlobalMethod.NewMaps(problem) with { Fitted = false };
        SemiGlobalAggregation.Solve(problem, winners, 0, problem.Height, work);
        work.EachRow(problem.Width, problem.Height, new Excusing(problem.Floors, winners.Lead));
        int speckle = SemiGlobalMethod.SpecklePixels(problem.Width, LeastPatch) / problem.RowHeight;
        using Plane<byte> holes = SemiGlobalMethod.MarkHoles(winners, LeastLead, speckle, work);
        int[] counts = new int[range.Count];
        for (int y = 0; y < holes.Height; y++)
        {
            Count(winners.Shift.RowSpan(y), holes.RowSpan(y), range.Min, counts);
        }

        return counts;
    }

    [MethodImpl(Jit.Kernel)]
    private static void Count(ReadOnlySpan<float> row, ReadOnlySpan<byte> holes, int first, int[] counts)
    {
        for (int x = 0; x < row.Length; x++)
        {
            counts[(int)row[x] - first] += holes[x] == 0 ? 1 : 0;
        }
    }

    /// <summary>The bin that holds the item of this rank.</summary>
    private static int Quantile(int[] counts, long rank)
    {
        int bin = 0;
        while ((rank -= counts[bin]) >= 0)
        {
            bin++;
        }

        return bin;
    }

    /// <summary>A fence never wins by much, since all its periods fit. Its floor is added to its lead, so that it counts too.</summary>
    private readonly unsafe struct Excusing(Plane<byte> floors, Plane<byte> leads) : IRowKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Row<L, V>(int y) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* floor = floors.Row(y), lead = leads.Row(y);
            for (nint x = 0, width = leads.Width; x < width; x += L.Count<byte>())
            {
                L.Store(L.AddSaturate<byte>(L.Load(lead + x), L.Load(floor + x)), lead + x);
            }
        }
    }
}
