using System.Runtime.CompilerServices;
using Akin.Compute;

namespace Akin.Matching;

/// <summary>
/// The tree of the paper's figure 3, and the three ways to walk it (section III). Each branch is a list of rising lower bounds,
/// whose last step offers its sites to the goal. Threads walk branches of their own, and share only the goal's limit.
/// </summary>
internal abstract class SearchTree(Goal goal)
{
    /// <summary>Below this many terms in all, a second thread costs more than it saves.</summary>
    private const long TermsForAThread = 1 << 23;

    public abstract int Branches { get; }

    public abstract int Steps { get; }

    protected Goal Goal => goal;

    /// <summary>The terms in the last step of a branch.</summary>
    protected abstract long TermsPerLeaf { get; }

    /// <summary>A lower bound for all sites of a branch.</summary>
    public abstract double Bound(int branch, int step);

    public void Search(TreeWalk walk, Work work)
    {
        work = Branches * TermsPerLeaf < TermsForAThread ? work with { Threads = 1 } : work;
        if (walk == TreeWalk.BestFirst)
        {
            int walkers = Math.Min(work.Threads, Branches);
            work.For(walkers, walker => BestFirst(walker, walkers, work.Cancellation));
        }
        else
        {
            // Successive and exhaustive search are depth-first walks of a tree with two steps, or one.
            work.Bands(Branches, (int)Math.Clamp((1 << 20) / TermsPerLeaf, 1, 1024), (first, end) =>
            {
                DepthFirst(first, end);
                work.Report(end / (double)Branches);
            });
        }

        work.Report(1);
    }

    [MethodImpl(Jit.Kernel)]
    private void DepthFirst(int first, int end)
    {
        for (int branch = first; branch < end; branch++)
        {
            int step = 0;
            while (step < Steps && Bound(branch, step) <= goal.Limit)
            {
                step++;
            }
        }
    }

    // Branches are dealt out in turn, so that every walker has some near the best site.
    [MethodImpl(Jit.Kernel)]
    private void BestFirst(int walker, int walkers, CancellationToken cancellation)
    {
        var active = new PriorityQueue<(int Branch, int Step), double>((Branches / walkers) + 1);

        [MethodImpl(Jit.Kernel)]
        void Refine(int branch, int step)
        {
            cancellation.ThrowIfCancellationRequested();
            double bound = Bound(branch, step);
            if (step + 1 < Steps && bound <= goal.Limit)
            {
                active.Enqueue((branch, step + 1), bound);
            }
        }

        for (int branch = walker; branch < Branches; branch += walkers)
        {
            Refine(branch, 0);
        }

        while (active.TryDequeue(out (int Branch, int Step) winner, out double least) && least <= goal.Limit)
        {
            Refine(winner.Branch, winner.Step);
        }
    }
}
