using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Two files opened for comparing. It gives their frames in pairs, decoded at once and in one colour space.</summary>
internal sealed class PicturePair(PictureSource expected, PictureSource actual, Work work)
{
    // GIF keeps its times in hundredths of a second.
    private const double TimeTolerance = 0.0051;

    private readonly List<string> warnings = [], explanations = [];
    private readonly bool areEqual = expected.HasBytesOf(actual);

    /// <summary>What a user should know whatever the verdict, about the frames read so far.</summary>
    public IEnumerable<string> Warnings => warnings.Distinct();

    /// <summary>What may be the cause, if the pictures differ.</summary>
    public IEnumerable<string> Explanations => explanations.Distinct();

    public (int Expected, int Actual) FrameCounts => (expected.Count, (areEqual ? expected : actual).Count);

    /// <summary>The frames that both files have.</summary>
    /// <param name="needsPixels">If not, equal files that are known to be sound are not decoded, and a blank stands for both.</param>
    public IEnumerable<(Picture Expected, Picture Actual)> Frames(bool needsPixels)
    {
        if (areEqual && !needsPixels && expected.BoundsIfSound() is { } bounds)
        {
            Picture blank = Picture.Blank(bounds.Width, bounds.Height);
            yield return (blank, blank);
            yield break;
        }

        PictureSource[] sources = areEqual ? [expected] : [expected, actual];
        bool timesAgree = true;
        for (int index = 0; index == 0 || index < Math.Min(FrameCounts.Expected, FrameCounts.Actual); index++)
        {
            StoredFrame[] frames = PictureSet.SideBySide(sources.Length, (i, warn) => sources[i].Read(index, warn), warnings.Add, work);
            for (int i = 0; index == 0 && i < sources.Length; i++)
            {
                sources[i].RequireAllFrames(frames[i].Picture);
            }

            if (timesAgree && (frames[0].Seconds, frames[^1].Seconds) is ({ } one, { } other) && Math.Abs(one - other) > TimeTolerance)
            {
                timesAgree = false;
                warnings.Add(FormattableString.Invariant(
                    $"Frame {index} lasts {one:0.###} s in {expected.Name}, and {other:0.###} s in {actual.Name}.")
                    + " Only pixels are compared, not times.");
            }

            Picture[] pictures = expected.IsInMemory || actual.IsInMemory
                ? [frames[0].Picture, frames[1].Picture]
                : CommonColorSpace.Of(frames, warnings.Add, explanations.Add, work);
            if (index == 0 && FloatScale.Doubt(i => sources[i].Name, pictures) is { } doubt)
            {
                warnings.Add(doubt);
            }

            yield return Array.Exists(pictures, HasDataForAlpha) && Array.TrueForAll(pictures, picture => picture.Channels == 2)
                ? (StoredPicture.AsRedAndGreen(pictures[0]), StoredPicture.AsRedAndGreen(pictures[^1]))
                : (pictures[0], pictures[^1]);
        }
    }

    /// <summary>An array does not say what its second channel is. No alpha lies outside 0 to 1, or is 0 everywhere.</summary>
    private static bool HasDataForAlpha(Picture picture) =>
        picture is { Layout: PixelLayout.GrayAlpha, SampleType: SampleType.Float32 }
        && (StoredPicture.IsWhollyClear(picture) || !StoredPicture.HasOnlyAlphas(picture, 0, 1));
}
