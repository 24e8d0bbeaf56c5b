namespace Akin.Imaging;

/// <summary>The channels of a pixel, in the order in which they lie in memory. Alpha is not premultiplied.</summary>
public enum PixelLayout
{
    /// <summary>One channel.</summary>
    Gray,

    /// <summary>Grey, then alpha.</summary>
    GrayAlpha,

    /// <summary>Red, green, blue.</summary>
    Rgb,

    /// <summary>Blue, green, red, as in OpenCV.</summary>
    Bgr,

    /// <summary>Red, green, blue, alpha.</summary>
    Rgba,

    /// <summary>Blue, green, red, alpha, as in Windows bitmaps.</summary>
    Bgra,

    /// <summary>Red, green, blue and an unused sample.</summary>
    Rgbx,

    /// <summary>Blue, green, red and an unused sample, as in most screen captures.</summary>
    Bgrx,
}
