using Akin.IO;

namespace Akin.Cli;

/// <summary>Knows a command's files, and keeps its outputs off its inputs and off each other.</summary>
internal sealed class FileGuard
{
    private readonly List<string> inputs = [];
    private readonly List<(string Flag, string Pattern)> numbered = [];
    private readonly Dictionary<string, (string Flag, string Path)> outputs = new(FilePaths.SameFile);

    public string AddInput(string path)
    {
        inputs.Add(path.Length > 0 ? path : throw new FormatException("a file's name"));
        return path;
    }

    public string AddOutput(string flag, string path, string[] extensions)
    {
        if (path.Length == 0 || (extensions.Length > 0 && !extensions.Contains(FilePaths.Extension(path))))
        {
            throw new FormatException(
                extensions.Length == 0 ? "a file's name" : $"a file that ends in one of {string.Join(" ", extensions)}");
        }

        string real = FilePaths.Resolve(path);
        return outputs.TryAdd(real, (flag, path))
            ? path
            : throw new ArgumentException($"{outputs[real].Flag} and {flag} would both write '{path}'. Give each a name of its own.");
    }

    /// <summary>Notes that an output is written for every frame, so that its name must hold the number.</summary>
    public void Number(string flag, string pattern)
    {
        if (!FramePattern.IsIn(pattern))
        {
            throw new ArgumentException(
                $"For a video, {flag} needs a name with the frame's number in it, such as %03d{Path.GetExtension(pattern)}.");
        }

        // Patterns that differ only in their padding meet at a long number.
        AddOutput(flag, FramePattern.Fill(pattern, long.MaxValue), []);
        numbered.Add((flag, pattern));
    }

    /// <summary>Fails at once where writing would fail after the work.</summary>
    public void Check()
    {
        inputs.ForEach(Protect);
        inputs.ForEach(input => PictureSequence.Find(input).ForEach(frame => Protect(frame.Path)));
        foreach ((_, string path) in outputs.Values)
        {
            AtomicFile.Probe(path);
        }
    }

    public void Protect(string input)
    {
        if (outputs.Count > 0 && outputs.TryGetValue(FilePaths.Resolve(input), out (string Flag, string Path) output))
        {
            throw Replaces(output.Flag, output.Path);
        }

        foreach ((string flag, string pattern) in numbered)
        {
            string real = FilePaths.Resolve(input);
            if ((FramePattern.FrameOf(pattern, real) ?? FramePattern.FrameOf(pattern, input)) is { } frame
                && FilePaths.Comparer.Equals(FilePaths.Resolve(FramePattern.Fill(pattern, frame)), real))
            {
                throw Replaces(flag, pattern);
            }
        }

        ArgumentException Replaces(string flag, string path) =>
            new($"{flag} '{path}' would replace the input '{input}'. Choose another name.");
    }
}
