using Akin.Imaging;
using Akin.Matching;
using Akin.Motion;

namespace Akin.IO;

/// <summary>Pictures of motion for people, in 8-bit RGB.</summary>
public static class MotionDrawing
{
    /// <summary>
    /// A flow in Middlebury's colours: hue is direction, with red to the right, and strength of colour is speed. No motion is white, and
    /// an unknown vector is black.
    /// </summary>
    /// <param name="flow">The vectors.</param>
    /// <param name="fullSpeed">
    /// The pixels moved that get full colour; faster vectors are darkened. Null takes it from the flow, but no less than 1. Give one to
    /// compare drawings, as of a video's frames.
    /// </param>
    /// <param name="withKey">Lays the wheel of colours and the full speed over the top right corner, if there is room.</param>
    /// <exception cref="ArgumentException">The full speed is not above 0.</exception>
    public static Picture Flow(FlowField flow, double? fullSpeed = null, bool withKey = false)
    {
        ArgumentNullException.ThrowIfNull(flow);
        double speed = fullSpeed ?? FlowColors.UsualTopSpeed(flow);
        if (!(speed > 0 && double.IsFinite(speed)))
        {
            throw new ArgumentException(FormattableString.Invariant($"The full speed must be above 0, not {speed}."));
        }

        Canvas canvas = FlowColors.Draw(flow, speed);
        if (withKey)
        {
            FlowColors.AddKey(canvas, speed);
        }

        return canvas.Picture;
    }

    /// <summary>
    /// An arrow from each block that moved, over the darkened first frame, with its direction as its hue. Arrows are true to length
    /// unless most would cross their neighbours: then all are shortened by one factor, which a label gives.
    /// </summary>
    /// <exception cref="ArgumentException">The picture is not of the frames' size.</exception>
    public static Picture Arrows(Picture first, MotionField field)
    {
        ArgumentNullException.ThrowIfNull(field);
        var canvas = new Canvas(field.OfFrameSize(first));
        canvas.Fill(first.Bounds, Rgb.Black, 0.45);
        double[] lengths = [.. field.Vectors.Select(vector => double.Hypot(vector.Dx, vector.Dy)).Order()];
        int side = field.Grid.Side, shortening = Math.Max(1, (int)Math.Ceiling(lengths[lengths.Length / 2] / (1.5 * side)));
        double width = Math.Clamp(side / 12.0, 1, 3), stray = Math.Max(2 * side, 2.5 * lengths[lengths.Length / 2]);
        foreach (MotionVector vector in field.Vectors)
        {
            (double x, double y) = (vector.Block.X + (vector.Block.Width / 2.0), vector.Block.Y + (vector.Block.Height / 2.0));
            double length = double.Hypot(vector.Dx, vector.Dy);
            (double, double) tip = (x + (vector.Dx / shortening), y + (vector.Dy / shortening));
            Rgb color = length > 0 ? FlowColors.At(0.8 * vector.Dx / length, 0.8 * vector.Dy / length) : Rgb.White;

            // Chance matches far away would hide the coherent ones, so they are only faint lines.
            if (length == 0 || (length > stray && !HasLikeNeighbors(field, vector)))
            {
                canvas.Line((x, y), tip, color, 1, 0.22);
                canvas.Line((x, y), (x, y), color, width + 0.5, 0.7);
            }
            else
            {
                canvas.Arrow((x, y), tip, color, width);
            }
        }

        if (shortening > 1)
        {
            canvas.Label($"arrows at 1/{shortening} of their length", first.Bounds, Rgb.White);
        }

        return canvas.Picture;
    }

    /// <summary>A residual in 8 bits, with no error as mid-grey.</summary>
    internal static Picture AroundGray(Picture residual)
    {
        Picture shown = Picture.Allocate(residual.Width, residual.Height, residual.Layout, SampleType.UInt8);
        for (int y = 0; y < shown.Height; y++)
        {
            ReadOnlySpan<float> errors = residual.Row<float>(y);
            Span<byte> row = shown.WritableRow<byte>(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = byte.CreateSaturating(128.5f + (255 * errors[x]));
            }
        }

        return shown;
    }

    private static bool HasLikeNeighbors(MotionField field, MotionVector vector)
    {
        int index = field.Grid.IndexAt(vector.Block.X, vector.Block.Y);
        return Enumerable.Range(0, BlockGrid.Directions)
            .Select(direction => field.Grid.Neighbor(index, direction))
            .Where(neighbor => neighbor != index)
            .Select(neighbor => field.Vectors[neighbor])
            .Count(other => double.Hypot(other.Dx - vector.Dx, other.Dy - vector.Dy) <= 2) >= 2;
    }
}
