using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>Compares pictures as people see them.</summary>
public static class PictureComparer
{
    /// <summary>Decides whether two pictures look the same, says where they do not, and measures by how much.</summary>
    /// <remarks>Samples are read as sRGB. Grey is widened to colour, and depths meet at full scale.</remarks>
    /// <exception cref="ArgumentException">An option is out of range, or the mask does not fit or leaves nothing to compare.</exception>
    public static CompareResult Compare(
        Picture expected, Picture actual, CompareOptions? options = null, CancellationToken cancellationToken = default)
    {
        options = Checked(expected, actual, options);
        Work work = Work.Of(options, cancellationToken);
        using Plane<byte>? counted = CountedPixels.Of(expected, actual, options, work);
        var pair = new PixelPair(expected, actual, counted);
        var unequal = UnequalCells.Find(pair, work);
        work.Report(0.2);

        using var changes = new ChangeMap(actual.Width, actual.Height);
        long changed = Judge(pair, unequal, options, options.Rule, changes, work);
        bool sizesFit = options.AllowsSizes(expected.Bounds, actual.Bounds);
        if (!sizesFit)
        {
            changes.MarkOutside(pair.Bounds);
            changed += expected.Bounds.Area + actual.Bounds.Area - (2 * pair.Bounds.Area);
        }
        else if (changed > 0 && MeetAtAnotherCorner(pair, options, work))
        {
            changes.Clear();
            changed = 0;
        }

        work.Report(0.5);

        ContentMove[] moves = MoveFinder.Explain(pair, changes, options.Rule, work);
        Box[] regions = Regions.Around(changes, moves, sizesFit ? actual.Bounds : expected.Bounds);
        work.Report(0.6);

        var result = new CompareResult(expected.Bounds, actual.Bounds)
        {
            Verdict = !sizesFit ? Verdict.Size : options.AllowsChanges(changed, pair.Bounds.Area) ? Verdict.Same : Verdict.Different,
            ChangedPixels = changed,
            Difference = ColorDifference.Of(pair, unequal, options, work),
            Similarity = InformationFidelity.Of(pair, unequal, work),
            Regions = regions.AsReadOnly(),
            Moves = moves.AsReadOnly(),
            Warnings = [.. CountedPixels.Warnings(expected, actual, options)],
            Diff = options.WithDiff ? DiffPicture.Draw(pair, changes, regions, moves, work) : null,
        };
        result.PassesWithAnyRenderer = options is { WithAdvice: true, AnyRenderer: false, Tolerance: > 0 }
            && result.Verdict == Verdict.Different && PassesWithAnyRenderer(pair, unequal, options, work);
        work.Report(1);
        return result;
    }

    /// <summary>
    /// The value of <see cref="CompareResult.Difference"/> after one rectangle, after two, and so on up to
    /// <see cref="CompareOptions.Rectangles"/>. It is computed in batches as it is read, so a caller can stop once it settles.
    /// </summary>
    /// <inheritdoc cref="Compare" path="/exception"/>
    public static IEnumerable<double> RunningDifference(
        Picture expected, Picture actual, CompareOptions? options = null, CancellationToken cancellationToken = default)
    {
        CompareOptions valid = Checked(expected, actual, options);
        Work work = Work.Of(valid, cancellationToken);
        return Values();

        IEnumerable<double> Values()
        {
            using Plane<byte>? counted = CountedPixels.Of(expected, actual, valid, work);
            var pair = new PixelPair(expected, actual, counted);
            foreach (double value in ColorDifference.Running(pair, UnequalCells.Find(pair, work), valid, work))
            {
                yield return value;
            }
        }
    }

    /// <summary>The pixels in one degree of the viewer's field.</summary>
    /// <param name="distance">From the eye to the screen, in any unit.</param>
    /// <param name="screenWidth">The width of the screen, in the same unit.</param>
    /// <param name="screenPixels">The pixels across that width.</param>
    /// <exception cref="ArgumentException">A value is not positive.</exception>
    public static double PixelsPerDegree(double distance, double screenWidth, int screenPixels)
    {
        CompareOptions.RequirePositive(distance, "viewing distance");
        CompareOptions.RequirePositive(screenWidth, "screen width");
        CompareOptions.RequirePositive(screenPixels, "count of screen pixels");
        return 2 * distance * Math.Tan(double.DegreesToRadians(0.5)) * screenPixels / screenWidth;
    }

    /// <summary>Marks the pixels that count against the pair, and counts them.</summary>
    private static long Judge(PixelPair pair, UnequalCells unequal, CompareOptions options, VerdictRule rule, ChangeMap changes, Work work)
    {
        DenseVerdict.Mark(pair, unequal, rule, changes, work);
        if (options.IgnoreCaret)
        {
            Carets.Excuse(pair, changes);
        }

        return changes.Count(pair.Bounds);
    }

    /// <summary>The strongest change is looked at first, so a real one ends this soon.</summary>
    private static bool PassesWithAnyRenderer(PixelPair pair, UnequalCells unequal, CompareOptions options, Work work)
    {
        bool allowsSome = options.IgnoreCaret || options.AllowsChanges(1, pair.Bounds.Area);
        var rule = new VerdictRule(options.Tolerance, AnyRenderer: true, Enough: allowsSome ? long.MaxValue : 0);
        using var changes = new ChangeMap(pair.Width, pair.Height);
        return options.AllowsChanges(Judge(pair, unequal, options, rule, changes, work), pair.Bounds.Area);
    }

    /// <summary>An element whose box was rounded the other way may have its extra row on top, or its extra column at the left.</summary>
    private static bool MeetAtAnotherCorner(PixelPair pair, CompareOptions options, Work work)
    {
        Box actual = pair.WholeActual.Bounds;
        int across = actual.Width - pair.WholeExpected.Width, down = actual.Height - pair.WholeExpected.Height;
        return new (int Dx, int Dy)[] { (across, 0), (0, down), (across, down) }.Distinct().Where(corner => corner != (0, 0)).Any(corner =>
        {
            PixelPair moved = pair.Moved(actual, corner.Dx, corner.Dy)!;
            using var changes = new ChangeMap(moved.Width, moved.Height);
            return Judge(moved, UnequalCells.Find(moved, work), options, options.Rule, changes, work) == 0;
        });
    }

    private static CompareOptions Checked(Picture expected, Picture actual, CompareOptions? options)
    {
        ArgumentNullException.ThrowIfNull(expected);
        ArgumentNullException.ThrowIfNull(actual);
        options ??= new CompareOptions();
        options.Validate();
        return options.Mask is { } mask && mask.Bounds != expected.Bounds && mask.Bounds != actual.Bounds
            ? throw new ArgumentException($"The mask is {mask.SizeText}, but the picture is {expected.SizeText}. Give them one size.")
            : options;
    }
}
