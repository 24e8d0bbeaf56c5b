using Akin.Comparing;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Judges two pictures, as <see cref="PictureComparer.Compare"/> does. The command wraps it to time it.</summary>
internal delegate CompareResult PictureJudge(Picture expected, Picture actual, CompareOptions options, CancellationToken cancellation);

/// <summary>A result, with the pictures that it describes. They are sure to be there only if the options asked for a diff.</summary>
internal sealed record JudgedPair(CompareResult Result, Picture? Expected, Picture? Actual);

/// <summary>The one way from files to a verdict, for the command, folders and baselines. A bad expected file is named first.</summary>
internal static class FileComparison
{
    public static JudgedPair Compare(
        string expected, string actual, CompareOptions options, PictureJudge? judge = null, CancellationToken cancellation = default) =>
        Judge(PictureFile.Read(expected), PictureFile.Read(actual), options, judge, cancellation);

    /// <summary>Compares a file with the bytes of another.</summary>
    public static JudgedPair Compare(string expected, ReadOnlySpan<byte> actual, CompareOptions options) =>
        Judge(PictureFile.Read(expected), PictureFile.Read(actual), options);

    public static JudgedPair Compare(string expected, Picture actual, CompareOptions options) =>
        Judge(PictureFile.Read(expected), actual, options);

    private static JudgedPair Judge(
        Picture expected, Picture actual, CompareOptions options, PictureJudge? judge = null, CancellationToken cancellation = default) =>
        new((judge ?? PictureComparer.Compare)(expected, actual, options, cancellation), expected, actual);
}
