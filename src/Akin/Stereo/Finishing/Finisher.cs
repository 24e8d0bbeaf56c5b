using Akin.Compute;
using Akin.Fields;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Turns the two views' raw disparities into a finished map. In the steps, a plane of holes is 0 where the map is trusted.
/// A row in which nothing matched at all gets the fallback disparity.
/// No step fuses a multiplication with an addition, so every machine gives the same bytes.
/// </summary>
internal static class Finisher
{
    /// <summary>The rows above and below a pixel on which its result depends.</summary>
    public const int Reach = Speckles.MaxHeight + MedianFilter.Radius + Terraces.Radius;

    /// <summary>Patches of up to this many pixels are more often mistakes than things.</summary>
    public const int SpecklePixels = 30;

    /// <summary>A map with the border that the filters need.</summary>
    public static Plane<float> NewMap(int width, int height) => new(width, height, Math.Max(MedianFilter.Radius, Terraces.Radius));

    /// <summary>
    /// All the steps. The left map comes from <see cref="NewMap"/> and is overwritten. Grey is the left picture's.
    /// Both views' gradients, if given, show where a disparity was not really seen.
    /// </summary>
    public static (Picture Disparity, Picture? Reasons) Finish(
        Plane<float> left, Plane<float> right, Plane<byte> gray, bool keepHoles, bool withReasons, Work work, float fallback = 0,
        (Plane<byte> Left, Plane<byte> Right)? gradients = null)
    {
        using var holes = new Plane<byte>(left.Width, left.Height);
        TwoWayCheck.Mark(FieldView.OfLeft(left), FieldView.OfRight(right), holes, (byte)HoleReason.Ambiguous, work);
        return Finish(left, right, holes, gray, keepHoles, withReasons, work, fallback, gradients);
    }

    /// <summary>All the steps for the right view, whose map comes from <see cref="NewMap"/>. Both maps are overwritten.</summary>
    public static Picture FinishRight(Plane<float> right, Plane<float> left, bool keepHoles, Work work, float fallback = 0)
    {
        // In a mirror the right view is a left view.
        for (int y = 0; y < right.Height; y++)
        {
            left.RowSpan(y).Reverse();
            right.RowSpan(y).Reverse();
        }

        Picture map = Finish(right, left, null!, keepHoles, withReasons: false, work, fallback).Disparity;
        for (int y = 0; y < right.Height; y++)
        {
            map.WritableRow<float>(y).Reverse();
        }

        return map;
    }

    /// <summary>The steps after the left-right check, for a method that marks holes of its own.</summary>
    public static (Picture Disparity, Picture? Reasons) Finish(
        Plane<float> left, Plane<float> right, Plane<byte> holes, Plane<byte> gray, bool keepHoles, bool withReasons, Work work,
        float fallback = 0, (Plane<byte> Left, Plane<byte> Right)? gradients = null)
    {
        Speckles.Mark(left, holes, SpecklePixels, work);
        BackgroundFill.Apply(left, holes, work, fallback);
        using Plane<float> median = NewMap(left.Width, left.Height);
        MedianFilter.Apply(left, median, work);
        Picture disparity = Terraces.Smooth(median, work);
        if (gradients is var (own, other))
        {
            Evidence.Mark(left, own, other, holes, work);
        }

        if (gray is not null)
        {
            using Plane<byte> blanks = BlankAreas.Centers([gray], work);
            BlankAreas.Mark(blanks, holes, work);
        }

        if (withReasons)
        {
            HoleReasons.Explain(left, right, holes, gray!, work);
        }

        if (keepHoles)
        {
            HoleReasons.Punch(disparity, holes, work);
        }

        return (disparity, withReasons ? holes.ToPicture(work) : null);
    }
}
