using Akin.IO;

namespace Akin.Benchmarks.Comparing;

/// <summary>
/// False alarms and misses on other projects' baselines: Linux against macOS, Skia against Direct2D, and Playwright's fixtures.
/// The argument is the working folder of <see cref="VerdictTable"/>.
/// </summary>
internal sealed class OtherRenderers : IExperiment
{
    public string Name => "compare-renderers";

    public void Run(string[] arguments) => VerdictTable.Print(
        [..
            from line in File.ReadLines(Peer.DataPath("renderers/labels.csv")).Skip(1)
            let cells = line.Split(',')
            select new LabelledPair(
                cells[0].Split('/')[0],
                cells[2] == "different",
                PictureFile.Read(Peer.DataPath("renderers/" + cells[0])),
                PictureFile.Read(Peer.DataPath("renderers/" + cells[1])))],
        arguments.FirstOrDefault() ?? "artifacts/corpus");
}
