using Akin.Locating;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>How a picture is sought on a page.</summary>
public sealed record PictureWaitOptions
{
    /// <summary>How to search. A region is in CSS pixels of the viewport, and keeps the page from being scrolled.</summary>
    public LocateOptions? Locate { get; init; }

    /// <summary>How long to wait.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Where the last screenshot is left when time runs out. Null leaves none.</summary>
    public string? TimeoutFolder { get; init; } = "TestResults";

    /// <summary>The button, the number of clicks and how long each is held.</summary>
    public MouseClickOptions? Click { get; init; }
}
