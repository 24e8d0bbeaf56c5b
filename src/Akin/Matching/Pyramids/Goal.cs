using Akin.Imaging;

namespace Akin.Matching;

/// <summary>Receives the sites that a search could not rule out, from many threads, and tells it which costs are of interest.</summary>
internal abstract class Goal
{
    private readonly Lock gate = new();
    private volatile Lead? lead;

    /// <summary>Costs above this cannot be among the results. It only falls.</summary>
    public abstract double Limit { get; }

    /// <summary>Of the sites that got furthest down the tree, the one with the least bound: a hint for when nothing is found.</summary>
    public Int3 MostPromising => lead!.Site;

    /// <summary>Takes a site whose cost lies between two values. A search offers each site at most once.</summary>
    public abstract void Offer(Int3 site, double lower, double upper);

    /// <summary>Whether <see cref="NoteBound"/> could keep a site with this bound.</summary>
    public bool CouldLead(int step, double bound) => lead is not { } now || now.Step < step || (now.Step == step && bound <= now.Bound);

    public void NoteBound(Int3 site, int step, double bound)
    {
        if (lead?.IsAheadOf(site, step, bound) != true)
        {
            lock (gate)
            {
                lead = lead?.IsAheadOf(site, step, bound) == true ? lead : new Lead(site, step, bound);
            }
        }
    }

    private sealed record Lead(Int3 Site, int Step, double Bound)
    {
        public bool IsAheadOf(Int3 site, int step, double bound) =>
            Step != step ? Step > step : Bound != bound ? Bound < bound : Site.CompareTo(site) < 0;
    }
}
