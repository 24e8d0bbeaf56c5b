using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Akin.Comparing;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Checks pictures against baseline files, under any test framework. Tests may run in parallel.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "Overloads differ in their first parameter, so no call is ambiguous.")]
public static class Baseline
{
    private const string UpdateVariable = "AKIN_UPDATE_BASELINES";
    private const string HowToAccept =
        $"To accept the actual picture, run 'akin approve' on its folder, or run the test again with {UpdateVariable}=1.";

    // The formats that give back every pixel, in colour and with alpha.
    private static readonly string[] Extensions = [".png", ".tif", ".tiff", ".webp", ".bmp", ".pam", ".npy"];

    // Tests that share a baseline take turns at it and its failure files.
    private static readonly Lock[] Turns = [.. Enumerable.Range(0, 64).Select(_ => new Lock())];

    /// <summary>Whether the environment variable AKIN_UPDATE_BASELINES is 1 or true, so that checks write baselines and pass.</summary>
    public static bool IsUpdating => Environment.GetEnvironmentVariable(UpdateVariable)?.Trim().ToUpperInvariant() is "1" or "TRUE";

    /// <summary>
    /// Checks a picture against the baseline that is named after the calling test: <see cref="PathFor"/> and then
    /// <see cref="Check(Picture, string, CompareOptions, bool?)"/>.
    /// </summary>
    /// <param name="actual">The picture under test.</param>
    /// <param name="name">Tells apart the checks of one test, and the rows of a parameterised test.</param>
    /// <param name="options">The tolerance, and what to ignore.</param>
    /// <param name="sourceFile">Filled in by the compiler. A helper that wraps this call passes on its own caller's.</param>
    /// <param name="test">Filled in by the compiler.</param>
    /// <param name="line">Filled in by the compiler.</param>
    /// <exception cref="BaselineException">The baseline is missing or looks different.</exception>
    public static void Match(
        Picture actual,
        string? name = null,
        CompareOptions? options = null,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "",
        [CallerLineNumber] int line = 0) => Check(actual, PathFor(name, sourceFile, test, line), options);

    /// <summary>Checks the bytes of a picture file against the baseline that is named after the calling test.</summary>
    /// <inheritdoc cref="Match(Picture, string, CompareOptions, string, string, int)"/>
    public static void Match(
        ReadOnlySpan<byte> actual,
        string? name = null,
        CompareOptions? options = null,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "",
        [CallerLineNumber] int line = 0) => Check(actual, PathFor(name, sourceFile, test, line), options);

    /// <summary>
    /// The calling test's baseline: <c>Baselines/FILE/TEST.png</c> or <c>Baselines/FILE/TEST-NAME.png</c> beside its source FILE.cs.
    /// If the build mapped the source's path, the source is sought from the environment variable AKIN_SOURCE_ROOT, the program's folder
    /// and the current folder, each with those above it.
    /// </summary>
    /// <inheritdoc cref="Match(Picture, string, CompareOptions, string, string, int)" path="/param"/>
    /// <exception cref="InvalidOperationException">Another line has asked for the same path, and neither gave a name.</exception>
    /// <exception cref="DirectoryNotFoundException">Neither the source nor its baselines are on this machine.</exception>
    public static string PathFor(
        string? name = null,
        [CallerFilePath] string sourceFile = "",
        [CallerMemberName] string test = "",
        [CallerLineNumber] int line = 0) => BaselineNames.PathFor(name, sourceFile, test, line);

    /// <summary>
    /// Returns if the picture looks the same as the baseline. Otherwise it writes <c>NAME.actual.png</c> and <c>NAME.diff.png</c> beside
    /// the baseline <c>NAME.png</c>, and throws. A check that passes removes those two files, and sends any
    /// <see cref="CompareResult.Warnings"/> to <see cref="Trace"/>.
    /// </summary>
    /// <param name="actual">The picture under test.</param>
    /// <param name="baselinePath">A file in a lossless format: .png, .tif, .webp, .bmp, .pam or .npy.</param>
    /// <param name="options">The tolerance, and what to ignore.</param>
    /// <param name="update">
    /// True writes the picture as the baseline instead of failing. Null stands for <see cref="IsUpdating"/>.
    /// A baseline that already looks the same is left as it is.
    /// </param>
    /// <exception cref="BaselineException">The baseline is missing or looks different.</exception>
    /// <exception cref="InvalidDataException">The baseline is not a picture that can be read.</exception>
    public static void Check(Picture actual, string baselinePath, CompareOptions? options = null, bool? update = null)
    {
        ArgumentNullException.ThrowIfNull(actual);
        Check(new Subject(actual, default), baselinePath, options, update);
    }

    /// <summary>
    /// Checks the bytes of a picture file, such as a screenshot from Playwright or Selenium. If the baseline has their format, they are
    /// stored as they are, and compared with their colour profile and all their frames.
    /// </summary>
    /// <inheritdoc cref="Check(Picture, string, CompareOptions, bool?)"/>
    public static void Check(ReadOnlySpan<byte> actual, string baselinePath, CompareOptions? options = null, bool? update = null) =>
        Check(new Subject(null, actual), baselinePath, options, update);

