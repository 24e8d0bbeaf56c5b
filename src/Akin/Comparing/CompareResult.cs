using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>How two pictures differ. If their sizes differ, the two figures describe the top left part that they share.</summary>
public sealed class CompareResult
{
    internal CompareResult(Box expected, Box actual) => (ExpectedBounds, ActualBounds) = (expected, actual);

    /// <summary>Whether a test should pass. It looks at every pixel, and does not rest on the two figures.</summary>
    public Verdict Verdict { get; internal set; }

    /// <summary>
    /// The unequal pixels that the verdict holds against the pair, those of moved content among them. If the verdict is
    /// <see cref="Verdict.Size"/>, so are the pixels that only one picture has.
    /// </summary>
    public long ChangedPixels { get; internal init; }

    /// <summary>
    /// Matković's colour image difference: the mean distance in LUV units, where 1 is just visible. Equal pictures have 0.
    /// </summary>
    public double Difference { get; internal init; }

    /// <summary>The share of detail and colour that the pictures have in common, from 0 to 1 (identical).</summary>
    public double Similarity { get; internal init; }

    /// <summary>A few boxes around what changed, the most visible first. Changes that an allowance passes have them too.</summary>
    public IReadOnlyList<Box> Regions { get; internal init; } = [];

    /// <summary>The content that only moved, from the top down.</summary>
    public IReadOnlyList<ContentMove> Moves { get; internal init; } = [];

    /// <summary>
    /// The changes in dark orange and moved content in light blue, if <see cref="CompareOptions.WithDiff"/> asked for it.
    /// </summary>
    public Picture? Diff { get; internal init; }

    /// <summary>What may make the verdict mean less than it seems, such as a box to ignore that lies outside the pictures.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>
    /// For files of several frames or pages: the first that differs, counted from 0, which the other members describe.
    /// It is one past the shorter file's last, if the other only goes on for longer.
    /// </summary>
    public int Frame { get; internal set; }

    internal (int Expected, int Actual) FrameCounts { get; set; } = (1, 1);

    internal bool PassesWithAnyRenderer { get; set; }

    internal Box ExpectedBounds { get; }

    internal Box ActualBounds { get; }

    /// <summary>The verdict, the moves and the regions, as a few lines for people.</summary>
    public override string ToString()
    {
        (int expected, int actual) = FrameCounts;
        string counts = $"The numbers of frames or pages differ: expected {expected}, actual {actual}.";
        string first = $"Frame or page {Frame} is the first that differs, counting from 0.";
        return string.Join(Environment.NewLine, (expected == actual, Frame < Math.Min(expected, actual)) switch
        {
            (true, _) when expected == 1 => [DescribeFrame()],
            (true, _) when Verdict == Verdict.Same => [DescribeFrame(), $"All {expected} frames or pages were compared."],
            (true, _) => [first, DescribeFrame()],
            (false, true) => [counts, first, DescribeFrame()],
            (false, false) => (string[])[counts, "Those that both files have look the same."],
        });
    }

    private string DescribeFrame()
    {
        if (Verdict == Verdict.Same && ChangedPixels == 0)
        {
            return "The pictures look the same.";
        }

        (Box expected, Box actual) = (ExpectedBounds, ActualBounds);
        string pixels = ChangedPixels == 1 ? "1 pixel" : $"{ChangedPixels} pixels";
        string opening = Verdict switch
        {
            Verdict.Same => $"The pictures look the same but for {pixels}, which is within the allowance.",
            Verdict.Size => $"The sizes differ: expected {expected.Width} x {expected.Height}, actual {actual.Width} x {actual.Height}.",
            _ => $"The pictures differ in {pixels}.",
        };
        string regions = $"{(Regions.Count == 1 ? "Changed region" : "Changed regions")} (x,y,width,height): {string.Join("  ", Regions)}";
        string[] advice = PassesWithAnyRenderer
            ? ["They would pass with --any-renderer (AnyRenderer in C#), which allows for another system or graphics library."]
            : [];
        return string.Join(Environment.NewLine, [opening, .. Moves.Select(move => move.ToString()), regions, .. advice]);
    }
}
