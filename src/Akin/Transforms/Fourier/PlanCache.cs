namespace Akin.Transforms;

/// <summary>Keeps the plans of recent lengths. It starts afresh when full, so that a stream of new sizes cannot grow memory.</summary>
internal sealed class PlanCache<TPlan>(Func<int, TPlan> build)
    where TPlan : class
{
    private const long PointsLimit = 1 << 19;
    private readonly Dictionary<int, TPlan> plans = [];
    private long points;

    public TPlan Of(int length)
    {
        lock (plans)
        {
            if (!plans.TryGetValue(length, out TPlan? plan))
            {
                if (points > PointsLimit)
                {
                    plans.Clear();
                    points = 0;
                }

                plans[length] = plan = build(length);
                points += length;
            }

            return plan;
        }
    }
}
