using Akin.Imaging;

namespace Akin.Locating.Poses;

/// <summary>The template at one pose of the grid, as a few taps on the pixels of a level of the scene.</summary>
internal abstract class ScanPattern
{
    protected const int MostTaps = 112;

    protected ScanPattern(GridPose pose, int width, int height)
    {
        (Pose, Reach) = (pose, pose.OnLevel.Reach(width, height));

        // A template with an even side has its centre between two pixels.
        Phase = (Math.Round(2 * Reach.X) % 2 == 0 ? 0.5f : 0, Math.Round(2 * Reach.Y) % 2 == 0 ? 0.5f : 0);
    }

    public GridPose Pose { get; }

    /// <summary>Half the sides of the upright box around the template, in pixels of the level.</summary>
    public (double X, double Y) Reach { get; }

    /// <summary>How far the template's centre lies from that of the pixel from which the taps are counted.</summary>
    public (float X, float Y) Phase { get; }

    /// <summary>
    /// The pixels of the level that are nearest to a centre at which the template lies inside, or has up to a share of its box outside.
    /// </summary>
    public Box PositionsIn(Box scene, double outside)
    {
        // A box goes furthest with a corner first, where the area outside grows as the square of the distance.
        double kept = 1 - (2 * Math.Max(outside, Math.Sqrt(outside / 2))), x = kept * Reach.X, y = kept * Reach.Y, size = 1 << Pose.Level;
        int left = (int)Math.Floor(x - Phase.X), right = (int)Math.Floor((scene.Width / size) - x - Phase.X);
        int top = (int)Math.Floor(y - Phase.Y), bottom = (int)Math.Floor((scene.Height / size) - y - Phase.Y);
        return new Box(left, top, right - left + 1, bottom - top + 1);
    }
}
