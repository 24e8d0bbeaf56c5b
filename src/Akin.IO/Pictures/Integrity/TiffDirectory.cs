using static Akin.IO.Integrity;

namespace Akin.IO;

internal enum TiffTag
{
    SubfileType = 254,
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
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileHeight = 323,
    TileOffsets = 324,
    TileBytes = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    IccProfile = 34675,
    MultiPictureEntries = 0xB002,
}

/// <summary>The whole-number fields of one page of a TIFF or BigTIFF file, or of a block that is laid out like one.</summary>
internal sealed class TiffDirectory
{
    private readonly Dictionary<int, (long At, long Count, int Bytes)> fields = [];

    public TiffDirectory(byte[] file, long? start = null)
    {
        (File, BigEndian) = (file, Number(file, 0, 1) == 'M');
        int word = WordOf(file), countBytes = word == 8 ? 8 : 2, entryBytes = 4 + (2 * word);
        long at = (start ?? FirstOf(file)) + countBytes;
        Entries = Read(at - countBytes, countBytes);
        for (long i = 0; i < Entries; i++, at += entryBytes)
        {
            int bytes = Read(at + 2, 2) switch { 1 or 7 => 1, 3 or 8 => 2, 4 or 9 => 4, 16 => 8, _ => 0 };
            long count = Read(at + 4, word), value = at + 4 + word;
            if (bytes > 0 && count > 0)
            {
                fields.TryAdd((int)Read(at, 2), (count <= word / bytes ? value : Read(value, word), count, bytes));
            }
        }

        Next = at <= file.Length - word ? Read(at, word) : 0;
    }

    public long Entries { get; }

    /// <summary>Where the next page's directory starts, or 0.</summary>
    public long Next { get; }

    public byte[] File { get; }

    public bool BigEndian { get; }

    public long RowsPerStrip => Get(TiffTag.RowsPerStrip) is > 0 and var rows ? Math.Min(rows, Get(TiffTag.Height)) : Get(TiffTag.Height);

    public static long FirstOf(byte[] file) => Number(file, WordOf(file), WordOf(file), file[0] == 'M');

    /// <summary>The bytes of a field's values. There are none if it is missing, or lies outside the file.</summary>
    public Memory<byte> Bytes(TiffTag tag) =>
        fields.TryGetValue((int)tag, out (long At, long Count, int Bytes) field) && field.At >= 0
        && field.Count <= (File.Length - field.At) / field.Bytes
            ? File.AsMemory((int)field.At, (int)field.Count * field.Bytes)
            : default;

    public long Count(TiffTag tag) => fields.GetValueOrDefault((int)tag).Count;

    public long Get(TiffTag tag, long otherwise = 0, long index = 0) =>
        fields.TryGetValue((int)tag, out (long At, long Count, int Bytes) field) && index < field.Count
            ? Read(field.At + (index * field.Bytes), field.Bytes)
            : otherwise;

    private static int WordOf(byte[] file) => Number(file, 2, 2, Number(file, 0, 1) == 'M') == 43 ? 8 : 4;

    private long Read(long at, int bytes) => Number(File, at, bytes, BigEndian);
}
