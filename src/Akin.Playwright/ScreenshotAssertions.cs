using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Akin.IO;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>Holds pages and elements to baseline files, under any test framework. Tests may run in parallel.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "Overloads differ in their first parameter, so no call is ambiguous.")]
public static class ScreenshotAssertions
{
    /// <summary>
    /// Asserts that a page looks like <c>Baselines/FILE/TEST.png</c> beside the calling source. It hides the caret, stops animations,
    /// waits for fonts, and shoots until two screenshots agree and match, or time runs out. A failure leaves <c>TEST.actual.png</c>
    /// and <c>TEST.diff.png</c> for <c>akin compare</c> and <c>akin approve</c>.
    /// </summary>
    /// <param name="page">The page.</param>
    /// <param name="name">Tells apart the assertions of one test, the rows of a parameterised test, or browsers.</param>
    /// <param name="options">What to ignore, and how long to wait.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    /// <param name="test">Filled in by the compiler.</param>
    /// <param name="line">Filled in by the compiler.</param>
    /// <exception cref="BaselineException">The baseline is missing or looks different, or the page keeps changing.</exception>
    /// <exception cref="PlaywrightException">The page is closed.</exception>
    public static async Task AssertScreenshotAsync(
        this IPage page,
        string? name = null,
        ScreenshotAssertOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "",
        [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(page);
        options ??= new();
        string baseline = Baseline.PathFor(name, sourceFile, test, line);
        await CheckAsync(ShootAsync, baseline, options, new Deadline(page, options.Timeout), cancellationToken);

        Task<byte[]> ShootAsync(float milliseconds) => page.ScreenshotAsync(new()
        {
            Animations = ScreenshotAnimations.Disabled,
            Caret = ScreenshotCaret.Hide,
            FullPage = options.FullPage,
            Timeout = milliseconds,
        });
    }

    /// <summary>Asserts that an element looks like its baseline, in the same way. It waits for the element, and scrolls to it.</summary>
    /// <param name="element">The element.</param>
    /// <param name="name">Tells apart the assertions of one test, the rows of a parameterised test, or browsers.</param>
    /// <param name="options">What to ignore, and how long to wait.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    /// <param name="test">Filled in by the compiler.</param>
    /// <param name="line">Filled in by the compiler.</param>
    /// <exception cref="BaselineException">The baseline is missing or looks different, or the element keeps changing.</exception>
    /// <exception cref="TimeoutException">The element does not appear.</exception>
    /// <exception cref="PlaywrightException">The page is closed, or the locator has several elements.</exception>
    public static async Task AssertScreenshotAsync(
        this ILocator element,
        string? name = null,
        ScreenshotAssertOptions? options = null,
        CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "",
        [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(element);
        options ??= new();
        string baseline = Baseline.PathFor(name, sourceFile, test, line);
        var deadline = new Deadline(element.Page, options.Timeout);
        await deadline.WaitForAsync(element, cancellationToken);
        await CheckAsync(ShootAsync, baseline, options, deadline, cancellationToken);

        Task<byte[]> ShootAsync(float milliseconds) => element.ScreenshotAsync(
            new() { Animations = ScreenshotAnimations.Disabled, Caret = ScreenshotCaret.Hide, Timeout = milliseconds });
    }

    private static Task CheckAsync(
        Func<float, Task<byte[]>> shoot, string baseline, ScreenshotAssertOptions options, Deadline deadline, CancellationToken stop)
    {
        IReadOnlyList<ILocator> ignored = options.Ignore is null || options.Ignore.Contains(null)
            ? throw new ArgumentException("The list of elements to ignore is null, or holds a null. Leave it empty instead.")
            : options.Ignore;
        var watcher = new ScreenWatcher(token => deadline.OutlastNavigationsAsync(
            () => deadline.ShootAsync(milliseconds => HiddenElements.ShootAsync(ignored, () => shoot(milliseconds)), token), token))
        {
            Timeout = deadline.Left,
        };
        return watcher.CheckAsync(baseline, options.Compare, options.Update, stop);
    }
}
