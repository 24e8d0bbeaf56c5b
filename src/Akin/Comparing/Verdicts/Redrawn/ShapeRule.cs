using Akin.Imaging;
using Akin.Matching;

namespace Akin.Comparing;

/// <summary>
/// Finds another glyph, or a thing that came, went or moved, by the test that confirms a located template. It runs both ways: a part
/// is judged beside the contrast around it, so a stroke that is gone shows best from the picture that lacks it.
/// </summary>
internal static class ShapeRule
{
    /// <summary>One text from Linux and macOS comes to 0.5. Another digit seldom stays under 0.55.</summary>
    private const float Limit = 0.54f;

    // A part's pixels, and as far as the soft focus carries a change.
    private const int Blurred = 2;

    public static void Uphold(MarkedArea area, ChannelPair channel, float tolerance)
    {
        if (Math.Min(area.Bounds.Width, area.Bounds.Height) < PartPattern.Side)
        {
            area.Uphold(area.Bounds);
            return;
        }

        // The floor stays above what JPEG leaves beside an edge.
        var rule = new PartRule(Limit, Floor: 11 + (tolerance * tolerance), ReachX: 2, ReachY: 2);
        using var focus = new SoftFocus(weights: null, allowsHinting: false);
        using ChannelPair soft = channel.Select(sharp => focus.Apply(sharp, fallback: 0));
        OneWay(area, soft.Expected, soft.Actual, rule);
        OneWay(area, soft.Actual, soft.Expected, rule);
    }

    private static void OneWay(MarkedArea area, Plane<float> sought, Plane<float> seen, PartRule rule)
    {
        if (!area.HasOpenMarks(area.Bounds))
        {
            return;
        }

        using var pattern = new PartPattern(sought, weights: null);
        using var matcher = new PartMatcher(pattern, seen);
        var drifts = new Drifts(matcher, sought, seen);
        var misfits = new List<Box>();
        for (int tile = 0; tile < matcher.Tiles; tile++)
        {
            Box parts = matcher.PartsOf(tile);
            Box pixels = parts with { Width = parts.Width + PartPattern.Side - 1, Height = parts.Height + PartPattern.Side - 1 };
            if (area.HasOpenMarks(pixels.Inflate(Blurred)) && matcher.Start(tile, rule.Floor) > rule.Limit * rule.Limit
                && !matcher.Fits(tile, rule) && !FitsDrifted(matcher, tile, rule, drifts))
            {
                misfits.AddRange(matcher.Misfits(tile, rule));
            }
        }

        misfits.ForEach(part => area.Uphold(part.Inflate(Blurred)));
    }

    private static bool FitsDrifted(PartMatcher matcher, int tile, PartRule rule, Drifts drifts) =>
        drifts.Around(tile).Any(drift => matcher.Fits(tile, rule, 2 * drift));
}
