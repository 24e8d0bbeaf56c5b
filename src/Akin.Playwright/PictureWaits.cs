using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Akin.IO;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>
/// Waits for pictures and clicks them, for canvases, maps and games. A picture may be in CSS pixels or in the device's.
/// What is in view is searched first. Once a second, the search scrolls through the rest of the page or element, and back.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "Overloads differ in their first parameter, so no call is ambiguous.")]
public static class PictureWaits
{
    /// <summary>Waits until a picture appears, and scrolls it into view. Of several copies, the best in view comes first.</summary>
    /// <param name="within">Where to look.</param>
    /// <param name="picture">The picture, or the path of its file from the calling source's folder.</param>
    /// <param name="options">How to search, and for how long.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    /// <param name="test">Filled in by the compiler.</param>
    /// <exception cref="PictureTimeoutException">Time ran out. The message says why, and names the last screenshot.</exception>
    /// <exception cref="PlaywrightException">The page is closed.</exception>
    public static Task<PictureOnPage> WaitForPictureAsync(
        this IPage within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).FindAsync(still: false);

    /// <summary>Waits until an element shows a picture, and scrolls it into view.</summary>
    /// <inheritdoc cref="WaitForPictureAsync(IPage, ScreenTemplate, PictureWaitOptions, CancellationToken, string, string)"/>
    public static Task<PictureOnPage> WaitForPictureAsync(
        this ILocator within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).FindAsync(still: false);

    /// <summary>Waits until two screenshots in a row lack a picture. One that was never there is gone too.</summary>
    /// <inheritdoc cref="WaitForPictureAsync(IPage, ScreenTemplate, PictureWaitOptions, CancellationToken, string, string)"/>
    public static Task WaitForPictureGoneAsync(
        this IPage within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).LoseAsync();

    /// <summary>Waits until an element lacks a picture, or is itself hidden or removed.</summary>
    /// <inheritdoc cref="WaitForPictureAsync(IPage, ScreenTemplate, PictureWaitOptions, CancellationToken, string, string)"/>
    public static Task WaitForPictureGoneAsync(
        this ILocator within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).LoseAsync();

    /// <summary>Waits until a picture appears and stays in place, scrolls it into view, and clicks its centre.</summary>
    /// <inheritdoc cref="WaitForPictureAsync(IPage, ScreenTemplate, PictureWaitOptions, CancellationToken, string, string)"/>
    public static Task<PictureOnPage> ClickPictureAsync(
        this IPage within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).ClickAsync();

    /// <summary>Waits until a picture stays in place in an element, scrolls it into view, and clicks its centre.</summary>
    /// <inheritdoc cref="WaitForPictureAsync(IPage, ScreenTemplate, PictureWaitOptions, CancellationToken, string, string)"/>
    public static Task<PictureOnPage> ClickPictureAsync(
        this ILocator within, ScreenTemplate picture, PictureWaitOptions? options = null, CancellationToken cancellationToken = default,
        [CallerFilePath] string sourceFile = "", [CallerMemberName] string test = "") =>
        new PageSearch(AreaOf(within), picture, options, sourceFile, test, cancellationToken).ClickAsync();

    private static SearchArea AreaOf(IPage within) => new(within ?? throw new ArgumentNullException(nameof(within)), null);

    private static SearchArea AreaOf(ILocator within) => new((within ?? throw new ArgumentNullException(nameof(within))).Page, within);
}
