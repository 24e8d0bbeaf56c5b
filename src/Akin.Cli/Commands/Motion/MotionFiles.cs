using System.Runtime.InteropServices;
using Akin.Imaging;
using Akin.IO;
using Akin.Motion;

namespace Akin.Cli;

/// <summary>The files of <c>akin motion</c>. They grow pair by pair, and none takes its name before the whole run has succeeded.</summary>
internal sealed class MotionFiles(string? vectors, string? arrows, string? predict, string? residual, bool isVideo) : IDisposable
{
    public const string VideoExtension = ".y4m";

    private readonly Dictionary<string, AtomicFile> streams = [];
    private readonly Dictionary<string, Y4mWriter> videos = [];
    private readonly List<Action> lastSteps = [];
    private int pairs;

    public (int Frames, int Seconds) Rate { get; set; } = (25, 1);

    public string? Cameras { get; init; }

    public bool HasTimes { get; init; }

    public void Add(FramePair pair, MotionField field)
    {
        (Picture first, Picture second, TimeSpan? time) = (pair.First, pair.Second, HasTimes ? pair.Time : null);
        if (Cameras is not null)
        {
            MotionCsv.WriteCamera(StreamOf(Cameras), field, pair.Frame, time, withHeader: pairs == 0);
        }

        if (vectors is not null)
        {
            AddVectors(vectors, pair.Frame, time, field);
        }

        if (arrows is not null)
        {
            AddPicture(arrows, MotionDrawing.Arrows(first, field));
        }

        if (predict is not null)
        {
            AddPicture(predict, field.Predict(second));
        }

        if (residual is not null)
        {
            Picture errors = field.Residual(first, second);
            AddPicture(
                residual, PictureFile.FloatExtensions.Contains(FilePaths.Extension(residual)) ? errors : MotionDrawing.AroundGray(errors));
        }

        pairs++;
    }

    public void Commit()
    {
        lastSteps.ForEach(step => step());
        foreach (AtomicFile file in streams.Values)
        {
            file.Commit();
        }
    }

    public void Dispose()
    {
        foreach (AtomicFile file in streams.Values)
        {
            file.Dispose();
        }
    }

    private AtomicFile StreamOf(string path) => CollectionsMarshal.GetValueRefOrAddDefault(streams, path, out _) ??= new AtomicFile(path);

    private void AddVectors(string path, long frame, TimeSpan? time, MotionField field)
    {
        switch (FilePaths.Extension(path))
        {
            case ".csv":
                MotionCsv.WriteVectors(StreamOf(path), field, frame, time, withHeader: pairs == 0);
                break;
            case ".npy" when isVideo:
                AddToArray(path, field);
                break;
            default:
                AddOnly(path, ".csv or .npy", () => FieldFile.WriteFlow(path, field.ToFlow()));
                break;
        }
    }

    /// <summary>One array of pairs x rows x columns x 2. Its header has one length for any count, and gets the count last.</summary>
    private void AddToArray(string path, MotionField field)
    {
        AtomicFile file = StreamOf(path);
        if (pairs == 0)
        {
            void WriteHeader()
            {
                file.Position = file.CanSeek ? 0 : throw new ArgumentException($"A video's .npy cannot go to the pipe '{path}'. Use .csv.");
                Npy.HeaderOf<float>(pairs, field.Rows, field.Columns, 2).Write(file);
            }

            WriteHeader();
            lastSteps.Add(WriteHeader);
        }

        foreach (MotionVector vector in field.Vectors)
        {
            file.Write(MemoryMarshal.AsBytes<float>([(float)vector.Dx, (float)vector.Dy]));
        }
    }

    private void AddPicture(string path, Picture picture)
    {
        if (FilePaths.Extension(path) != VideoExtension)
        {
            AddOnly(path, VideoExtension, () => PictureFile.Write(path, picture));
            return;
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(videos, path, out _) ??= new Y4mWriter(StreamOf(path), Rate)).Write(picture);
    }

    private void AddOnly(string path, string alternative, Action write) => lastSteps.Add(pairs == 0
        ? write
        : throw new ArgumentException(
            $"'{path}' can hold only one pair of frames. Write {alternative}, or choose a pair, as in --frames 0:1."));
}
