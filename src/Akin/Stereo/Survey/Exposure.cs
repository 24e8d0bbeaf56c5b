using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>The stretch of each view, and whether the pair is matched in grey or in three channels.</summary>
internal readonly record struct Exposure(Stretch Left, Stretch Right, int Channels)
{
    public Exposure Swapped => new(Right, Left, Channels);

    public static Exposure Of(Picture left, Picture right)
    {
        (Stretch first, Stretch second) = Contrast.OfViews(left, right);
        return new Exposure(first, second, CommonFormat.Of(left, right).Channels);
    }
}
