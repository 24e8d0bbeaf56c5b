using System.Diagnostics;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.IO;

internal enum Awaited
{
    Present,
    Still,
    Gone,
}

/// <summary>One wait for a picture to appear, stop or vanish.</summary>
internal sealed class PictureWait(Polling polling, ScreenSearch search, Awaited awaited)
{
    // A sprite may bob. While it drifts by no more than this share of its size in one poll, a click on its centre hits it.
    private const double Drift = 1.0 / 8;

    private Location? match;
    private bool hasLooked, wasSeen;

    /// <param name="stem">The path, without an extension, of what a time-out leaves. Null leaves nothing.</param>
    public async Task<Location?> RunAsync(string? stem)
    {
        if (!await polling.RunAsync(Judge))
        {
            throw TimedOut(stem);
        }

        search.Warnings.ForEach(warning => Trace.TraceWarning(warning));
        return match;
    }

    public Outlook Judge(bool isNew)
    {
        (Location? before, bool isFirst) = (match, !hasLooked);

        // A canvas may yet grow. But a template that cannot fit must not pass for one that has gone.
        match = isNew ? search.In(polling.Shots.Latest, mustFit: awaited == Awaited.Gone).Best : match;
        (hasLooked, wasSeen) = (true, wasSeen || match is not null);
        return (awaited, match) switch
        {
            (Awaited.Gone, null) => before is null && !isFirst ? Outlook.Done : Outlook.Hopeful,
            (Awaited.Gone, _) or (_, null) => Outlook.Waiting,
            (Awaited.Still, { } now) when before is null || double.Hypot(now.CenterX - before.CenterX, now.CenterY - before.CenterY)
                > Drift * Math.Min(now.Width, now.Height) => Outlook.Hopeful,
            _ => Outlook.Done,
        };
    }

    private PictureTimeoutException TimedOut(string? stem)
    {
        Shot shot = polling.Shots.Latest;
        LocateDiagnosis diagnosis = search.Diagnose(shot);
        string deed = awaited == Awaited.Gone ? "to vanish" : wasSeen ? "to stay in one place" : "to appear";
        List<string> lines = [$"Waited {polling.Effort} for {search.Name} {deed}.", diagnosis.ToString(), .. search.Warnings];
        LocateResult drawn = diagnosis.Match is { } advised ? new LocateResult([], advised) : diagnosis.Result;
        string? shotPath = Offer("Last capture", ".png", () => shot.Picture);
        string? drawingPath = Offer("Marked", ".marked.png", () => LocateDrawing.Draw(shot.Picture, drawn));
        return new PictureTimeoutException(string.Join(Environment.NewLine, lines), diagnosis, shotPath, drawingPath);

        string? Offer(string label, string ending, Func<Picture> picture) =>
            stem is null ? null : FailureFiles.Offer(label, stem + ending, lines, path => PictureFile.Write(path, picture()));
    }
}
