using Akin.Compute;
using Akin.Imaging;

namespace Akin.Integrals;

/// <summary>
/// A picture summed n times along both axes, which gives its mean under a B-spline of order n and of any width in constant time
/// (Facciolo, Limare and Meinhardt, section 2.2). The spline is a box, the window, convolved with itself: order 1 is the box,
/// order 2 a tent, and orders 3 and 4 are close to a Gaussian of variance n (window² - 1) / 12.
/// </summary>
/// <remarks>Past the edges, the nearest pixel counts. The table keeps no picture, and many threads may use it at once.</remarks>
public sealed class SplineTable
{
    // At order 4 the weights then take 96 of the accumulator's 128 bits.
    private const int WindowLimit = 4096;

    private readonly SplineLayer[] layers;
    private readonly FilterOptions options;
    private readonly PixelLayout layout;
    private readonly SampleType sampleType;

    private SplineTable(Picture picture, int order, int maxWindow, SplineLayer[] layers, FilterOptions options)
    {
        (Width, Height, layout, sampleType) = (picture.Width, picture.Height, picture.Layout, picture.SampleType);
        (Order, MaxWindow, this.layers, this.options) = (order, maxWindow, layers, options);
    }

    /// <summary>The picture's columns.</summary>
    public int Width { get; }

    /// <summary>The picture's rows.</summary>
    public int Height { get; }

    /// <summary>How many boxes make the spline.</summary>
    public int Order { get; }

    /// <summary>The longest side that a window may have.</summary>
    public int MaxWindow { get; }

    /// <summary>Builds the table of a picture.</summary>
    /// <param name="picture">The picture.</param>
    /// <param name="order">From 1 to 4.</param>
    /// <param name="maxWindow">The longest side of a window that will be asked for. A smaller one saves time and memory.</param>
    /// <param name="options">The threads and progress of this call and of <see cref="Filter"/>.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The order or the window is out of range, or a sample is not finite.</exception>
    public static SplineTable Build(
        Picture picture, int order, int maxWindow, FilterOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(picture);
        if (order is < 1 or > 4)
        {
            throw new ArgumentException($"The order must be from 1 to 4, not {order}.");
        }

        int limit = Math.Min(WindowLimit, Math.Min(picture.Width, picture.Height));
        if (maxWindow < 1 || maxWindow > limit)
        {
            throw new ArgumentException($"The largest window must be from 1 to {limit} for a {picture.SizeText} picture, not {maxWindow}.");
        }

        options ??= new FilterOptions();
        Work work = Work.Of(options, cancellationToken);
        Channel[] channels = Term.ChannelsOf(picture);
        var layers = new SplineLayer[channels.Length];
        for (int i = 0; i < layers.Length; i++)
        {
            layers[i] = SplineLayer.Build(picture, channels[i], order, maxWindow, work);
            work.Report((i + 1.0) / layers.Length);
        }

        return new SplineTable(picture, order, maxWindow, layers, options);
    }

    /// <summary>The mean under the spline centred on a pixel, in the samples' own units. A channel is a place in the pixel.</summary>
    /// <exception cref="ArgumentException">An argument is out of range, or an odd order has an even window.</exception>
    public double Mean(int x, int y, WindowSize window, int channel = 0)
    {
        RequireWindow(window);
        if ((uint)x >= (uint)Width || (uint)y >= (uint)Height)
        {
            throw new ArgumentException($"The pixel {x},{y} lies outside the {Width} x {Height} picture.");
        }

        return (uint)channel < (uint)layers.Length
            ? layers[channel].Mean(x, y, window.Width, window.Height)
            : throw new ArgumentException($"The channel must be from 0 to {layers.Length - 1}, not {channel}.");
    }

    /// <summary>The mean at every pixel, as a new picture in the format of the first. Integer means are rounded half up.</summary>
    /// <exception cref="ArgumentException">The window is out of range, or an odd order has an even window.</exception>
    public Picture Filter(WindowSize window, CancellationToken cancellationToken = default)
    {
        RequireWindow(window);
        Work work = Work.Of(options, cancellationToken);
        Picture result = Picture.Allocate(Width, Height, layout, sampleType);
        for (int channel = 0; channel < layers.Length; channel++)
        {
            work.Rows(Width, Height, (top, bottom) => layers[channel].Filter(window.Width, window.Height, result, channel, top, bottom));
            work.Report((channel + 1.0) / layers.Length);
        }

        return result;
    }

    private void RequireWindow(WindowSize window)
    {
        if (Math.Max(window.Width, window.Height) > MaxWindow)
        {
            throw new ArgumentException($"The window's sides must be from 1 to {MaxWindow}, the table's largest, not {window}.");
        }

        if (Order % 2 == 1 && !window.HasCenter)
        {
            throw new ArgumentException($"A spline of order {Order} has no centre with the window {window}. Use odd sides.");
        }
    }
}
