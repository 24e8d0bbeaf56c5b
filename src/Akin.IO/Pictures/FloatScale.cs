using Akin.Imaging;

namespace Akin.IO;

/// <summary>Notices float pictures whose white does not seem to be 1.</summary>
internal static class FloatScale
{
    // Sharpening and resampling overshoot white a little. A picture in 0 to 255 overshoots it by far.
    private const float PlausibleWhite = 2;

    public static string? Doubt(string[] paths, Picture[] pictures) => Doubt(i => $"'{paths[i]}'", pictures);

    public static string? Doubt(Func<int, string> name, Picture[] pictures)
    {
        // Signals have no white, unless they meet integers.
        bool meetsIntegers = Array.Exists(pictures, picture => picture.SampleType != SampleType.Float32);
        for (int i = 0; i < pictures.Length; i++)
        {
            if (pictures[i].SampleType == SampleType.Float32 && (meetsIntegers || pictures[i].Height > 1)
                && ColorMap.Range(pictures[i]).High is > PlausibleWhite and var greatest)
            {
                return $"The scale of {name(i)} is unclear: it is read as floats, where white is 1, but its samples reach "
                    + $"{greatest:G5}. If it has another white, divide it by that, or save it as uint8 or uint16.";
            }
        }

        return null;
    }
}