    /// <summary>
    /// Compares the bytes of a picture file with a baseline, and writes nothing. Use it on the shots of a page that is still settling,
    /// and check the last.
    /// </summary>
    /// <returns>The result, or null if the baseline is missing, or is broken while <see cref="IsUpdating"/>.</returns>
    /// <exception cref="InvalidDataException">The baseline or the actual file is not a picture that can be read.</exception>
    public static CompareResult? Compare(ReadOnlySpan<byte> actual, string baselinePath, CompareOptions? options = null) =>
        Compare(new Subject(null, actual), FullPath(baselinePath), options ?? new(), IsUpdating);

    /// <summary>Compares a picture with a baseline, and writes nothing.</summary>
    /// <inheritdoc cref="Compare(ReadOnlySpan{byte}, string, CompareOptions)"/>
    public static CompareResult? Compare(Picture actual, string baselinePath, CompareOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(actual);
        return Compare(new Subject(actual, default), FullPath(baselinePath), options ?? new(), IsUpdating);
    }

    internal static string FullPath(string baselinePath)
    {
        ArgumentException.ThrowIfNullOrEmpty(baselinePath);
        string path = Path.GetFullPath(baselinePath);
        return Extensions.Contains(FilePaths.Extension(path))
            ? path
            : throw new ArgumentException($"The baseline '{path}' needs a lossless format: use {string.Join(", ", Extensions)}.");
    }

    internal static CompareResult? Compare(Shot shot, string path, CompareOptions options, bool updating) =>
        Compare(new Subject(shot.Picture, shot.File), path, options, updating);

    internal static void Check(Shot shot, string path, CompareOptions options, bool updating) =>
        Check(new Subject(shot.Picture, shot.File), path, options, updating);

    /// <summary>The failure of a screen that never stood still. It leaves the same files as any other.</summary>
    internal static BaselineException Unsettled(Shot shot, string path, CompareOptions options, bool updating, string opening)
    {
        lock (TurnAt(path))
        {
            CompareResult? result = Compare(shot, path, options with { WithDiff = true }, updating);
            return Failure(path, result, new Subject(shot.Picture, shot.File), opening, null);
        }
    }

    private static void Check(Subject actual, string baselinePath, CompareOptions? options, bool? update)
    {
        string path = FullPath(baselinePath);
        options ??= new CompareOptions();
        bool updating = update ?? IsUpdating;
        lock (TurnAt(path))
        {
            CompareResult? result = Compare(actual, path, options, updating);
            if (result?.Verdict != Verdict.Same)
            {
                if (!updating)
                {
                    result = result is null ? null : Compare(actual, path, options with { WithDiff = true }, updating);
                    throw Failure(path, result, actual, null, HowToAccept);
                }

                actual.Save(path);
            }

            foreach (string warning in result?.Warnings ?? [])
            {
                Trace.TraceWarning(warning);
            }

            FailureFiles.RemoveBoth(path);
        }
    }

    private static CompareResult? Compare(Subject actual, string path, CompareOptions options, bool updating)
    {
        options.Validate();
        try
        {
            return (actual.HasFormatOf(path)
                ? FileComparison.Compare(path, actual.Bytes, options)
                : FileComparison.Compare(path, actual.Decode(), options)).Result;
        }
        catch (Exception error) when (error is FileNotFoundException || (updating && error is InvalidDataException))
        {
            // Bytes that are no picture must not become a baseline.
            actual.Decode();
            return null;
        }
    }

    private static Lock TurnAt(string path) => Turns[(uint)FilePaths.Comparer.GetHashCode(path) % Turns.Length];

    private static BaselineException Failure(string path, CompareResult? result, Subject actual, string? opening, string? closing)
    {
        List<string> lines = result is null ? [$"There is no baseline '{path}'."]
            : result.Verdict == Verdict.Same ? [$"The picture matches the baseline '{path}' only at times."]
            : [$"The picture does not match the baseline '{path}'.", result.ToString(), .. result.Warnings];

        // A lambda cannot hold a span.
        (Picture? picture, byte[] bytes) = (actual.Picture, actual.Bytes.ToArray());
        string? writtenActual =
            FailureFiles.Offer("Actual", FailureFiles.ActualOf(path), lines, to => new Subject(picture, bytes).Save(to));
        string? writtenDiff = null;
        if (result?.Diff is { } diff)
        {
            writtenDiff = FailureFiles.Offer("Diff", FailureFiles.DiffOf(path), lines, to => PictureFile.Write(to, diff));
        }
        else
        {
            FailureFiles.Remove(FailureFiles.DiffOf(path));
        }

        string message = string.Join(Environment.NewLine, ((string?[])[opening, .. lines, closing]).OfType<string>());
        return new BaselineException(message, result, writtenActual, writtenDiff);
    }

    /// <summary>A picture, the bytes of a picture file, or both.</summary>
    private readonly ref struct Subject(Picture? picture, ReadOnlySpan<byte> bytes)
    {
        public Picture? Picture { get; } = picture;

        public ReadOnlySpan<byte> Bytes { get; } = bytes;

        public Picture Decode() => Picture ?? PictureFile.Read(Bytes);

        public bool HasFormatOf(string path) => (Signatures.Detect(Bytes), FilePaths.Extension(path))
            is (PictureFormat.Png, ".png") or (PictureFormat.WebP, ".webp") or (PictureFormat.Tiff, ".tif" or ".tiff");

        public void Save(string path)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (HasFormatOf(path))
            {
                using var file = new AtomicFile(path);
                file.Write(Bytes);
                file.Commit();
                return;
            }

            PictureFile.Write(path, Decode());
        }
    }
}
