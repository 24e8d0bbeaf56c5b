using System.Runtime.CompilerServices;
using Akin.Costs;
using Akin.Locating.Model;
using static System.FormattableString;

namespace Akin.Locating.Pyramids;

/// <summary>The settled options of a pyramid search: the strategy, the norm, and the orders of block that it visits.</summary>
internal sealed class PyramidPlan
{
    private const int BlocksAtDefaultStart = 16;

    private readonly StrongBox<long>? operations;

    /// <summary>The method <c>auto</c> means best-first, where the cost allows it.</summary>
    public PyramidPlan(TemplateModel model, PyramidShape shape, SearchMethod method, PyramidOptions? options)
    {
        bool prunes = method != SearchMethod.Exhaustive && model.Loss is { IsMonotone: true };
        Method = !prunes ? SearchMethod.Exhaustive : method == SearchMethod.Auto ? SearchMethod.BestFirst : method;
        Norm = options?.Norm ?? model.Loss?.FeasibleP ?? 1;
        operations = options?.Operations;

        int OrderOf(int level, string name) => level >= 0 && level <= shape.TopOrder
            ? shape.TopOrder - level
            : throw new ArgumentException($"The {name} runs from 0 to {shape.TopOrder} for a template of this size, not {level}.");
        int last = options?.ApproximateLevel is { } stop ? OrderOf(stop, "approximate-level") : 0;
        int first = options?.StartLevel is { } start ? OrderOf(start, "start-level") : prunes ? shape.TopOrder : 0;
        while (options?.StartLevel is null && first > 0 && shape.Size.Volume < BlocksAtDefaultStart * shape.BlockSize(first).Volume)
        {
            first--;
        }

        first = Math.Max(first, last);
        Orders = [.. Enumerable.Range(last, first - last + 1).Reverse()
            .Where(order => Method != SearchMethod.Successive || order == first || order == last)];
    }

    public SearchMethod Method { get; }

    public double Norm { get; }

    /// <summary>From the largest blocks to the smallest.</summary>
    public int[] Orders { get; }

    public bool IsApproximate => Orders[^1] > 0;

    public static bool IsAskedFor(SearchMethod method, PyramidOptions? options) => method >= SearchMethod.Successive || options is not null;

    /// <summary>Why a search cannot be run as asked, or null.</summary>
    public static string? FaultOf(Cost cost, SearchMethod method, PyramidOptions? options)
    {
        if (!Enum.IsDefined(method))
        {
            return $"{method} is not a search method.";
        }

        Loss? loss = cost.IsLoss ? new Loss(cost, 1) : null;
        return !IsAskedFor(method, options) ? null
            : method == SearchMethod.Exhaustive ? "The exhaustive search has no pyramid. Leave out the norm and the levels."
            : loss is null
                ? $"A pyramid search needs a cost that sums a loss of each difference, and {cost.Name} does not. " +
                    "Choose a cost such as ssd or tukey, or the search auto."
            : !loss.IsMonotone
                ? $"The cost {cost.Name} is not monotone: it falls to 0 beyond 3 sigma, so no bound can prune it. " +
                    "Choose the search auto or exhaustive, or the cost trimmed."
            : options?.Norm is { } p && !(p >= loss.FeasibleP && p == Math.Floor(p))
                ? Invariant($"The norm for {cost.Name} is infinity or a whole number of at least {loss.FeasibleP}, not {p}.")
            : options?.StartLevel > options?.ApproximateLevel ? "The start-level must not be greater than the approximate-level."
            : null;
    }

    public void Count(long evaluations)
    {
        if (operations is not null)
        {
            Interlocked.Add(ref operations.Value, evaluations);
        }
    }
}
