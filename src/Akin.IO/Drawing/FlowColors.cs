using Akin.Matching;

namespace Akin.IO;

/// <summary>Middlebury's colour wheel: hue is direction, with red to the right, and saturation is speed. No motion is white.</summary>
internal static class FlowColors
{
    private static readonly Rgb[] Wheel = MakeWheel();

    /// <summary>The colour of a vector whose full speed is 1. A faster one is darkened, and an unknown one is black.</summary>
    public static Rgb At(double dx, double dy)
    {
        double speed = Math.Sqrt((dx * dx) + (dy * dy));
        if (!double.IsFinite(speed))
        {
            return Rgb.Black;
        }

        double place = ((Math.Atan2(-(dy + 0.0), -dx) / Math.PI) + 1) / 2 * (Wheel.Length - 1);
        Rgb hue = Wheel[(int)place].Toward(Wheel[((int)place + 1) % Wheel.Length], place % 1);
        return speed <= 1 ? Rgb.White.Toward(hue, speed) : hue.Toward(Rgb.Black, 0.25);
    }

    /// <summary>
    /// Draws a flow. By default, full speed is what all but the fastest 0.5% stay under, so stray vectors do not bleach it.
    /// </summary>
    public static Canvas Draw(FlowField flow, double? fullSpeed = null)
    {
        double scale = 1 / Math.Max(1e-3, fullSpeed ?? UsualTopSpeed(flow));
        var canvas = new Canvas(flow.Width, flow.Height, Rgb.Black);
        for (int y = 0; y < flow.Height; y++)
        {
            ReadOnlySpan<float> dx = flow.Dx.Row<float>(y), dy = flow.Dy.Row<float>(y);
            Span<Rgb> row = canvas.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = At(dx[x] * scale, dy[x] * scale);
            }
        }

        return canvas;
    }

    private static double UsualTopSpeed(FlowField flow)
    {
        // Positive floats sort as their bits do, and the runtime has the sorting of integers compiled already.
        List<int> speeds = [0];
        int step = 1 + (int)(Math.Sqrt((double)flow.Width * flow.Height) / 400);
        for (int y = 0; y < flow.Height; y += step)
        {
            for (int x = 0; x < flow.Width; x += step)
            {
                if (float.Hypot(flow.Dx.Row<float>(y)[x], flow.Dy.Row<float>(y)[x]) is var speed && float.IsFinite(speed))
                {
                    speeds.Add(BitConverter.SingleToInt32Bits(speed));
                }
            }
        }

        // The margin keeps the fastest large object from flickering between full and darkened.
        speeds.Sort();
        int usual = speeds[(int)(0.995 * speeds.Count)];
        return 1.1 * BitConverter.Int32BitsToSingle(usual > 0 ? usual : speeds[^1]);
    }

    private static Rgb[] MakeWheel()
    {
        ReadOnlySpan<int> corners = [0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF, 0xFF0000], steps = [15, 6, 4, 11, 13, 6];
        var wheel = new Rgb[55];
        for (int ramp = 0, hue = 0; ramp < steps.Length; ramp++)
        {
            for (double step = 0; step < steps[ramp]; step++)
            {
                wheel[hue++] = Rgb.Hex(corners[ramp]).Toward(Rgb.Hex(corners[ramp + 1]), step / steps[ramp]);
            }
        }

        return wheel;
    }
}
