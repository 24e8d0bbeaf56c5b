using System.CommandLine;
using System.Text.Json;
using Akin.Compute;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;

namespace Akin.Cli;

internal static class NearestCommand
{
    public static Command Create()
    {
        var command = new JobCommand(
            "nearest",
            "Finds the pictures of a folder that are most like each QUERY.",
            "akin nearest query.png --in faces --top 3",
            "akin nearest scans/*.png --in glyphs --cost tukey --sigma 70 --json");
        var queries = command.Inputs("QUERY", "Pictures of the gallery's size. Their transparent pixels do not count.");
        var folder = command.Require(
            command.InputFlag("--in", "The gallery: a folder of pictures of one size, with its subfolders.", "FOLDER"));
        var cost = command.CostFlags(dense: false);
        var top = command.Integer("--top", "K", "Lists the K nearest pictures of each query. Default: 1.", min: 1);
        var gray = command.Switch("--gray", "Matches luma, and ignores colour.");
        var search = command.Choice<SearchMethod>("--search", "How pictures are ruled out. All give the same answer. Default: auto.");
        var pyramid = command.PyramidFlags();
        return command.Runs(run =>
        {
            var options = new NearestOptions
            {
                Cost = cost.Value,
                Top = top.Value ?? 1,
                Gray = gray.Value,
                Search = search.Value ?? SearchMethod.Auto,
                Pyramid = pyramid.Value,
            };
            options.Validate();
            StoredFrame[] asked = PictureSet.ReadFirstFrames(queries.Value, Terminal.Warn, run.Work);
            List<(string Path, StoredFrame Frame)> found = ReadGallery(run, folder.Value!, asked[0].Picture.Bounds);
            Picture[] all = CommonColorSpace.Of([.. asked, .. found.Select(entry => entry.Frame)], Terminal.Warn, Terminal.Warn, run.Work);
            Picture[] pictures = all[..asked.Length];
            List<(string Path, Picture Picture)> gallery = [.. found.Select(entry => entry.Path).Zip(all[asked.Length..])];
            WarnOfFormats(gallery, pictures, queries.Value, options.Gray);
            var results = run.Compute(options, (o, token) => Search(gallery, pictures, queries.Value, o, token));
            run.Report(
                json => WriteJson(json, queries.Value, results, gallery),
                text =>
                {
                    foreach ((string query, IReadOnlyList<Neighbor> neighbors) in queries.Value.Zip(results))
                    {
                        text.WriteLine($"{query}:");
                        foreach (Neighbor neighbor in neighbors)
                        {
                            text.WriteLine($"  {gallery[neighbor.Index].Path}: cost {neighbor.Cost:0.####}, score {neighbor.Score:0.000}");
                        }
                    }

                    string noun = gallery.Count == 1 ? "picture" : "pictures";
                    text.WriteLine($"Searched {gallery.Count} {noun} in {run.Milliseconds:0.#} ms.");
                });
            return ExitCode.Yes;
        });
    }

    /// <summary>The gallery's size is the commonest in the folder; of several, the query's.</summary>
    private static List<(string Path, StoredFrame Frame)> ReadGallery(Invocation run, string folder, Box preferred)
    {
        if (!Directory.Exists(folder))
        {
            string cause = File.Exists(folder) ? "is a file" : "does not exist";
            throw new ArgumentException($"--in '{folder}' {cause}. Name a folder of pictures.");
        }

        List<string> warnings = [];
        var all = run.Track(() => PictureFolder.Read(
            folder, warnings.Add, Work.Of(new NearestOptions { Threads = run.Threads, Progress = run.Progress }, run.Cancellation)));
        warnings.ForEach(Terminal.Warn);
        if (all.Count == 0)
        {
            throw new ArgumentException(
                $"--in '{folder}' holds no picture that can be read, so the gallery is empty. Check the folder's name.");
        }

        Box size = all.CountBy(entry => entry.Frame.Picture.Bounds).MaxBy(group => (group.Value, group.Key == preferred)).Key;
        foreach ((string path, StoredFrame odd) in all.Where(entry => entry.Frame.Picture.Bounds != size))
        {
            Terminal.Warn(
                $"'{path}' is {odd.Picture.SizeText}, but the gallery's pictures are {size.Width} x {size.Height}. It is left out.");
        }

        return all.FindAll(entry => entry.Frame.Picture.Bounds == size);
    }

    private static void WarnOfFormats(List<(string Path, Picture Picture)> gallery, Picture[] queries, string[] files, bool gray)
    {
        if (!gray && Array.Exists(queries, query => query.IsColor) && gallery.Exists(entry => entry.Picture.IsColor)
            && gallery.Find(entry => !entry.Picture.IsColor).Path is { } grey)
        {
            Terminal.Warn($"'{grey}' is grey, so the whole gallery is matched as luma. Save it in colour to match colours.");
        }

        string[] paths = [.. gallery.Select(entry => entry.Path), .. files];
        Picture[] all = [.. gallery.Select(entry => entry.Picture), .. queries];
        SampleType deepest = all.Max(picture => picture.SampleType);
        if (Array.Exists(all, picture => picture.SampleType != deepest))
        {
            string depth = deepest == SampleType.UInt16 ? "16-bit" : "float";
            Terminal.Warn($"'{paths[Array.FindIndex(all, picture => picture.SampleType == deepest)]}' has {depth} samples and others " +
                $"have fewer bits. They meet where white is {deepest.FullScale()}, and --sigma and costs are in those units.");
        }

        if ((FloatScale.Doubt(files, queries) ?? FloatScale.Doubt(paths, all)) is { } doubt)
        {
            Terminal.Warn(doubt);
        }
    }

    /// <summary>The library speaks of "the query" and of pictures by number. This names the file.</summary>
    private static IReadOnlyList<IReadOnlyList<Neighbor>> Search(
        List<(string Path, Picture Picture)> gallery, Picture[] queries, string[] files, NearestOptions options, CancellationToken token)
    {
        try
        {
            return new Gallery(gallery.Select(entry => entry.Picture)).NearestEach(queries, options, token);
        }
        catch (ArgumentException fault) when (fault.Data[Gallery.PictureIndexKey] is int index)
        {
            throw new ArgumentException($"{gallery[index].Path}: {fault.Message}", fault);
        }
        catch (ArgumentException fault) when (fault.Data[Locator.TemplateIndexKey] is int index)
        {
            throw new ArgumentException($"{files[index]}: {fault.Message}", fault);
        }
    }

    private static void WriteJson(
        Utf8JsonWriter json,
        string[] queries,
        IReadOnlyList<IReadOnlyList<Neighbor>> results,
        List<(string Path, Picture Picture)> gallery) =>
        json.Objects("results", queries.Zip(results), result =>
        {
            json.WriteString("query", result.First);
            json.Objects("neighbors", result.Second, neighbor =>
            {
                json.WriteString("file", gallery[neighbor.Index].Path);
                json.Number("cost", neighbor.Cost);
                json.Number("score", neighbor.Score);
            });
        });
}
