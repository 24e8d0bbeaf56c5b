using System.Buffers.Binary;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>Reads and writes the shares of a stereo job, so that they can travel between machines.</summary>
/// <remarks>
/// The file is little-endian: the magic; ten 32-bit words that describe the job and the share; the share's rows of disparities as
/// floats; its rows of reasons as bytes, unless the map is raw; and a checksum of all that follows the magic.
/// </remarks>
public static class ShareFile
{
    internal const string Extension = ".share";

    private const int Words = 10, RawBit = 1, KeepHolesBit = 2, ColorBit = 4;

    private static ReadOnlySpan<byte> Magic => "AKINSHR1"u8;

    /// <summary>Reads a share that this or any earlier version wrote.</summary>
    /// <exception cref="InvalidDataException">The file is damaged or holds something else.</exception>
    public static StereoShare Read(string path)
    {
        StereoShare share = InputFile.Read(path, Parse);
        return new StereoShare(share.Job, share.Number, share.Maps) { Path = path };
    }

    /// <summary>Writes a share, without its warnings and alignment. The file appears whole or not at all.</summary>
    public static void Write(string path, StereoShare share)
    {
        ArgumentNullException.ThrowIfNull(share);
        AtomicFile.Write(path, stream => Write(stream, share));
    }

    internal static void Write(Stream stream, StereoShare share)
    {
        SharedJob job = share.Job;
        int flags = (job.Raw ? RawBit : 0) | (job.KeepHoles ? KeepHolesBit : 0) | (job.IsColor ? ColorBit : 0);
        uint sum = Checksum.Start;
        stream.Write(Magic);
        PutWords(job.Width, job.Height, job.Count, share.Number, job.Range.Min, job.Range.Max, flags);
        PutWords((int)job.Pixels, (int)(job.Pixels >> 32), (int)job.Version);
        PutRows(share.Maps?.Disparity);
        PutRows(share.Maps?.Reasons);
        PutWords((int)sum);

        void PutWords(params ReadOnlySpan<int> words)
        {
            Span<byte> bytes = stackalloc byte[4];
            foreach (int word in words)
            {
                BinaryPrimitives.WriteInt32LittleEndian(bytes, word);
                Put(bytes);
            }
        }

        void PutRows(Picture? map)
        {
            for (int y = 0; y < map?.Height; y++)
            {
                byte[] row = map.RowBytes(y).ToArray();
                ByteOrder.Convert(row, map.SampleType.Bytes(), bigEndian: false);
                Put(row);
            }
        }

        void Put(ReadOnlySpan<byte> bytes)
        {
            sum = Checksum.Add(sum, bytes);
            stream.Write(bytes);
        }
    }

    internal static StereoShare Parse(Stream stream)
    {
        if (!stream.Peek(Magic.Length).SequenceEqual(Magic))
        {
            throw new InvalidDataException("It is not a share. Shares are what akin stereo --tile writes.");
        }

        uint sum = Checksum.Start;
        stream.Position += Magic.Length;
        (SharedJob job, int number) = Describe(TakeWords(Words));
        (int top, int bottom) = job.RowsOf(number);
        stream.Require(((long)(bottom - top) * job.Width * (job.Raw ? 4 : 5)) + 4);
        StereoMaps? maps = top == bottom ? null
            : new StereoMaps(TakeRows(SampleType.Float32)) { Reasons = job.Raw ? null : TakeRows(SampleType.UInt8) };
        uint expected = sum;
        return (uint)TakeWords(1)[0] == expected && stream.Remaining() == 0 ? new StereoShare(job, number, maps) : throw Damaged();

        int[] TakeWords(int count)
        {
            byte[] bytes = new byte[4 * count];
            Take(bytes);
            return [.. Enumerable.Range(0, count).Select(i => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(4 * i)))];
        }

        Picture TakeRows(SampleType type)
        {
            var map = Picture.Allocate(job.Width, bottom - top, PixelLayout.Gray, type);
            for (int y = 0; y < map.Height; y++)
            {
                Take(map.RowBytes(y));
                ByteOrder.Convert(map.RowBytes(y), type.Bytes(), bigEndian: false);
            }

            return map;
        }

        void Take(Span<byte> bytes)
        {
            stream.ReadExactly(bytes);
            sum = Checksum.Add(sum, bytes);
        }
    }

    private static (SharedJob Job, int Number) Describe(int[] words)
    {
        (int width, int height, int count, int number, int min, int max, int flags) =
            (words[0], words[1], words[2], words[3], words[4], words[5], words[6]);
        bool fits = width is > 0 and <= Picture.MaxSide && height is > 0 and <= Picture.MaxSide
            && (long)width * height <= Picture.MaxPixels;
        if (!fits || number < 1 || number > count || count > SharedJob.MaxCount || min > max)
        {
            throw Damaged();
        }

        ulong pixels = (uint)words[7] | ((ulong)(uint)words[8] << 32);
        (bool raw, bool keepHoles) = ((flags & RawBit) != 0, (flags & KeepHolesBit) != 0);
        var job = new SharedJob(width, height, count, new DisparityRange(min, max), raw, keepHoles, pixels, (uint)words[9]);
        return (job with { IsColor = (flags & ColorBit) != 0 }, number);
    }

    private static InvalidDataException Damaged() => new("It is damaged. Copy or compute it again.");
}
