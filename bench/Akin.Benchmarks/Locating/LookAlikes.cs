using Akin.Benchmarks.Comparing;
using Akin.Imaging;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>
/// What confirming refuses and keeps among lines of text from Chromium, and what it costs when every candidate is a look-alike.
/// The arguments are those of <see cref="ScreenshotCorpus"/>.
/// </summary>
internal sealed class LookAlikes : IExperiment
{
    private static readonly (Box Line, string Twin)[] Lines =
        [(new(6, 5, 216, 23), "one letter"), (new(6, 29, 158, 24), "one look-alike digit")];

    public string Name => "look-alikes";

    public void Run(string[] arguments)
    {
        string folder = Directory.CreateDirectory(arguments.FirstOrDefault() ?? "artifacts/corpus").FullName;
        Shot Take(double scale, string subpixels = "none") =>
            Shot.Take(folder, arguments.ElementAtOrDefault(1) ?? "first", scale, subpixels, "hintslight");
        Shot plain = Take(1), lcd = Take(1, "rgb"), large = Take(1.5), twice = Take(2);
        Console.WriteLine("| scene | searches | found | with --confirm off | by OpenCV at 0.9 |\n| --- | ---: | ---: | ---: | ---: |");
        foreach (bool isTwin in (bool[])[true, false])
        {
            string kind = isTwin ? "look-alike" : "the same";
            Count(kind, plain, plain, isTwin, shift: isTwin ? 0 : 2);
            Count(kind + ", LCD smoothing", plain, lcd, isTwin);
            Count(kind + ", JPEG 75", plain, plain, isTwin, quality: 75);
            Count(kind + ", at 150%", plain, large, isTwin);
            Count(kind + ", at 200%", plain, twice, isTwin);
            Count(kind + ", at 50%", twice, plain, isTwin);
        }

        TimeAThousand();
    }

    private static void Count(string name, Shot source, Shot other, bool isTwin, int shift = 0, int? quality = null)
    {
        bool isScaled = source.Scale != other.Scale;
        var options = new LocateOptions { Scale = isScaled ? (0.5, 2) : null };
        (int searches, int found, int unconfirmed, int byPeer) = (0, 0, 0, 0);
        for (int i = 0, by = (int)source.Scale; i < Shot.Looks * Lines.Length; i++)
        {
            (int look, (Box line, string twin)) = (i / Lines.Length, Lines[i % Lines.Length]);
            using Mat template = Coded(source.Card(look, 0).Crop(new Box(by * line.X, by * line.Y, by * line.Width, by * line.Height)));
            using Mat scene = Coded(other.Card(look, isTwin ? Array.IndexOf(Shot.Variants, twin) : shift), quality);
            int Finds(LocateOptions with) => Locator.Locate(scene.AsPicture(), template.AsPicture(), with).Matches.Count;
            (searches, found) = (searches + 1, found + Finds(options));
            unconfirmed += Finds(options with { Confirm = ConfirmMode.Off });
            byPeer += !isScaled && Correlation(scene, template) >= 0.9 ? 1 : 0;
        }

        Console.WriteLine($"| {name} | {searches} | {found} | {unconfirmed} | {(isScaled ? "" : byPeer)} |");
    }

    private static Mat Coded(Picture picture, int? quality = null)
    {
        using var file = new MemoryStream();
        IO.PictureFile.Write(file, picture, ".png");
        using Mat exact = Cv2.ImDecode(file.ToArray(), ImreadModes.Color);
        return quality is null ? exact.Clone()
            : Cv2.ImDecode(exact.ImEncode(".jpg", [(int)ImwriteFlags.JpegQuality, quality.Value]), ImreadModes.Color);
    }

    private static double Correlation(Mat scene, Mat template)
    {
        using Mat scores = scene.MatchTemplate(template, TemplateMatchModes.CCoeffNormed);
        scores.MinMaxLoc(out double _, out double best);
        return best;
    }

    private static void TimeAThousand()
    {
        static Mat Button(string text)
        {
            var button = new Mat(27, 76, MatType.CV_8UC3, Scalar.White);
            button.Rectangle(new Rect(2, 2, 72, 23), new Scalar(235, 99, 37), -1);
            button.PutText(text, new Point(6, 18), HersheyFonts.HersheySimplex, 0.4, Scalar.White, 1, LineTypes.AntiAlias);
            return button;
        }

        using Mat twins = Cv2.Repeat(Button("Pay 16.00"), 40, 25), sought = Button("Pay 18.00");
        (Picture scene, Picture template) = (twins.AsPicture(), sought.AsPicture());
        int accepted = Locator.Locate(scene, template, new() { All = true }).Matches.Count;
        double confirmed = Experiments.Milliseconds(() => Locator.Locate(scene, template, new() { All = true }), 15);
        double plain = Experiments.Milliseconds(() => Locator.Locate(scene, template, new() { All = true, Confirm = ConfirmMode.Off }), 15);
        double map = Experiments.Milliseconds(() => Locator.CostMap(scene, template), 15);
        Console.WriteLine($"\n1,000 look-alikes: {accepted} accepted in {confirmed:0.0} ms; plain {plain:0.0} ms; the map {map:0.0} ms");
    }
}
