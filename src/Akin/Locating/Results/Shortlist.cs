using Akin.Imaging;
using Akin.Matching;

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

    /// <summary>The results, best first. Without a function for the exact cost, the lower values stand for it.</summary>
    public List<(double Cost, Int3 Site)> Select(Func<Int3, double>? exactCost, CancellationToken cancellation) =>
        new BoxSuppression(box, overlap, limit, exactCost).Select(open.Select(entry => (exactCost is null, entry)), wanted, cancellation);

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
