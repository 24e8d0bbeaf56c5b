using System.Diagnostics;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>One time-out over the steps of a call.</summary>
internal sealed class Deadline(IPage page, TimeSpan timeout)
{
    private const float BriefShot = 3000;
    private const int FewestTries = 3, MostTries = 100;

    private readonly long start = timeout >= TimeSpan.Zero || timeout == Timeout.InfiniteTimeSpan
        ? Stopwatch.GetTimestamp()
        : throw new ArgumentException($"The time-out must be 0 or more, not {timeout}.");

    public bool HasPassed => Left == TimeSpan.Zero;

    /// <summary>The time that is left, in whole tenths of a second, since it shows in messages.</summary>
    public TimeSpan Left => timeout == Timeout.InfiniteTimeSpan
        ? timeout
        : TimeSpan.FromTicks(Math.Max(0, timeout.Ticks - (long)(Math.Floor(Stopwatch.GetElapsedTime(start).TotalSeconds * 10) * 1e6)));

    /// <summary>
    /// Repeats a step that fails while the page is open. A wait often follows a click that loads another document, and Playwright
    /// reports that in many ways. An error that persists is thrown.
    /// </summary>
    public async Task<T> OutlastNavigationsAsync<T>(Func<Task<T>> step, CancellationToken cancellation)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return await step().WaitAsync(cancellation);
            }
            catch (PlaywrightException) when (!page.IsClosed && tries < (HasPassed ? FewestTries : MostTries))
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
