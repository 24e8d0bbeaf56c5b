using System.Diagnostics;
using Akin.Comparing;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Checks pictures against baseline files, under any test framework.</summary>
public static class Baseline
{
    private const string UpdateVariable = "AKIN_UPDATE_BASELINES";

    // The formats that give back every pixel, in colour and with alpha.
    private static readonly string[] Extensions = [".png", ".tif", ".tiff", ".webp", ".bmp", ".pam", ".npy"];

    /// <summary>
    /// Returns if the picture looks the same as the baseline. Otherwise it writes <c>NAME.actual.png</c> and <c>NAME.diff.png</c> beside
    /// the baseline <c>NAME.png</c>, and throws. A check that passes removes those two files, and sends any
    /// <see cref="CompareResult.Warnings"/> to <see cref="Trace"/>.
    /// </summary>
    /// <param name="actual">The picture under test.</param>
    /// <param name="baselinePath">A file in a lossless format: .png, .tif, .webp, .bmp, .pam or .npy.</param>
    /// <param name="options">The tolerance, and what to ignore.</param>
    /// <param name="update">
    /// True writes the picture as the baseline instead of failing. Null does so if the environment variable AKIN_UPDATE_BASELINES
    /// is 1 or true. A baseline that already looks the same is left as it is.
    /// </param>
    /// <exception cref="BaselineException">The baseline is missing or looks different.</exception>
    /// <exception cref="InvalidDataException">The baseline is not a picture that can be read.</exception>
    public static void Check(Picture actual, string baselinePath, CompareOptions? options = null, bool? update = null)
    {
        ArgumentNullException.ThrowIfNull(actual);
        Check((path, each) => FileComparison.Compare(path, actual, each), Write, baselinePath, options, update);

        void Write(string path) => PictureFile.Write(path, actual);
    }

    /// <summary>
    /// Checks the bytes of a picture file, such as a screenshot from Playwright or Selenium. If the baseline has their format, they are
    /// stored as they are, and compared with their colour profile and all their frames.
    /// </summary>
    /// <inheritdoc cref="Check(Picture, string, CompareOptions, bool?)"/>
    public static void Check(ReadOnlySpan<byte> actual, string baselinePath, CompareOptions? options = null, bool? update = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(baselinePath);
        if ((Signatures.Detect(actual), FilePaths.Extension(baselinePath)) is not (
            (PictureFormat.Png, ".png") or (PictureFormat.Tiff, ".tif" or ".tiff") or (PictureFormat.WebP, ".webp")))
        {
            Check(PictureFile.Read(actual), baselinePath, options, update);
            return;
        }

        byte[] bytes = actual.ToArray();
        Check((path, each) => FileComparison.Compare(path, bytes, each), WriteIfSound, baselinePath, options, update);

        void WriteIfSound(string path)
        {
            PictureFile.Read(bytes);
            AtomicFile.Write(path, stream => stream.Write(bytes));
        }
    }

    private static void Check(
        Func<string, CompareOptions, JudgedPair> compare, Action<string> write, string baselinePath, CompareOptions? options, bool? update)
    {
        ArgumentException.ThrowIfNullOrEmpty(baselinePath);
        string path = Path.GetFullPath(baselinePath), extension = FilePaths.Extension(path);
        if (!Extensions.Contains(extension))
        {
            throw new ArgumentException($"The baseline '{path}' needs a lossless format: use {string.Join(", ", Extensions)}.");
        }

        options ??= new CompareOptions();
        options.Validate();
        bool updating = update ?? Environment.GetEnvironmentVariable(UpdateVariable)?.Trim().ToUpperInvariant() is "1" or "TRUE";
        string actualPath = Path.ChangeExtension(path, ".actual" + extension), diffPath = Path.ChangeExtension(path, ".diff.png");
        CompareResult? result = Compare(path, compare, options, updating);
        if (result?.Verdict != Verdict.Same)
        {
            if (!updating)
            {
                result = result is null ? null : Compare(path, compare, options with { WithDiff = true }, updating);
                throw Failure(path, result, write, actualPath, diffPath);
            }

            Save(path, write);
        }

        foreach (string warning in result?.Warnings ?? [])
        {
            Trace.TraceWarning(warning);
        }

        RemoveStale(actualPath);
        RemoveStale(diffPath);
    }

    private static CompareResult? Compare(
        string path, Func<string, CompareOptions, JudgedPair> compare, CompareOptions options, bool updating)
    {
        try
        {
            return compare(path, options).Result;
        }
        catch (Exception error) when (error is FileNotFoundException || (updating && error is InvalidDataException))
        {
            return null;
        }
    }

    private static BaselineException Failure(string path, CompareResult? result, Action<string> write, string actualPath, string diffPath)
    {
        List<string> lines = result is null
            ? [$"There is no baseline '{path}'."]
            : [$"The picture does not match the baseline '{path}'.", result.ToString(), .. result.Warnings];
        string? writtenActual = Offer("Actual", actualPath, write);
        string? writtenDiff = Offer("Diff", diffPath, result?.Diff is { } diff ? target => PictureFile.Write(target, diff) : null);
        lines.Add($"To accept the actual picture, run again with {UpdateVariable}=1.");
        return new BaselineException(string.Join(Environment.NewLine, lines), result, writtenActual, writtenDiff);

        string? Offer(string label, string target, Action<string>? writeTo)
        {
            if (writeTo is null)
            {
                RemoveStale(target);
                return null;
            }

            try
            {
                Save(target, writeTo);
                lines.Add($"{label}: {target}");
                return target;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
            {
                // A read-only checkout must not hide why the test failed.
                lines.Add($"{label}: not written. {error.Message}");
                return null;
            }
        }
    }

    private static void Save(string path, Action<string> write)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        write(path);
    }

    private static void RemoveStale(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A leftover that cannot be removed is no reason to fail a test.
        }
    }
}
