using System.Runtime.ExceptionServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Files that will be matched with each other: decoded side by side, and brought into one colour space.</summary>
internal static class PictureSet
{
    public static Picture[] Read(IReadOnlyList<string> paths, Action<string> warn, Work work)
    {
        Picture[] pictures = CommonColorSpace.Of(ReadFirstFrames(paths, warn, work), warn, warn, work);
        if (FloatScale.Doubt([.. paths], pictures) is { } doubt)
        {
            warn(doubt);
        }

        return pictures;
    }

    public static StoredFrame[] ReadFirstFrames(IReadOnlyList<string> paths, Action<string> warn, Work work) =>
        SideBySide(paths.Count, (i, warnOfOne) => PictureSource.ReadFirst(paths[i], warnOfOne), warn, work);

    /// <summary>Warnings come in the order of the files, and the first bad one is named, whichever thread was quicker.</summary>
    public static T[] SideBySide<T>(int count, Func<int, Action<string>, T> read, Action<string> warn, Work work)
    {
        var results = new T[count];
        var warnings = new List<string>[count];
        var failures = new ExceptionDispatchInfo?[count];
        work.For(count, i =>
        {
            try
            {
                warnings[i] = [];
                results[i] = Array.FindIndex(failures, 0, i, failure => failure is not null) >= 0 ? default! : read(i, warnings[i].Add);
            }
            catch (Exception error)
            {
                failures[i] = ExceptionDispatchInfo.Capture(error);
            }
        });

        Array.Find(failures, failure => failure is not null)?.Throw();
        Array.ForEach(warnings, ofOne => ofOne.ForEach(warn));
        return results;
    }
}
