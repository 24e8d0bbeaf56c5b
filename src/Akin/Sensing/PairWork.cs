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

    /// <summary>The same for any number of pictures, two at a time.</summary>
    public static void ForEachPicture(this Work work, int count, Action<int, Work> job)
    {
        for (int first = 0; first + 1 < count; first += 2)
        {
            work.Stage((double)first / count, (first + 2.0) / count).ForBoth((i, half) => job(first + i, half));
        }

        if (count % 2 == 1)
        {
            job(count - 1, work.Stage((count - 1.0) / count, 1));
        }
    }
}
