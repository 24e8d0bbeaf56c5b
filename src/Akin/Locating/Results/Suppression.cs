using System.Runtime.InteropServices;
using Akin.Imaging;

namespace Akin.Locating.Results;

/// <summary>
/// Greedy non-maximum suppression: takes candidates best first, and keeps each that overlaps no better result too much. Costs are made
/// exact only for the candidates that get that far.
/// </summary>
/// <param name="cell">A size beyond which two candidates cannot clash. Along an axis of 1, they clash only in the same place.</param>
internal abstract class Suppression<T>(Int3 cell)
    where T : struct
{
    // Each result stands in its own cell and in those around it, so that a candidate needs one look.
    private readonly Dictionary<Int3, List<T>?> resultsNear = [];

    /// <summary>
    /// A candidate that is not exact is no worse than it will be once it is. The list ends at the first that is of no interest.
    /// </summary>
    public List<T> Select(IEnumerable<(bool IsExact, T Candidate)> candidates, int wanted, CancellationToken cancellation)
    {
        var queue = new PriorityQueue<bool, T>(candidates);
        List<T> results = [];
        while (results.Count < wanted && queue.TryDequeue(out bool isExact, out T next) && IsOfInterest(next))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!IsFree(next))
            {
                continue;
            }

            if (!isExact)
            {
                queue.Enqueue(true, MakeExact(next));
            }
            else if (Admit(next) is { } result)
            {
                results.Add(result);
                foreach (Int3 near in CellsAround(result))
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(resultsNear, near, out _) ??= []).Add(result);
                }
            }
        }

        return results;
    }

    protected abstract Int3 PlaceOf(T candidate);

    protected abstract bool Clash(T result, T candidate);

    protected virtual bool IsOfInterest(T candidate) => true;

    protected virtual T MakeExact(T candidate) => candidate;

    /// <summary>The result that a free and exact candidate gives, if any.</summary>
    protected virtual T? Admit(T candidate) => candidate;

    protected bool IsFree(T candidate)
    {
        foreach (T result in CollectionsMarshal.AsSpan(resultsNear.GetValueOrDefault(CellOf(candidate))))
        {
            if (Clash(result, candidate))
            {
                return false;
            }
        }

        return true;
    }

    protected Int3 CellOf(T candidate)
    {
        Int3 place = PlaceOf(candidate);
        return new Int3(place.X / cell.X, place.Y / cell.Y, place.Z / cell.Z);
    }

    protected IEnumerable<Int3> CellsAround(T candidate)
    {
        Int3 reach = Int3.Min(cell, new Int3(2, 2, 2)) - Int3.One, first = CellOf(candidate) - reach;
        return (reach + reach + Int3.One).Corners(Int3.One).Select(offset => first + offset);
    }
}

/// <summary>For upright boxes of one size, which may have a share of their volume in common, up to a limit of the cost.</summary>
internal class BoxSuppression(Int3 box, double overlap, double limit, Func<Int3, double>? exactCost)
    : Suppression<(double Cost, Int3 Site)>(box)
{
    private readonly Int3 box = box;

    protected override Int3 PlaceOf((double Cost, Int3 Site) candidate) => candidate.Site;

    protected override bool Clash((double Cost, Int3 Site) result, (double Cost, Int3 Site) candidate) =>
        box.Shared(result.Site, candidate.Site) > overlap * box.Volume;

    protected override bool IsOfInterest((double Cost, Int3 Site) candidate) => candidate.Cost <= limit;

    protected override (double Cost, Int3 Site) MakeExact((double Cost, Int3 Site) candidate) =>
        (exactCost!(candidate.Site), candidate.Site);
}
