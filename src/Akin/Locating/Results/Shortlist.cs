using Akin.Locating.Model;

namespace Akin.Locating.Results;

/// <summary>The k best sites from one search, leaving out those whose box overlaps a better one's by more than a share.</summary>
internal sealed class Shortlist(int wanted, double limit, Int3 box, double overlap) : Goal
{
    /// <summary>Beyond this many, keeping the witnesses in order costs more than their limit saves.</summary>
    private const int MostWitnesses = 1024;

    private readonly Lock gate = new();
    private readonly List<(double Cost, Int3 Site)> open = [], witnesses = [];

    // Each site is a result, or overlaps a better one. Two whose boxes of this size are apart cannot overlap the same result,
    // so k such witnesses bound the cost of the k-th.
    private readonly Int3 reach = box + box - Int3.One;
    private double limit = limit;

    public override double Limit => Volatile.Read(ref limit);

    public override void Offer(Int3 site, double lower, double upper)
    {
        lock (gate)
        {
            if (open.Count == open.Capacity && open.RemoveAll(entry => entry.Cost > limit) < open.Count)
            {
                open.EnsureCapacity(2 * open.Count);
            }

            open.Add((lower, site));
            if (upper < limit && wanted <= MostWitnesses)
            {
                Witness(site, upper);
            }
        }
    }

    /// <summary>The results, best first. Costs are made exact only for the sites that get that far; without a function, never.</summary>
    public List<(double Cost, Int3 Site)> Select(Func<Int3, double>? exactCost, CancellationToken cancellation)
    {
        var queue = new PriorityQueue<bool, (double Cost, Int3 Site)>(open.Select(entry => (exactCost is null, entry)));
        List<(double Cost, Int3 Site)> results = [];
        Dictionary<Int3, List<Int3>> resultsNear = [];
        while (results.Count < wanted && queue.TryDequeue(out bool isExact, out (double Cost, Int3 Site) next) && next.Cost <= limit)
        {
            cancellation.ThrowIfCancellationRequested();
            Int3 site = next.Site, cell = new(site.X / box.X, site.Y / box.Y, site.Z / box.Z);
            if (resultsNear.GetValueOrDefault(cell)?.Exists(other => box.Shared(site, other) > overlap * box.Volume) == true)
            {
                continue;
            }

            if (!isExact)
            {
                queue.Enqueue(true, (exactCost!(site), site));
                continue;
            }

            // In a grid of the box's size, only neighbouring cells can overlap.
            results.Add(next);
            Int3 around = Int3.Min(box, new Int3(2, 2, 2)) - Int3.One;
            foreach (Int3 offset in (around + around + Int3.One).Corners(Int3.One))
            {
                Int3 near = cell + offset - around;
                (resultsNear.TryGetValue(near, out List<Int3>? list) ? list : resultsNear[near] = []).Add(site);
            }
        }

        return results;
    }

    private void Witness(Int3 site, double upper)
    {
        if (witnesses.Exists(other => other.Cost <= upper && reach.Shared(site, other.Site) > 0))
        {
            return;
        }

        witnesses.RemoveAll(other => other.Cost > limit || reach.Shared(site, other.Site) > 0);
        witnesses.Insert(~witnesses.BinarySearch((upper, site)), (upper, site));
        if (witnesses.Count >= wanted)
        {
            Volatile.Write(ref limit, witnesses[wanted - 1].Cost);
        }
    }
}
