using Akin.Comparing;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Judges two pictures, as <see cref="PictureComparer.Compare"/> does. The command wraps it to time it.</summary>
internal delegate CompareResult PictureJudge(Picture expected, Picture actual, CompareOptions options, CancellationToken cancellation);

/// <summary>A result, with the pictures that it describes. They are sure to be there only if the options asked for a diff.</summary>
internal sealed record JudgedPair(CompareResult Result, Picture? Expected, Picture? Actual);

/// <summary>The one way from files to a verdict, for the command, folders and baselines. A bad expected file is named first.</summary>
internal static class FileComparison
{
    private const string ActualName = "the actual picture";

    public static JudgedPair Compare(
        string expected, string actual, CompareOptions options, PictureJudge? judge = null, CancellationToken cancellation = default) =>
        Compare(expected, () => PictureSource.Open(actual), options, judge, cancellation);

    /// <summary>Compares a file with the bytes of another.</summary>
    public static JudgedPair Compare(string expected, ReadOnlySpan<byte> actual, CompareOptions options) =>
        InputFile.Over(actual, stream => Compare(expected, () => PictureSource.Open(stream, ActualName), options, null, default));

    /// <summary>A picture has no profile, so it is taken to be in the file's colour space.</summary>
    public static JudgedPair Compare(string expected, Picture actual, CompareOptions options) =>
        Compare(expected, () => PictureSource.Of(actual, ActualName), options, null, default);

    /// <summary>Judges frame after frame, up to the first that fails. If none does, the one that changed most is the result.</summary>
    private static JudgedPair Compare(
        string path, Func<PictureSource> openActual, CompareOptions options, PictureJudge? judge, CancellationToken cancellation)
    {
        options.Validate();
        options = options with { WithAdvice = options.WithAdvice ?? true };
        using PictureSource expected = PictureSource.Open(path), actual = openActual();
        var pair = new PicturePair(expected, actual, Work.Of(options, cancellation));
        JudgedPair worst = null!;
        int index = 0;
        foreach ((Picture first, Picture second) in pair.Frames(needsPixels: options.WithDiff))
        {
            CompareResult each = (judge ?? PictureComparer.Compare)(first, second, options, cancellation);
            each.Frame = index++;
            if (worst is null || each.Verdict != Verdict.Same || each.ChangedPixels > worst.Result.ChangedPixels)
            {
                worst = new JudgedPair(each, first, second);
            }

            if (each.Verdict != Verdict.Same)
            {
                break;
            }
        }

        CompareResult result = worst.Result;
        result.Warnings = [.. result.Warnings, .. pair.Warnings, .. result.Verdict == Verdict.Same ? [] : pair.Explanations];
        result.FrameCounts = pair.FrameCounts;
        if (result.Verdict == Verdict.Same && result.FrameCounts.Expected != result.FrameCounts.Actual)
        {
            (result.Verdict, result.Frame) = (Verdict.Different, index);
        }

        return worst;
    }
}
