using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Confirming;

/// <summary>
/// Picks the results from local bests, best first. Only a confirmed one hides those that it overlaps, so a look-alike cannot hide the
/// true match. Candidates are judged ahead of need, in growing batches on all threads.
/// </summary>
internal sealed class ConfirmedBests(TemplateModel model, double overlap, List<Position> bests, Func<Position, bool> confirms, Work work)
    : BoxSuppression(new Int3(model.Width, model.Height, 1), overlap, double.PositiveInfinity, null)
{
    private const int LargestBatch = 512;

    private readonly bool?[] verdicts = new bool?[bests.Count];
    private int batch = work.Threads;

    public List<Position> Select(int wanted) => Select(bests.Select(best => (true, CandidateOf(best))), wanted, work.Cancellation)
        .ConvertAll(best => new Position(best.Site.X, best.Site.Y, best.Cost));

    protected override (double Cost, Int3 Site)? Admit((double Cost, Int3 Site) candidate)
    {
        int index = bests.BinarySearch(new Position(candidate.Site.X, candidate.Site.Y, candidate.Cost));
        if (verdicts[index] is null)
        {
            // One that overlaps a better one of the same batch waits, since that may be confirmed.
            List<int> open = [];
            for (int i = index; i < bests.Count && i < index + (4 * batch) && open.Count < batch; i++)
            {
                if (verdicts[i] is null && IsFree(CandidateOf(bests[i])) && (batch > 16 || !open.Exists(other => Overlap(other, i))))
                {
                    open.Add(i);
                }
            }

            work.For(open.Count, i => verdicts[open[i]] = confirms(bests[open[i]]));
            batch = Math.Min(LargestBatch, 2 * batch);
        }

        return verdicts[index] is true ? candidate : null;
    }

    private static (double Cost, Int3 Site) CandidateOf(Position at) => (at.Cost, new Int3(at.X, at.Y, 0));

    private bool Overlap(int first, int second) => Clash(CandidateOf(bests[first]), CandidateOf(bests[second]));
}
