using Akin.Compute;

namespace Akin.Sensing;

internal static class PairWork
{
    /// <summary>
    /// Does the same job for pictures 0 and 1, side by side with half the threads each. That keeps a picture in one core's cache, and
    /// it occupies two cores even during a cut's serial part.
    /// </summary>
    public static void ForBoth(this Work work, Action<int, Work> job)
    {
        if (work.Threads == 1)
        {
            job(0, work.Stage(0, 0.5));
            job(1, work.Stage(0.5, 1));
            return;
        }

        // The first reports progress for both.
        int half = work.Threads / 2;
        work.For(2, i => job(i, i == 0 ? work with { Threads = work.Threads - half } : work.Serial with { Threads = half }));
    }
}
