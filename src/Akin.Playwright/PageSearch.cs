using System.Diagnostics;
using Akin.IO;
using Akin.Locating;

namespace Akin.Playwright;

/// <summary>One call's search for a picture: in view first, and now and then by scrolling through the rest.</summary>
internal sealed class PageSearch
{
    // Most pictures come where the page already is, and scrolling has effects of its own.
    private static readonly TimeSpan BetweenTours = TimeSpan.FromSeconds(1);

    private readonly SearchArea area;
    private readonly ScreenTemplate picture;
    private readonly PictureWaitOptions options;
    private readonly Deadline deadline;
    private readonly string source, test;
    private readonly CancellationToken cancellation;

    public PageSearch(
        SearchArea area, ScreenTemplate picture, PictureWaitOptions? options, string source, string test, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(picture);
        (this.area, this.picture, this.options, this.source, this.test) = (area, picture, options ?? new(), source, test);
        (deadline, this.cancellation) = (new Deadline(area.Page, this.options.Timeout), cancellation);
    }

    /// <summary>A region is a part of the viewport as it is.</summary>
    private bool MayScroll => options.Locate?.Region is null;

    public async Task<PictureOnPage> ClickAsync()
    {
        PictureOnPage at = await FindAsync(still: true);
        await area.Page.Mouse.ClickAsync(at.CenterX, at.CenterY, options.Click);
        return at;
    }

    public async Task<PictureOnPage> FindAsync(bool still)
    {
        if (area.Element is { } element)
        {
            await deadline.WaitForAsync(element, cancellation);
        }

        for (double scale = await StartAsync(); ;)
        {
            (long lastTour, bool hasToured) = (Stopwatch.GetTimestamp(), false);
            ScreenWatcher watcher = Watch(scale, async token =>
            {
                bool isLast = deadline.HasPassed;
                if (MayScroll && (isLast ? !hasToured : Stopwatch.GetElapsedTime(lastTour) >= BetweenTours))
                {
                    // A tour that is broken off counts too, or a page that keeps loading would get nothing else.
                    lastTour = Stopwatch.GetTimestamp();
                    await TourAsync(scale, endsAtClosest: isLast, token);
                    (lastTour, hasToured) = (Stopwatch.GetTimestamp(), isLast);
                }

                return await ShootAsync(scale, token);
            });
            var at = new PictureOnPage(await (still
                ? watcher.WaitUntilStillAsync(picture, options.Locate, cancellation, source, test)
                : watcher.WaitForAsync(picture, options.Locate, cancellation, source, test)));

            // On a phone, another document may have come with another zoom.
            (double used, scale) = (scale, await deadline.OutlastNavigationsAsync(area.ScaleAsync, cancellation));
            if (scale == used)
            {
                return at;
            }
        }
    }

    public async Task LoseAsync()
    {
        double scale = await StartAsync();
        for (bool isLast = false; ; isLast = deadline.HasPassed)
        {
            await Watch(scale).WaitUntilGoneAsync(picture, options.Locate, cancellation, source, test);
            if (isLast || !MayScroll
                || !await deadline.OutlastNavigationsAsync(() => TourAsync(scale, endsAtClosest: false, cancellation), cancellation))
            {
                return;
            }
        }
    }

    private Task<double> StartAsync() => deadline.OutlastNavigationsAsync(
        async () =>
        {
            await (MayScroll ? area.RevealAsync() : Task.CompletedTask);
            return await area.ScaleAsync();
        },
        cancellation);

    private Task<bool> TourAsync(double scale, bool endsAtClosest, CancellationToken token) => area.TourAsync(
        async () =>
        {
            LocateResult seen = await Watch(scale).LocateAsync(picture, options.Locate, token, source);
            return (seen.Best is not null, seen.Closest?.Score ?? 0);
        },
        endsAtClosest);

    private Task<byte[]> ShootAsync(double scale, CancellationToken token) =>
        deadline.ShootAsync(milliseconds => area.ShootAsync(scale, milliseconds), token);

    private ScreenWatcher Watch(double scale) => Watch(scale, token => ShootAsync(scale, token));

    private ScreenWatcher Watch(double scale, Func<CancellationToken, Task<byte[]>> shoot) =>
        new(token => deadline.OutlastNavigationsAsync(() => shoot(token), token))
        {
            DisplayScale = scale,
            Timeout = deadline.Left,
            TimeoutFolder = options.TimeoutFolder,
        };
}
