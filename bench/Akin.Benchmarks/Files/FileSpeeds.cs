using Akin.Imaging;
using Akin.IO;
using OpenCvSharp;

namespace Akin.Benchmarks;

/// <summary>Reading and writing a colour 1080p picture in memory, beside OpenCV. Both read the file that OpenCV wrote.</summary>
internal sealed class FileSpeeds : IExperiment
{
    public string Name => "files";

    public void Run(string[] arguments)
    {
        using Mat sample = Cv2.ImRead("samples/left.png"), tiled = Cv2.Repeat(sample, 3, 4), mat = new(tiled, new Rect(0, 0, 1920, 1080));
        Console.WriteLine("| format | read, ms | OpenCV | write, ms | OpenCV |\n| --- | --- | --- | --- | --- |");
        foreach (string extension in new[] { ".png", ".jpg", ".bmp", ".ppm" })
        {
            byte[] file = mat.ImEncode(extension);
            Picture picture = PictureFile.Read(file);
            double[] times =
            [
                Experiments.Milliseconds(() => PictureFile.Read(file)),
                Experiments.Milliseconds(() => Cv2.ImDecode(file, ImreadModes.Color).Dispose()),
                Experiments.Milliseconds(() => PictureFile.Write(new MemoryStream(), picture, extension), 3),
                Experiments.Milliseconds(() => mat.ImEncode(extension), 3),
            ];
            Console.WriteLine($"| {extension} | {string.Join(" | ", times.Select(time => $"{time:0.0}"))} |");
        }
    }
}
