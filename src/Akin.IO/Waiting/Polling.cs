using static System.FormattableString;

namespace Akin.IO;

/// <summary>What a wait makes of its captures so far.</summary>
internal enum Outlook
{
    /// <summary>Only a change can help, so a glance at the next capture will do.</summary>
    Waiting,

    /// <summary>The next capture may settle it. It is read whole, and taken even if time has run out.</summary>
    Hopeful,

    Done,
}

/// <summary>The loop of one wait: capture, judge, pause.</summary>
internal sealed class Polling(ScreenWatcher settings, Func<CancellationToken, Task<Capture>> capture, CancellationToken cancellation)
{
    // A busy machine may take seconds over one screenshot. That is no reason to fail, but a capture that hangs is.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private readonly long start = settings.TimeProvider.GetTimestamp();
    private long count;

    public RecentShots Shots { get; } = new();

    public CancellationToken Cancellation => cancellation;

    public TimeSpan Elapsed => settings.TimeProvider.GetElapsedTime(start);

    /// <summary>Such as "5 s (62 captures)".</summary>
    public string Effort => Invariant($"{settings.Timeout.TotalSeconds:0.###} s ({count} {(count == 1 ? "capture" : "captures")})");

    /// <summary>The time left, or null if there is no end.</summary>
    private TimeSpan? Left => settings.Timeout == Timeout.InfiniteTimeSpan
        ? null
        : TimeSpan.FromTicks(Math.Max(0, (settings.Timeout - Elapsed).Ticks));

    /// <summary>Runs until the judge is done or time is up, and says which. The judge hears whether each capture is new.</summary>
    public async Task<bool> RunAsync(Func<bool, Outlook> judge)
    {
        Outlook outlook = Outlook.Waiting;
        for (bool isOvertime = false; ;)
        {
            // The last capture is begun after the end and read whole, so that nothing that came in time is missed.
            bool isLast = Left == TimeSpan.Zero;
            outlook = judge(Shots.Take(await CaptureAsync(), atAGlance: outlook == Outlook.Waiting && !isLast));
            cancellation.ThrowIfCancellationRequested();
            if (outlook == Outlook.Done || isOvertime || (isLast && outlook == Outlook.Waiting))
            {
                return outlook == Outlook.Done;
            }

            isOvertime = isLast;
            TimeSpan pause = outlook == Outlook.Waiting && Left is { } left && left < settings.Interval ? left : settings.Interval;
            if (pause >= TimeSpan.FromMilliseconds(1))
            {
                await Task.Delay(pause, settings.TimeProvider, cancellation);
            }
            else
            {
                // The thread may be the one that draws the screen.
                await Task.Yield();
            }
        }
    }

    private async Task<Capture> CaptureAsync()
    {
        cancellation.ThrowIfCancellationRequested();
        count++;
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<Capture> running = capture(abandon.Token);
        if (!running.IsCompleted)
        {
            TimeSpan allowed = (Left + Grace) ?? Timeout.InfiniteTimeSpan;
            await ((Task)running).WaitAsync(allowed, settings.TimeProvider, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            cancellation.ThrowIfCancellationRequested();
            if (!running.IsCompleted)
            {
                await abandon.CancelAsync();
                throw new TimeoutException(Invariant($"A capture of the screen did not return within {allowed.TotalSeconds:0.#} s."));
            }
        }

        return await running;
    }
}
