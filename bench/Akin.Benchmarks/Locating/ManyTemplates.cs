using Akin.Imaging;
using Akin.Locating;
using OpenCvSharp;

namespace Akin.Benchmarks.Locating;

/// <summary>Twenty crops of a screenshot, 32 to 70 pixels wide, in one call and in twenty.</summary>
internal sealed class ManyTemplates : IExperiment
{
    public string Name => "many-templates";

    public void Run(string[] arguments)
    {
        using Mat screen = Peer.Read("locate/airtest/template_screen.png"),
            larger = screen.Resize(default, 1.25, 1.25, InterpolationFlags.Cubic);
        Picture scene = screen.AsPicture();
        Console.WriteLine("| search | 20 calls, ms | one call, ms | share |");
        Console.WriteLine("| --- | ---: | ---: | ---: |");
        Row("plain", screen, 1, new LocateOptions());
        Row("all", screen, 1, new LocateOptions { All = true });
        Row("scale 0.5:2", larger, 2, new LocateOptions { Scale = (0.5, 2) });

        void Row(string name, Mat source, int size, LocateOptions options)
        {
            var random = new Random(1);
            Picture[] templates = [.. Enumerable.Range(0, 20).Select(i => source.AsPicture().Crop(
                new Box(random.Next(source.Width - 140), random.Next(source.Height - 140), size * (32 + (2 * i)), size * 48)))];
            double apart = Experiments.Milliseconds(() => Array.ForEach(templates, template => Locator.Locate(scene, template, options)));
            double together = Experiments.Milliseconds(() => Locator.LocateEach(scene, templates, options));
            Console.WriteLine($"| {name} | {apart:0.0} | {together:0.0} | {together / apart:0.00} |");
        }
    }
}
