using Akin.Imaging;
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

    public static Canvas Draw(FlowField flow, double fullSpeed)
    {
        double scale = 1 / fullSpeed;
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

    /// <summary>The wheel on a white card in the top right corner, over the speed at its rim. A tiny picture has no room for it.</summary>
    public static void AddKey(Canvas canvas, double fullSpeed)
    {
        int size = 5 * canvas.LineWidth, radius = 3 * size, margin = size / 2;
        string text = FormattableString.Invariant($"{Math.Round(fullSpeed, fullSpeed < 10 ? 2 : 1)} px");
        int textWidth = StrokeFont.Measure(text, size), width = Math.Max(2 * radius, textWidth) + (2 * margin);
        var card = new Box(canvas.Width - width - margin, margin, width, (2 * radius) + size + (3 * margin));
        if (card.X < margin || card.Bottom + margin > canvas.Height)
        {
            return;
        }

        canvas.Fill(card, Rgb.White);
        canvas.Outline(card, Rgb.Black, 1);
        for (int y = -radius; y <= radius; y++)
        {
            for (int x = -radius; x <= radius; x++)
            {
                double length = double.Hypot(x, y), scale = 1 / Math.Max(radius, length + 1e-9);
                canvas.Blend(
                    card.X + (width / 2) + x, card.Y + margin + radius + y, At(x * scale, y * scale), Math.Clamp(radius - length, 0, 1));
            }
        }

        canvas.Text(text, card.X + ((width - textWidth) / 2), card.Bottom - margin - size, Rgb.Black, size);
    }

    /// <summary>What all but the fastest 0.5% stay under, lest strays bleach a drawing; at least 1, so noise stays pale.</summary>
    public static double UsualTopSpeed(FlowField flow)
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
        return Math.Max(1, 1.1 * BitConverter.Int32BitsToSingle(usual));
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
