using System.Diagnostics;
using Akin.Comparing;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Benchmarks.Comparing;

/// <summary>Two pictures, their kind, and whether a test should fail them.</summary>
internal sealed record LabelledPair(string Kind, bool IsEdit, Picture Expected, Picture Actual);

/// <summary>Counts false alarms and misses, beside pixelmatch and odiff if `npm install pixelmatch pngjs odiff-bin` has run.</summary>
internal static class VerdictTable
{
    public const string Source = "bench/Akin.Benchmarks/Comparing";

    private static readonly (string Name, CompareOptions Options)[] Settings =
        [("Akin", new() { Rectangles = 1 }), ("--any-renderer", new() { Rectangles = 1, AnyRenderer = true })];

    /// <param name="pairs">The pairs, in the order of the rows.</param>
    /// <param name="folder">Holds the npm packages, and takes the files for them.</param>
    public static void Print(List<LabelledPair> pairs, string folder)
    {
        bool[] Fails(CompareOptions options) =>
            [.. pairs.Select(pair => PictureComparer.Compare(pair.Expected, pair.Actual, options).Verdict != Verdict.Same)];
        (string Name, bool[] Fails)[] tools = [.. Settings.Select(each => (each.Name, Fails(each.Options))), .. Peers(pairs, folder)];
        foreach (bool edits in new[] { false, true })
        {
            string names = string.Join(" | ", tools.Select(tool => tool.Name));
            Console.WriteLine($"\n| {(edits ? "misses" : "false alarms")} | pairs | {names} |");
            Console.WriteLine("|---|---|" + string.Concat(tools.Select(_ => "---|")));
            int[] all = [.. Enumerable.Range(0, pairs.Count).Where(i => pairs[i].IsEdit == edits)];
            foreach (IGrouping<string, int> kind in all.GroupBy(i => pairs[i].Kind).Concat(all.GroupBy(_ => "all")))
            {
                IEnumerable<int> wrong = tools.Select(tool => kind.Count(i => tool.Fails[i] != edits));
                Console.WriteLine($"| {kind.Key} | {kind.Count()} | {string.Join(" | ", wrong)} |");
            }
        }
    }

    public static string Output(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{start.FileName} failed: {errors.Result}");
    }

    private static (string, bool[])[] Peers(List<LabelledPair> pairs, string folder)
    {
        if (!Directory.Exists(Path.Join(folder, "node_modules")))
        {
            return [];
        }

        string files = Directory.CreateDirectory(Path.Join(folder, "pairs")).FullName;
        foreach ((int i, LabelledPair pair) in pairs.Index())
        {
            using FileStream first = File.Create(Path.Join(files, $"{i}-a.png")), second = File.Create(Path.Join(files, $"{i}-b.png"));
            PictureFile.Encode(first, pair.Expected, ".png");
            PictureFile.Encode(second, pair.Actual, ".png");
        }

        string[] lines = Output(new ProcessStartInfo("node", [$"{Source}/peers.mjs", folder, files, $"{pairs.Count}"]))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool[] Column(int place) => Array.ConvertAll(lines, line => line[place] == '1');
        return [("pixelmatch", Column(0)), ("odiff", Column(2))];
    }
}
