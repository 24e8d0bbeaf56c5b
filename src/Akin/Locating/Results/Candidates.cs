using Akin.Locating.Model;

namespace Akin.Locating.Results;

/// <summary>
/// What a search has learnt so far, in the scene's coordinates: the positions that may be among the results, and the limit
/// above which a cost is of no interest. Many threads may add to it.
/// </summary>
internal sealed class Candidates(TemplateModel model, double limit, int wanted)
{
    private readonly Lock gate = new();
    private readonly List<Position> localBests = [];
    private double limit = limit;
    private int lastUsefulRow = int.MaxValue;

    public int Wanted => wanted;

    /// <summary>Costs above this cannot be among the results. It only falls.</summary>
    public double Limit => Volatile.Read(ref limit);

    /// <summary>
    /// Costs above this are wanted only for a copy that lies between pixels. It loses fine detail alone, so its blocks keep to this.
    /// </summary>
    public double LimitOfBlocks { get; init; } = double.PositiveInfinity;

    /// <summary>Nothing beats a cost of 0, so once the one wanted match has it, the rows below it are of no interest.</summary>
    public int LastUsefulRow => Volatile.Read(ref lastUsefulRow);

    /// <summary>The best exact position seen, even if it is over the limit.</summary>
    public Position? Best { get; private set; }

    /// <summary>When several are wanted, positions whose cost is exact or, from a sweep, a lower bound.</summary>
    public List<(Position Position, bool IsExact)> Several { get; } = [];

    /// <summary>Whether some position is known to be within the limit.</summary>
    public bool HasMatch => Best?.Cost <= Limit;

    /// <summary>Notes an exact cost that a later stage of the search will come to again.</summary>
    public void Note(Position exact)
    {
        lock (gate)
        {
            if (Best is { } best && !exact.Beats(best))
            {
                return;
            }

            Best = exact;
            if (wanted == 1)
            {
                Volatile.Write(ref limit, Math.Min(limit, exact.Cost));
                Volatile.Write(ref lastUsefulRow, exact.Cost == 0 ? exact.Y : int.MaxValue);
            }
        }
    }

    /// <summary>Notes a position that beats its eight neighbours.</summary>
    /// <remarks>
    /// Each local best is a result, or overlaps a better one. Two that are twice the template apart cannot overlap the same one,
    /// so k of them bound the cost of the k-th result.
    /// </remarks>
    public void NoteLocalBest(Position exact)
    {
        lock (gate)
        {
            localBests.Add(exact);
            localBests.Sort();
            List<Position> apart = [];
            foreach (Position next in localBests)
            {
                if (apart.TrueForAll(other =>
                    Math.Abs(other.X - next.X) >= 2 * model.Width || Math.Abs(other.Y - next.Y) >= 2 * model.Height))
                {
                    apart.Add(next);
                }
            }

            if (apart.Count >= wanted)
            {
                Volatile.Write(ref limit, Math.Min(limit, apart[wanted - 1].Cost));
            }
        }
    }

    /// <summary>Adds a position with its exact cost. A search adds each position at most once.</summary>
    public void Add(Position exact)
    {
        Note(exact);
        Keep(exact, isExact: true);
    }

    /// <summary>Adds a position with a lower bound of its cost, when several are wanted.</summary>
    public void AddBound(Position bound) => Keep(bound, isExact: false);

    private void Keep(Position position, bool isExact)
    {
        if (wanted > 1 && position.Cost <= Limit)
        {
            lock (gate)
            {
                Several.Add((position, isExact));
            }
        }
    }
}
