using Akin.Compute;
using Akin.Imaging;

namespace Akin.Sensing;

/// <summary>The proximity operator of one term of an objective over some pictures. The targets are not the sources.</summary>
internal delegate void Proximity(Plane<float>[] sources, Plane<float>[] targets);

/// <summary>
/// Douglas-Rachford splitting, for a prior and a constraint. With two terms, it needs half the steps of the parallel algorithm.
/// </summary>
internal sealed class DouglasRachford(Plane<float>[] estimates, FloatPlanes planes, Work work)
{
    private readonly Plane<float>[] state = [.. estimates.Select(start => planes.CopyOf(start, work))];

    /// <summary>
    /// What the prior was last given: the pictures, with what their own measurements hold against the prior added as noise.
    /// </summary>
    public Plane<float>[] Reflections { get; } = planes.New(estimates.Length);

    /// <summary>Leaves the prior's result in the estimates.</summary>
    public void Step(Proximity constraint, Proximity prior)
    {
        constraint(state, estimates);
        for (int i = 0; i < state.Length; i++)
        {
            FloatPlanes.Combine(Reflections[i], 2, estimates[i], -1, state[i], work);
        }

        // state + prior - constraint, where the constraint's result is the mean of the state and its reflection.
        prior(Reflections, estimates);
        for (int i = 0; i < state.Length; i++)
        {
            FloatPlanes.Combine(state[i], (0.5f, state[i]), (-0.5f, Reflections[i]), (1, estimates[i]), work);
        }
    }
}

/// <summary>
/// The parallel proximal algorithm (PPXA) of Combettes and Pesquet, with equal weights. It updates the estimates in place.
/// </summary>
internal sealed class ParallelProximal(Plane<float>[] estimates, int termCount, FloatPlanes planes, Work work)
{
    /// <summary>Any value between 0 and 2 converges.</summary>
    private const float Relaxation = 1.7f;

    private readonly Plane<float>[][] states =
        [.. Enumerable.Range(0, termCount).Select(_ => Array.ConvertAll(estimates, start => planes.CopyOf(start, work)))];

    private readonly Plane<float>[] results = planes.New(estimates.Length), means = planes.New(estimates.Length);

    /// <summary>With p the mean of all terms' results: state += relaxation (2 p - x - result), and x += relaxation (p - x).</summary>
    public void Step(params Proximity[] terms)
    {
        for (int term = 0; term < termCount; term++)
        {
            terms[term](states[term], results);
            for (int i = 0; i < results.Length; i++)
            {
                FloatPlanes.Combine(states[term][i], 1, states[term][i], -Relaxation, results[i], work);
                FloatPlanes.Combine(means[i], term == 0 ? 0 : 1, means[i], 1f / termCount, results[i], work);
            }
        }

        for (int i = 0; i < results.Length; i++)
        {
            foreach (Plane<float>[] state in states)
            {
                FloatPlanes.Combine(state[i], (1, state[i]), (2 * Relaxation, means[i]), (-Relaxation, estimates[i]), work);
            }

            FloatPlanes.Combine(estimates[i], 1 - Relaxation, estimates[i], Relaxation, means[i], work);
        }
    }
}
