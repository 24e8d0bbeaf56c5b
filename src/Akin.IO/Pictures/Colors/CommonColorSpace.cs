using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>
/// Brings pictures into one colour space: the widest of their gamuts, under sRGB's curve. In a narrower one, colours that differ
/// would be clipped to the same. A file without a profile is sRGB. Floats are data, and are never converted.
/// </summary>
internal static class CommonColorSpace
{
    /// <param name="frames">The pictures, with their files' names.</param>
    /// <param name="warn">Hears of a profile that cannot be applied.</param>
    /// <param name="explain">Hears where a file without a profile was converted, which is wrong if the file has lost its profile.</param>
    /// <param name="work">The threads.</param>
    public static Picture[] Of(IReadOnlyList<StoredFrame> frames, Action<string> warn, Action<string> explain, Work work)
    {
        var pictures = new Picture[frames.Count];
        bool areEqual = true;
        for (int i = 0; i < pictures.Length; i++)
        {
            pictures[i] = frames[i].Picture;
            areEqual &= ColorProfile.AreEqual(frames[0].Profile, frames[i].Profile);
        }

        if (!areEqual)
        {
            Convert(frames, pictures, warn, explain, work);
        }

        return pictures;
    }

    private static void Convert(
        IReadOnlyList<StoredFrame> frames, Picture[] pictures, Action<string> warn, Action<string> explain, Work work)
    {
        List<(ColorSpace Space, int[] Members)> groups = [];
        foreach (IGrouping<ColorProfile?, int> group in Enumerable.Range(0, frames.Count)
            .GroupBy(i => frames[i].Profile, EqualityComparer<ColorProfile?>.Create(ColorProfile.AreEqual, _ => 0)))
        {
            ColorSpace? space = group.Key is null ? ColorSpace.Srgb : group.Key.Parse();
            int[] members = [.. group.Where(i => space is not null && pictures[i].SampleType != SampleType.Float32)];
            if (members.Length > 0)
            {
                groups.Add((space!, members));
            }
            else if (space is null || !AreAlike(space, ColorSpace.Srgb))
            {
                warn($"The colour profile or gamma of {frames[group.First()].Name} cannot be applied, so its samples are taken as they "
                    + "are stored. If the colours matter, convert it to sRGB.");
            }
        }

        if (groups.TrueForAll(group => AreAlike(group.Space, groups[0].Space)))
        {
            return;
        }

        ColorSpace widest = groups.MaxBy(group => group.Space.Volume).Space;
        bool Lacks(int i) => frames[i].Profile is null;
        foreach ((ColorSpace space, int[] members) in groups)
        {
            var conversion = new ColorConversion(space, widest);
            foreach (int i in members.Where(i => conversion.Changes(pictures[i])))
            {
                pictures[i] = conversion.Apply(pictures[i], work);
            }
        }

        if (groups.Find(group => Lacks(group.Members[0])).Members is [int bare, ..])
        {
            int tagged = groups.MaxBy(group => (!Lacks(group.Members[0]), !AreAlike(group.Space, ColorSpace.Srgb))).Members[0];
            explain($"The colours of {frames[bare].Name} are taken as sRGB, since it has no profile, while {frames[tagged].Name} has "
                + "another. If one was made from the other, make it again with a program that keeps profiles.");
        }
    }

    private static bool AreAlike(ColorSpace first, ColorSpace second) => first.HasPrimariesOf(second) && first.HasCurvesOf(second);
}
