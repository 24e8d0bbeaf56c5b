using System.Runtime.CompilerServices;
using Akin.Comparing;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.IO;

/// <summary>
/// Waits for a picture on a screen, or for the screen to look like its baseline. It works over any function that captures the screen,
/// and calls it in the caller's synchronization context. What that function throws ends the wait, unchanged.
/// A watcher keeps nothing between calls, so they may overlap if the captures may.
/// </summary>
public sealed class ScreenWatcher
{
    private readonly Func<CancellationToken, Task<Capture>> capture;

    /// <summary>Watches captures that are pixels. Each is copied at once, so the function may fill the same memory every time.</summary>
    public ScreenWatcher(Func<Picture> capture)
    {
        ArgumentNullException.ThrowIfNull(capture);
        this.capture = _ => Task.FromResult(new Capture(capture(), null));
    }

    /// <summary>Watches captures that are the bytes of a picture file. Those that have not changed are not decoded.</summary>
    public ScreenWatcher(Func<byte[]> capture)
    {
        ArgumentNullException.ThrowIfNull(capture);
        this.capture = _ => Task.FromResult(new Capture(null, capture()));
    }

    /// <inheritdoc cref="ScreenWatcher(Func{Picture})"/>
    public ScreenWatcher(Func<CancellationToken, Task<Picture>> capture)
    {
        ArgumentNullException.ThrowIfNull(capture);
        this.capture = async token => new Capture(await capture(token), null);
    }

    /// <inheritdoc cref="ScreenWatcher(Func{byte[]})"/>
    public ScreenWatcher(Func<CancellationToken, Task<byte[]>> capture)
    {
        ArgumentNullException.ThrowIfNull(capture);
        this.capture = async token => new Capture(null, await capture(token));
    }

    /// <summary>
    /// How long a wait goes on: 5 seconds unless set, or <see cref="System.Threading.Timeout.InfiniteTimeSpan"/>. However short it is, a
    /// wait takes the one or two captures that it needs, and an asynchronous capture may run 30 seconds over.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init => field = value == System.Threading.Timeout.InfiniteTimeSpan ? value : Duration(value, "time-out");
    } = TimeSpan.FromSeconds(5);

    /// <summary>The pause between captures: 50 milliseconds unless set.</summary>
    public TimeSpan Interval { get; init => field = Duration(value, "interval"); } = TimeSpan.FromMilliseconds(50);

    /// <summary>The clock of the time-out and the pauses.</summary>
    public TimeProvider TimeProvider
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = TimeProvider.System;

    /// <summary>
    /// The capture's pixels in one unit of the mouse, such as a browser's <c>devicePixelRatio</c>. Results and
    /// <see cref="LocateOptions.Region"/> are in those units. A template is sought at its own size, and then scaled by this.
    /// </summary>
    public double DisplayScale
    {
        get;
        init => field = value > 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentException(FormattableString.Invariant($"The display scale must be a positive number, not {value}."));
    } = 1;

    /// <summary>Where a wait for a picture leaves its last capture when time runs out. Null leaves none.</summary>
    public string? TimeoutFolder { get; init; } = "TestResults";

    /// <summary>Looks once.</summary>
    /// <param name="template">The picture to find, or the path of its file.</param>
    /// <param name="options">How to search.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    public async Task<LocateResult> LocateAsync(
        ScreenTemplate template,
        LocateOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "")
    {
        var search = new ScreenSearch(template, options, DisplayScale, sourceFile, cancellationToken);
        var polling = new Polling(this, capture, cancellationToken);
        await polling.RunAsync(_ => Outlook.Done);
        return search.In(polling.Shots.Latest, mustFit: true);
    }

    /// <summary>Waits until a picture appears, and returns the best match.</summary>
    /// <param name="template">The picture to find, or the path of its file.</param>
    /// <param name="options">How to search.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    /// <param name="test">Filled in by the compiler.</param>
    /// <exception cref="PictureTimeoutException">Time ran out. The message says why, and names the last capture.</exception>
    /// <exception cref="TimeoutException">A capture did not return.</exception>
    public async Task<Location> WaitForAsync(
        ScreenTemplate template,
        LocateOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "") =>
        (await WaitAsync(Awaited.Present, template, options, sourceFile, test, cancellationToken))!;

    /// <summary>Waits until two captures in a row show a picture in about the same place, so that a click will hit it.</summary>
    /// <inheritdoc cref="WaitForAsync"/>
    public async Task<Location> WaitUntilStillAsync(
        ScreenTemplate template,
        LocateOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "") =>
        (await WaitAsync(Awaited.Still, template, options, sourceFile, test, cancellationToken))!;

    /// <summary>Waits until two captures in a row lack a picture. One that was never there is gone too.</summary>
    /// <inheritdoc cref="WaitForAsync"/>
    public Task WaitUntilGoneAsync(
        ScreenTemplate template,
        LocateOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "") => WaitAsync(Awaited.Gone, template, options, sourceFile, test, cancellationToken);

    /// <summary>
    /// Waits until two captures in a row look the same and match a baseline. When time runs out, the last goes to
    /// <see cref="Baseline.Check(Picture, string, CompareOptions, bool?)"/>. If there is no baseline, it goes there once the screen has
    /// been still for a second. A screen that keeps changing fails, and never becomes a baseline.
    /// </summary>
    /// <param name="baselinePath">The baseline, such as <see cref="Baseline.PathFor"/> names.</param>
    /// <param name="options">The tolerance, and what to ignore.</param>
    /// <param name="update">True writes the baseline instead of failing. Null stands for <see cref="Baseline.IsUpdating"/>.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BaselineException">The baseline is missing or looks different, or the screen keeps changing.</exception>
    /// <exception cref="TimeoutException">A capture did not return.</exception>
    public async Task CheckAsync(
        string baselinePath, CompareOptions? options = null, bool? update = null, CancellationToken cancellationToken = default) =>
        await new BaselineWait(new Polling(this, capture, cancellationToken), baselinePath, options ?? new(), update ?? Baseline.IsUpdating)
            .RunAsync();

    private static TimeSpan Duration(TimeSpan value, string name) => value >= TimeSpan.Zero && value.TotalDays <= 40
        ? value
        : throw new ArgumentException($"The {name} must be from 0 to 40 days, not {value}.");

    private async Task<Location?> WaitAsync(
        Awaited awaited, ScreenTemplate template, LocateOptions? options, string source, string test, CancellationToken cancellation)
    {
        var search = new ScreenSearch(template, options, DisplayScale, source, cancellation);
        string stem = BaselineNames.Portable($"{BaselineNames.StemOf(source)}.{test}-{template.Stem}".TrimStart('.', '-'));
        return await new PictureWait(new Polling(this, capture, cancellation), search, awaited)
            .RunAsync(TimeoutFolder is null ? null : Path.GetFullPath(Path.Join(TimeoutFolder, stem)));
    }
}
