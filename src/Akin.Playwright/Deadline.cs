using System.Diagnostics;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>One time-out over the steps of a call.</summary>
internal sealed class Deadline(TimeSpan timeout)
{
    private const float BriefShot = 3000;

    // Playwright tells a navigation apart from a mistake of the caller's only in words.
    private static readonly string[] SignsOfNavigation =
        ["context was destroyed", "Cannot find context", "navigat", "Unable to capture screenshot", "detached", "not attached"];

    private readonly long start = timeout >= TimeSpan.Zero || timeout == Timeout.InfiniteTimeSpan
        ? Stopwatch.GetTimestamp()
        : throw new ArgumentException($"The time-out must be 0 or more, not {timeout}.");

    public bool HasPassed => Left == TimeSpan.Zero;

    /// <summary>The time that is left, in whole tenths of a second, since it shows in messages.</summary>
    public TimeSpan Left => timeout == Timeout.InfiniteTimeSpan
        ? timeout
        : TimeSpan.FromTicks(Math.Max(0, timeout.Ticks - (long)(Math.Floor(Stopwatch.GetElapsedTime(start).TotalSeconds * 10) * 1e6)));

    /// <summary>Repeats a step that another document broke off. A wait often follows the click that loads one.</summary>
    public async Task<T> OutlastNavigationsAsync<T>(Func<Task<T>> step, CancellationToken cancellation)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return await step().WaitAsync(cancellation);
            }
            catch (PlaywrightException error)
                when ((tries < 3 || !HasPassed) && SignsOfNavigation.Any(error.Message.Split('\n')[0].Contains))
            {
                await Task.Delay(50, cancellation);
            }
        }
    }

    /// <summary>
    /// Takes a screenshot, given the milliseconds that it may take. One that meets a navigation can hang and hold up all later ones,
    /// so it is given up early and taken again.
    /// </summary>
    public async Task<byte[]> ShootAsync(Func<float, Task<byte[]>> shoot, CancellationToken cancellation)
    {
        for (float milliseconds = BriefShot; ; milliseconds = milliseconds + BriefShot)
        {
            try
            {
                return await shoot(milliseconds);
            }
            catch (TimeoutException) when (milliseconds < 3 * BriefShot || !HasPassed)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    public async Task WaitForAsync(ILocator element, CancellationToken cancellation)
    {
        if (!await element.IsVisibleAsync().WaitAsync(cancellation))
        {
            // To Playwright, 0 means for ever.
            float milliseconds = timeout == Timeout.InfiniteTimeSpan ? 0 : (float)Math.Max(1, Left.TotalMilliseconds);
            await element.WaitForAsync(new() { Timeout = milliseconds }).WaitAsync(cancellation);
        }
    }
}
