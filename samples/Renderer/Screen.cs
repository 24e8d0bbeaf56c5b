using Akin.Imaging;
using Akin.IO;
using static Akin.Samples.Theme;

namespace Akin.Samples;

/// <summary>A window with a list of reports. Its download button stands plain, greyed out, half covered and enlarged.</summary>
internal static class Screen
{
    private const int IconSize = 32, RowHeight = 58;

    public static Picture Icon()
    {
        var canvas = new Canvas(IconSize, IconSize, Rgb.White);
        Download(canvas, 0, 0, 1, Accent);
        return canvas.Picture;
    }

    /// <summary>The changed screen has another digit, another status colour and a taller bar.</summary>
    public static Picture Draw(bool changed)
    {
        var canvas = new Canvas(960, 560, Rgb.Hex(0xF1F5F9));
        Sidebar(canvas);
        canvas.Text("Reports", 196, 30, Ink, 21, bold: true);
        canvas.Text("Six surveys from this season", 196, 64, Muted, 11);
        Card(canvas, new Box(712, 28, 224, 36));
        canvas.Line((731, 45), (731, 45), Muted, 12);
        canvas.Line((731, 45), (731, 45), Rgb.White, 9);
        canvas.Line((735, 49), (739, 53), Muted, 1.6);
        canvas.Text("Search", 750, 41, Muted, 11);
        Table(canvas, changed);
        Summary(canvas, changed);

        Rounded(canvas, new Box(650, 387, 122, 44), 7, Ink);
        canvas.Text("Download", 662, 395, Rgb.White, 11, bold: true);
        canvas.Text("as a CSV file", 662, 413, Rgb.Hex(0xCBD5E1));
        canvas.Text("Last synchronised at 09:41", 196, 526, Muted);
        return canvas.Picture;
    }

    private static void Sidebar(Canvas canvas)
    {
        canvas.Fill(new Box(0, 0, 172, canvas.Height), Rgb.Hex(0x0F172A));
        canvas.FillPolygon([(22, 52), (34, 28), (46, 52)], Rgb.Hex(0x38BDF8));
        canvas.FillPolygon([(36, 52), (45, 36), (54, 52)], Rgb.Hex(0x34D399));
        canvas.Text("Fieldbook", 64, 35, Rgb.White, 14, bold: true);
        string[] pages = ["Overview", "Reports", "Stations", "Maps", "Settings"];
        Rounded(canvas, new Box(12, 134, 148, 36), 8, Rgb.Hex(0x26344F));
        for (int i = 0; i < pages.Length; i++)
        {
            int y = 110 + (42 * i);
            canvas.Line((31, y), (31, y), Rgb.Hex(i == 1 ? 0x38BDF8 : 0x475569), 9);
            canvas.Text(pages[i], 48, y - 6, i == 1 ? Rgb.White : Rgb.Hex(0x94A3B8), 11);
        }
    }

    private static void Table(Canvas canvas, bool changed)
    {
        (string Name, string Note, string Size)[] rows =
        [
            ("River levels", "12 stations", "4.2 MB"), ("Bird census", "318 sightings", changed ? "1.3 MB" : "1.8 MB"),
            ("Soil moisture", "Still uploading", "9.6 MB"), ("Night sky", "41 clear nights", "27 MB"),
            ("Tree rings", "86 cores", "3.1 MB"), ("Rainfall", "Hourly, since March", "740 KB"),
        ];
        Card(canvas, new Box(196, 100, 496, 52 + (rows.Length * RowHeight)));
        canvas.Text("NAME", 216, 120, Muted);
        canvas.Text("STATUS", 420, 120, Muted);
        canvas.Text("SIZE", 536, 120, Muted);
        for (int i = 0; i < rows.Length; i++)
        {
            int top = 148 + (i * RowHeight);
            bool waiting = i == 2;
            canvas.Fill(new Box(197, top, 494, 1), Rule);
            Rounded(canvas, new Box(216, top + 13, 32, 32), 16, Rgb.OfSeries(i).Toward(Rgb.White, 0.78));
            canvas.Text(rows[i].Name[..1], 228, top + 23, Rgb.OfSeries(i).Toward(Ink, 0.55), 12, bold: true);
            canvas.Text(rows[i].Name, 260, top + 15, Ink, 11, bold: true);
            canvas.Text(rows[i].Note, 260, top + 34, Muted);

            Rgb status = Rgb.Hex(waiting ? 0xD97706 : changed && i == 5 ? 0xDC2626 : 0x059669);
            Rounded(canvas, new Box(418, top + 18, 70, 22), 11, status.Toward(Rgb.White, 0.85));
            canvas.Text(waiting ? "Waiting" : "Ready", waiting ? 428 : 433, top + 24, status.Toward(Ink, 0.2));
            canvas.Text(rows[i].Size, 536, top + 24, Ink, 11);
            Download(canvas, 634, top + 13, 1, waiting ? Rgb.Hex(0xC3CAD5) : Accent);
        }
    }

    private static void Summary(Canvas canvas, bool changed)
    {
        Card(canvas, new Box(712, 100, 224, 272));
        canvas.Text("Readings a day", 730, 120, Ink, 11, bold: true);
        int[] heights = [82, 126, 102, 168, changed ? 156 : 140, 58, 92];
        for (int i = 0; i < heights.Length; i++)
        {
            Rounded(canvas, new Box(732 + (27 * i), 334 - heights[i], 19, heights[i]), 4, Rgb.Hex(i == 3 ? 0x0D9488 : 0x7DDDD0));
            canvas.Text("MTWTFSS"[i..(i + 1)], 737 + (27 * i), 345, Muted);
        }

        Card(canvas, new Box(712, 440, 224, 60));
        Download(canvas, 720, 446, 1.5, Accent);
        canvas.Text("Download all", 782, 455, Ink, 11, bold: true);
        canvas.Text("46 MB in one file", 782, 475, Muted);
    }

    private static void Download(Canvas canvas, int x, int y, double scale, Rgb color)
    {
        Rounded(canvas, new Box(x, y, (int)(IconSize * scale), (int)(IconSize * scale)), 8 * scale, color);
        (double X, double Y)[][] strokes =
            [[(16, 8), (16, 19)], [(11, 14.5), (16, 19.5), (21, 14.5)], [(9, 21), (9, 24), (23, 24), (23, 21)]];
        foreach ((double X, double Y)[] stroke in strokes)
        {
            (double, double)[] points = [.. stroke.Select(point => (x + (point.X * scale), y + (point.Y * scale)))];
            for (int i = 1; i < points.Length; i++)
            {
                canvas.Line(points[i - 1], points[i], Rgb.White, 2 * scale);
            }
        }
    }
}
