using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>How one frame holds both views.</summary>
public enum StereoLayout
{
    /// <summary>The left view in the left half.</summary>
    SideBySide,

    /// <summary>The left view in the upper half.</summary>
    TopBottom,
}

/// <summary>Frames that hold both views, as many stereo cameras give them.</summary>
public static class StereoFrame
{
    /// <summary>Views the two halves, without a copy.</summary>
    /// <exception cref="ArgumentException">The side that is halved is odd.</exception>
    public static (Picture Left, Picture Right) Split(Picture frame, StereoLayout layout)
    {
        ArgumentNullException.ThrowIfNull(frame);
        (int width, int height) = (frame.Width, frame.Height);
        (Box first, Box second, int side) = layout switch
        {
            StereoLayout.SideBySide => (new Box(0, 0, width / 2, height), new Box(width / 2, 0, width / 2, height), width),
            StereoLayout.TopBottom => (new Box(0, 0, width, height / 2), new Box(0, height / 2, width, height / 2), height),
            _ => throw new ArgumentException($"{layout} is not a layout."),
        };
        return side % 2 == 0
            ? (frame.Crop(first), frame.Crop(second))
            : throw new ArgumentException($"A frame of {frame.SizeText} has no two equal halves in that layout. Crop it to an even size.");
    }
}
