using Akin.Imaging;
using Akin.IO;
using Microsoft.Playwright;

namespace Akin.Playwright;

/// <summary>
/// A page or an element, as the viewport shows it. Nothing beyond the viewport is ever shot: for that Chromium resizes the page, at
/// times to one pixel, which clears canvases and closes menus.
/// </summary>
internal sealed class SearchArea(IPage page, ILocator? element)
{
    private const byte Grey = 128;

    public IPage Page => page;

    public ILocator? Element => element;

    /// <summary>The pixels of a shot for one CSS pixel. A phone may shrink the page.</summary>
    public Task<double> ScaleAsync() => page.EvaluateAsync<double>("devicePixelRatio * visualViewport.scale");

    /// <summary>The viewport, grey outside the element. So places in it are the mouse's, and a hidden element shows nothing.</summary>
    public async Task<byte[]> ShootAsync(double scale, float milliseconds)
    {
        if (element is null)
        {
            return await page.ScreenshotAsync(new() { Timeout = milliseconds });
        }

        ElementHandleBoundingBoxResult? box = null;
        foreach (IElementHandle handle in await element.IsVisibleAsync() ? await element.ElementHandlesAsync() : [])
        {
            await using (handle)
            {
                box = await handle.BoundingBoxAsync();
            }
        }

        Picture shot = PictureFile.Read(await page.ScreenshotAsync(new() { Timeout = milliseconds }));
        using var file = new MemoryStream();
        PictureFile.Write(file, GreyOutside(shot, box ?? new(), scale), "png");
        return file.ToArray();
    }

    public Task RevealAsync() => element?.EvaluateAllAsync<object>(
        "([element]) => element?.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' })") ?? Task.CompletedTask;

    /// <summary>
    /// Scrolls through the area until a look succeeds, and stays there. Otherwise it goes back, or if asked to, to the most promising view.
    /// </summary>
    public async Task<bool> TourAsync(Func<Task<(bool IsFound, double Promise)>> look, bool endsAtClosest)
    {
        if (await (element ?? page.Locator(":root")).ElementHandlesAsync() is not [var handle, ..])
        {
            return false;
        }

        await using IElementHandle toured = handle;
        await using IJSHandle tour = await toured.EvaluateHandleAsync(Script.Tour);
        int count = await tour.EvaluateAsync<int>("tour => tour.count");
        (int Stop, double Promise) closest = (0, 0);
        for (int stop = 0; stop < count && count > 1; stop++)
        {
            await GoAsync(stop);
            (bool isFound, double promise) = await look();
            if (isFound)
            {
                return true;
            }

            closest = promise > closest.Promise ? (stop, promise) : closest;
        }

        await GoAsync(endsAtClosest ? closest.Stop : 0);
        return false;

        Task GoAsync(int stop) => tour.EvaluateAsync("(tour, i) => tour.go(i)", stop);
    }

    private static Picture GreyOutside(Picture shot, ElementHandleBoundingBoxResult box, double scale)
    {
        int stride = shot.Row<byte>(0).Length, channels = stride / shot.Width;
        int From(double edge, int most) => (int)Math.Clamp(Math.Floor(edge * scale), 0, most);
        int To(double edge, int most) => (int)Math.Clamp(Math.Ceiling(edge * scale), 0, most);
        Range kept = (channels * From(box.X, shot.Width))..(channels * To(box.X + box.Width, shot.Width));
        byte[] pixels = new byte[stride * shot.Height];
        Array.Fill(pixels, Grey);
        for (int y = From(box.Y, shot.Height); y < To(box.Y + box.Height, shot.Height); y++)
        {
            shot.Row<byte>(y)[kept].CopyTo(pixels.AsSpan(y * stride, stride)[kept]);
        }

        return Picture.FromMemory(pixels, shot.Width, shot.Height, shot.Layout == PixelLayout.Rgba ? PixelLayout.Rgbx : shot.Layout);
    }
}
