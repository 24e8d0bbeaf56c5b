using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Cli;

/// <summary>The pairs that <c>stereo</c> is given: as two pictures, as one, or in one video or two.</summary>
internal sealed class StereoInputs
{
    private const string Mend = "Give the RIGHT view too, or say with --layout how one frame holds both.";

    private readonly Flag<string> left;
    private readonly Flag<string?> right;
    private readonly Flag<StereoLayout?> layout;

    public StereoInputs(JobCommand command)
    {
        left = command.Input("LEFT", "The left picture or video. Alone: an MPO file, or frames with both views in a --layout.");
        right = command.OptionalInput("RIGHT", "The right picture or video.");
        layout = command.Choice<StereoLayout>("--layout", "How one picture or video holds both views. The left one comes first.");
        command.Then(() =>
        {
            if (layout.IsGiven && right.IsGiven)
            {
                throw new ArgumentException("--layout is for one file that holds both views. Leave out that or the second file.");
            }

            if ((left.Value, right.Value) is ("-", "-"))
            {
                throw new ArgumentException("Standard input holds one video. Give - once, with --layout or beside a file.");
            }
        });
    }

    public bool AreVideos => IsVideo(left.Value) && (right.Value is not { } second || IsVideo(second));

    public (Picture Left, Picture Right) ReadPair(Invocation run)
    {
        if (right.Value is { } second)
        {
            Picture[] pair = run.ReadPictures(left.Value, second);
            return (pair[0], pair[1]);
        }

        if (layout.Value is { } halves)
        {
            return StereoFrame.Split(run.ReadPictures(left.Value)[0], halves);
        }

        try
        {
            return StereoFile.ReadPair(left.Value);
        }
        catch (InvalidDataException error) when (error.InnerException is null)
        {
            throw new InvalidDataException($"{error.Message} {Mend}", error);
        }
    }

    /// <summary>Each pair, with the share of the video that is done.</summary>
    public IEnumerable<(Picture Left, Picture Right, double Done)> ReadVideo(Invocation run)
    {
        if (!right.IsGiven && !layout.IsGiven)
        {
            throw new ArgumentException($"'{left.Value}' is one video. {Mend}");
        }

        using VideoReader first = run.OpenVideo(left.Value);
        using VideoReader? second = right.Value is { } path ? run.OpenVideo(path) : null;
        while (first.Read() is { } frame)
        {
            (Picture a, Picture b) =
                second is null ? StereoFrame.Split(frame, layout.Value!.Value) : (frame, second.Read() ?? throw Uneven());
            yield return (a, b, Math.Min(1, first.Position / Math.Max(1, first.Length ?? double.MaxValue)));
        }

        if (second?.Skip() == true)
        {
            throw Uneven();
        }

        if (first.Position == 0)
        {
            throw new ArgumentException($"There are no frames in '{left.Value}'.");
        }

        ArgumentException Uneven()
        {
            while (first.Skip() | second!.Skip())
            {
            }

            return new ArgumentException(
                $"The videos differ in length: '{left.Value}' has {first.Position} frames, and '{right.Value}' has {second.Position}. "
                + "They may be out of step. Cut them to the same moments.");
        }
    }

    /// <summary>What is neither named nor signed as a picture. A pipe cannot be looked into, so its name decides.</summary>
    private static bool IsVideo(string path)
    {
        if (!File.Exists(path))
        {
            return path == "-" || FramePattern.IsIn(path)
                || FilePaths.Extension(path) is ".y4m" or ".mp4" or ".mkv" or ".avi" or ".mov" or ".webm";
        }

        return FilePaths.Extension(path) == ".y4m" || (!PictureFile.ReadableExtensions.Contains(FilePaths.Extension(path))
            && new FileInfo(FilePaths.Resolve(path)) is { Exists: true, Length: > 0 }
            && InputFile.Read(path, stream => Signatures.Detect(stream.Peek(Signatures.Length))) is null);
    }
}
