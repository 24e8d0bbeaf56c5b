using Akin.Comparing;

namespace Akin.IO;

/// <summary>One wait for a screen to settle and look like its baseline.</summary>
internal sealed class BaselineWait(Polling polling, string baselinePath, CompareOptions options, bool update)
{
    // With no baseline to wait for, only stillness tells that a screen has finished loading.
    private static readonly TimeSpan StillEnough = TimeSpan.FromSeconds(1);

    private readonly string path = Baseline.FullPath(baselinePath);
    private CompareResult? result, lastChange;
    private TimeSpan? stillSince;
    private bool isSettled;

    public async Task RunAsync()
    {
        options.Validate();
        await polling.RunAsync(Judge);
        if (!isSettled)
        {
            // Of a screen that blinks, the state that differs from the baseline is the one to show.
            Shot shot = result?.Verdict == Verdict.Same ? polling.Shots.Earlier! : polling.Shots.Latest;
            throw Baseline.Unsettled(shot, path, options, update,
                $"The screen kept changing for {polling.Effort}. Stop or ignore what changes. Between the last two captures:"
                + Environment.NewLine + lastChange);
        }

        Baseline.Check(polling.Shots.Latest, path, options, update);
    }

    private Outlook Judge(bool isNew)
    {
        isSettled = !isNew;
        if (isNew)
        {
            (Shot? earlier, Shot latest) = (polling.Shots.Earlier, polling.Shots.Latest);
            result = Baseline.Compare(latest, path, options, update);
            lastChange = earlier is null ? null : PictureComparer.Compare(earlier.Picture, latest.Picture, options, polling.Cancellation);
            isSettled = lastChange?.Verdict == Verdict.Same;
        }

        stillSince = isSettled ? stillSince : polling.Elapsed;
        bool isDone = isSettled && (result is null ? polling.Elapsed - stillSince >= StillEnough : result.Verdict == Verdict.Same);

        // Any capture may be the one that is kept, so none is taken at a glance.
        return isDone ? Outlook.Done : Outlook.Hopeful;
    }
}
