using static Akin.IO.Integrity;

namespace Akin.IO;

internal enum TiffTag
{
    Width = 256,
    Height = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    FillOrder = 266,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripBytes = 279,
    Planar = 284,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileBytes = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
}

/// <summary>The whole-number fields of the first page of a TIFF or BigTIFF file.</summary>
internal sealed class TiffDirectory
{
    private readonly Dictionary<int, (long At, long Count, int Bytes)> fields = [];

    public TiffDirectory(byte[] file)
    {
        (File, BigEndian) = (file, file[0] == 'M');
        int word = Read(2, 2) == 43 ? 8 : 4, countBytes = word == 8 ? 8 : 2, entryBytes = 4 + (2 * word);
        long first = Read(word, word), entries = Read(first, countBytes);
        for (long i = 0, at = first + countBytes; i < entries; i++, at += entryBytes)
        {
            int bytes = Read(at + 2, 2) switch { 1 => 1, 3 or 8 => 2, 4 or 9 => 4, 16 => 8, _ => 0 };
            long count = Read(at + 4, word), value = at + 4 + word;
            if (bytes > 0 && count > 0)
            {
                fields.TryAdd((int)Read(at, 2), (count <= word / bytes ? value : Read(value, word), count, bytes));
            }
        }
    }

    public byte[] File { get; }

    public bool BigEndian { get; }

    public long RowsPerStrip => Get(TiffTag.RowsPerStrip) is > 0 and var rows ? Math.Min(rows, Get(TiffTag.Height)) : Get(TiffTag.Height);

    public long Count(TiffTag tag) => fields.GetValueOrDefault((int)tag).Count;

    public long Get(TiffTag tag, long otherwise = 0, long index = 0) =>
        fields.TryGetValue((int)tag, out (long At, long Count, int Bytes) field) && index < field.Count
            ? Read(field.At + (index * field.Bytes), field.Bytes)
            : otherwise;

    private long Read(long at, int bytes) => Number(File, at, bytes, BigEndian);
}
