using Akin.Imaging;

namespace Akin.IO;

/// <summary>An open picture file, whose frames or pages are decoded on request. Every error names it.</summary>
internal sealed class PictureSource : IDisposable
{
    // Frames can be tiny changes to a huge canvas, so a small file could take days.
    private const long MaxPixelsOfAllFrames = 1L << 37;

    private readonly Stream? stream;
    private readonly IDisposable? owned;
    private FrameDecoder? decoder;

    private PictureSource(string name, Stream? stream, IDisposable? owned) => (Name, this.stream, this.owned) = (name, stream, owned);

    /// <summary>The file, as it stands in messages.</summary>
    public string Name { get; }

    /// <summary>The number of frames or pages.</summary>
    public int Count => InputFile.Naming(Name, () => Decoder.Count);

    /// <summary>Whether it is a picture that the caller made, about whose colour space nothing is known.</summary>
    public bool IsInMemory => stream is null;

    private FrameDecoder Decoder => decoder ??= FrameDecoder.Open(stream!);

    public static PictureSource Open(string path)
    {
        FileStream file = InputFile.Open(path);
        try
        {
            return new PictureSource($"'{path}'", InputFile.Seekable(file, $"'{path}'"), file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Reads from the current position of a stream, which stays the caller's to close.</summary>
    public static PictureSource Open(Stream stream, string name = "the picture") => new(name, InputFile.Seekable(stream, name), null);

    public static PictureSource Of(Picture picture, string name) => new(name, null, null) { decoder = FrameDecoder.Of(picture) };

    /// <summary>Reads the first frame of a file, and says so if there are more.</summary>
    public static StoredFrame ReadFirst(string path, Action<string>? warn)
    {
        using PictureSource source = Open(path);
        return source.ReadFirst(warn);
    }

    /// <inheritdoc cref="ReadFirst(string, Action{string})"/>
    public StoredFrame ReadFirst(Action<string>? warn)
    {
        StoredFrame frame = Read(0, warn);
        if (Count > 1)
        {
            warn?.Invoke(FirstOfSeveral(Name, Count));
        }

        return frame;
    }

    public static string FirstOfSeveral(string name, int count) =>
        $"Only the first of the {(count > FrameDecoder.MaxFrames ? "many" : count)} frames or pages in {name} is used. "
        + "To use another, save it as a picture of its own.";

    /// <summary>Reads a frame, counted from 0. Two channels of data become red and green, so that neither hides the other.</summary>
    public StoredFrame Read(int index, Action<string>? warn = null) => InputFile.Naming(Name, () =>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Decoder.Count, nameof(index));
        StoredFrame frame = Decode(index);
        Picture picture = frame.HasTwoDataChannels ? StoredPicture.AsRedAndGreen(frame.Picture) : frame.Picture;
        if (warn is not null && Decoder.Count == 1 && StoredPicture.IsWhollyClear(picture))
        {
            warn($"Every pixel of {Name} is transparent, so it shows nothing. Check how it was saved.");
        }

        return frame with { Picture = picture, Name = Name };
    });

    /// <summary>Refuses a file that is too long to be read to its end, given the size of a frame.</summary>
    public void RequireAllFrames(Picture first)
    {
        if (Count > FrameDecoder.MaxFrames || (long)Count * first.Width * first.Height > MaxPixelsOfAllFrames)
        {
            throw new InvalidDataException($"Cannot read {Name}. It is past the limit of {FrameDecoder.MaxFrames} frames, "
                + $"and {MaxPixelsOfAllFrames} pixels in all. Split it.");
        }
    }

    /// <inheritdoc cref="FrameDecoder.BoundsIfSound"/>
    public Box? BoundsIfSound() => InputFile.Naming(Name, () => Decoder.BoundsIfSound());

    /// <summary>Whether two files hold the same bytes. Ask before either is read.</summary>
    public bool HasBytesOf(PictureSource other) =>
        stream is not null && other.stream is not null && InputFile.Naming(Name, () => stream.HasBytesOf(other.stream));

    public void Dispose()
    {
        decoder?.Dispose();
        owned?.Dispose();
    }

    private StoredFrame Decode(int index)
    {
        try
        {
            return Decoder.Decode(index);
        }
        catch (Exception error) when (index > 0 && error is InvalidDataException or EndOfStreamException)
        {
            string cause = (error is EndOfStreamException ? InputFile.CutOff() : error).Message;
            throw new InvalidDataException($"Its frame or page {index}, counting from 0, is at fault. {cause}", error);
        }
    }
}
