using System.Globalization;
using Akin.Imaging;
using Point = (double X, double Y);

namespace Akin.IO;

/// <summary>A sans-serif font of pen strokes, for ASCII and the degree sign. Other characters show as a box.</summary>
internal static class StrokeFont
{
    private const double CapHeight = 10, Spacing = 2.4, SpaceWidth = 2;
    private const int CurveSteps = 6;
    private const string Missing = "02525a0a02";

    // A glyph is its character, then strokes with spaces between them. A point is two hex digits, x and y: capitals run from y = 0
    // to a, small letters from 3, and tails down to d. A ~ marks the control point of a quadratic curve; between two of them lies
    // a point of the curve, as in TrueType.
    private static readonly string[] Glyphs =
    [
        "!0007 0a0a", "\"0003 2023", "#301a 604a 0373 0767", "$62~5131~01~0535~65~6939~1908 303b",
        "%10~30~3414~04~0010 801a 86~96~9a8a~6a~6686", "&7a23~1030~50~5325~06~0a3a~6a76", "'0003", "(20~02~0a2c", ")00~22~2a0c",
        "*2025 0144 4104", "+3339 0666", ",190c", "-0636", ".0a0a", "/400b", "030~60~6a3a~0a~0030", "102303a", "202~1030~60~64370a6a",
        "301~1030~60~6525~65~6a3a~1a09", "45a500777", "560100514~2434~64~6a3a~1a09", "650~0006~0a3a~6a~6434~1406", "700602a",
        "830~60~6535~05~0a3a~6a~6535~05~0030", "91a~6a64~6030~00~0636~5664", ":0404 0a0a", ";1414 190c", "<630669", "=0464 0868",
        ">036609", "?01~1030~50~53~2427 2a2a", "@6447~37~3464 6368~98~9050~00~0b5b7b", "A0a408a 2666", "B0a0030~60~653505 35~75~7a3a0a",
        "C71~6040~00~0a4a~6a79", "D000a3a~7a~703000", "E60000a6a 0555", "F60000a 0555", "G71~6040~00~0a4a~7a787545", "H000a 707a 0575",
        "I000a", "J4047~4a2a~1a09", "K000a 6006 246a", "L000a5a", "M0a0048808a", "N0a007a70", "O40~80~8a4a~0a~0040",
        "P0a0030~60~663606", "Q40~80~8a4a~0a~0040 578b", "R0a0030~60~653505 356a", "S61~5030~00~0435~66~6a3a~1a09", "T0080 404a",
        "U0006~0a~7a7670", "V004a80", "W002a518aa0", "X007a 700a", "Y004680 464a", "Z00700a7a", "[20000c2c", "\\004b", "]00202c0c",
        "^042044", "_0c6c", "`0022", "a13~53555a 5636~06~0a2a~4a58", "b000a 05~1333~63~6a3a~1a08", "c54~4333~03~0a3a~4a59",
        "d606a 65~5333~03~0a3a~5a68", "e0666~6333~03~0a3a~5a69", "f40~10121a 0343", "g636a~6d3d1d 65~5333~03~0a3a~5a68",
        "h000a 05~1333~53555a", "i030a 0000", "j131b~1d0d 1010", "k000a 5307 265a", "l0009~0a1a", "m030a 05~1323~43454a 45~5363~83858a",
        "n030a 05~1333~53555a", "o33~63~6a3a~0a~0333", "p030d 05~1333~63~6a3a~1a08", "q636d 65~5333~03~0a3a~5a68", "r030a 06~0333",
        "s54~4323~03~06~57~5a2a~1a09", "t1118~1a4a 0343", "u0308~0a2a~4a58 535a", "v033a63", "w032a446a83", "x035a 530a",
        "y033a 633a~2d0d", "z03530a5a", "{30~10~1606~16~1c3c", "|000c", "}00~20~2636~26~2c0c", "~06~14~5765", "°20~40~4424~04~0020",
    ];

    /// <summary>The width of a text in pixels, for capitals of the given height.</summary>
    public static int Measure(string text, int size) => text.Sum(character => Advance(Strokes(character), size));

    /// <summary>Paints (x, y, share), counted from the top left corner of the first capital.</summary>
    public static void Draw(string text, int size, bool bold, Action<int, int, double> paint)
    {
        double pen = Math.Max(1.15, size / 9.0) * (bold ? 1.45 : 1), scale = (size - 1) / CapHeight;
        int left = 0, margin = (int)pen + 1;
        foreach (char character in text)
        {
            // Strokes overlap, so each pixel takes the greatest share and is painted once.
            string strokes = Strokes(character);
            var area = new Box(-margin, -margin, Advance(strokes, size) + (2 * margin), (3 * size / 2) + (2 * margin));
            var shares = new double[area.Height, area.Width];
            foreach (string stroke in strokes.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                List<Point> path = Flatten(stroke, scale);
                double width = path is [var start, var end] && start == end ? 1.4 * pen : pen;
                for (int i = 1; i < path.Count; i++)
                {
                    Coverage.OfLine(path[i - 1], path[i], width, area, (x, y, share) =>
                        shares[y + margin, x + margin] = Math.Max(share, shares[y + margin, x + margin]));
                }
            }

            for (int y = area.Y; y < area.Bottom; y++)
            {
                for (int x = area.X; x < area.Right; x++)
                {
                    paint(left + x, y, shares[y + margin, x + margin]);
                }
            }

            left += Advance(strokes, size);
        }
    }

    private static string Strokes(char character) =>
        character == ' ' ? "" : Array.Find(Glyphs, glyph => glyph[0] == character)?[1..] ?? Missing;

    private static int Advance(string strokes, int size)
    {
        double scale = (size - 1) / CapHeight, width = strokes.Length == 0 ? SpaceWidth * scale : 0;
        foreach (string stroke in strokes.Split(' '))
        {
            Flatten(stroke, scale).ForEach(point => width = Math.Max(width, point.X));
        }

        return (int)Math.Round(width + (Spacing * scale));
    }

    /// <summary>A stroke as short straight pieces. Its points move to pixel centres, which keeps stems sharp at small sizes.</summary>
    private static List<Point> Flatten(string stroke, double scale)
    {
        var path = new List<Point>();
        Point? control = null;
        for (int i = 0; i < stroke.Length; i += 2)
        {
            bool isControl = stroke[i] == '~';
            i += isControl ? 1 : 0;
            int digits = int.Parse(stroke.AsSpan(i, 2), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            Point point = (Math.Round(digits / 16 * scale) + 0.5, Math.Round(digits % 16 * scale) + 0.5);
            if (control is { } pull)
            {
                Point start = path[^1], end = isControl ? Between(pull, point, 0.5) : point;
                for (double step = 1; step <= CurveSteps; step++)
                {
                    path.Add(Between(Between(start, pull, step / CurveSteps), Between(pull, end, step / CurveSteps), step / CurveSteps));
                }
            }
            else if (!isControl)
            {
                path.Add(point);
            }

            control = isControl ? point : null;
        }

        return path;
    }

    private static Point Between(Point a, Point b, double share) => (double.Lerp(a.X, b.X, share), double.Lerp(a.Y, b.Y, share));
}
