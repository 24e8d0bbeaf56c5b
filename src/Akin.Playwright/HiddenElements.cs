using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>
/// Takes a screenshot without some elements. Boxes to ignore would not do: an element's size changes with its content, and whoever
/// compares the files later would not know them.
/// </summary>
internal static class HiddenElements
{
    private const int MostTries = 20;

    public static async Task<byte[]> ShootAsync(IReadOnlyList<ILocator> elements, Func<Task<byte[]>> shoot)
    {
        try
        {
            foreach (ILocator locator in elements)
            {
                for (int tries = 0; tries < MostTries && !await locator.EvaluateAllAsync<bool>(Script.Hide, true); tries++)
                {
                    // A script replaced an element between its being found and its being hidden.
                }
            }

            return await shoot();
        }
        finally
        {
            foreach (ILocator locator in elements)
            {
                await ShowAsync(locator);
            }
        }
    }

    private static async Task ShowAsync(ILocator locator)
    {
        try
        {
            await locator.EvaluateAllAsync<object>(Script.Hide, false);
        }
        catch (PlaywrightException)
        {
            // The document has gone, and the style with it.
        }
    }
}
