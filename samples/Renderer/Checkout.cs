using Akin.Imaging;
using Akin.IO;
using static Akin.Samples.Theme;

namespace Akin.Samples;

/// <summary>Three plans whose buttons differ in one digit.</summary>
internal static class Checkout
{
    private const int ButtonWidth = 132, ButtonHeight = 44;

    public static Picture Button()
    {
        var canvas = new Canvas(ButtonWidth, ButtonHeight, Rgb.White);
        Pay(canvas, 0, 0, 18);
        return canvas.Picture;
    }

    public static Picture Draw()
    {
        (string Name, string Note, int Price)[] plans =
            [("Basic", "One station", 13), ("Team", "Five stations", 16), ("Survey", "No limit", 18)];
        var canvas = new Canvas(400, 280, Rgb.Hex(0xF1F5F9));
        for (int i = 0; i < plans.Length; i++)
        {
            int top = 14 + (88 * i);
            Card(canvas, new Box(14, top, 372, 76));
            canvas.Text(plans[i].Name, 34, top + 20, Ink, 14, bold: true);
            canvas.Text(plans[i].Note, 34, top + 46, Muted, 11);
            Pay(canvas, 236, top + 20, plans[i].Price);
        }

        return canvas.Picture;
    }

    private static void Pay(Canvas canvas, int x, int y, int price)
    {
        Rounded(canvas, new Box(x + 4, y + 4, ButtonWidth - 8, ButtonHeight - 8), 8, Accent);
        canvas.Text($"Pay ${price}.00", x + 22, y + 16, Rgb.White, 12, bold: true);
    }
}
