using Akin.Comparing;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>How a page or an element is held to its baseline.</summary>
public sealed record ScreenshotAssertOptions
{
    /// <summary>Elements that do not count, such as a clock. They are transparent in the screenshot, and keep their place.</summary>
    public IReadOnlyList<ILocator> Ignore { get; init; } = [];

    /// <summary>The tolerance and allowances. Its boxes and mask are in the screenshot's pixels, which are the device's.</summary>
    public CompareOptions? Compare { get; init; }

    /// <summary>Whether to shoot all of a page that scrolls. An element is always shot whole.</summary>
    public bool FullPage { get; init; }

    /// <summary>How long to wait for the page to settle and match.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>True writes the baseline instead of failing. Null leaves that to the variable AKIN_UPDATE_BASELINES.</summary>
    public bool? Update { get; init; }
}
