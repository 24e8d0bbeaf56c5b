using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>The fields of a Windows or OS/2 bitmap that tell whether it is whole, and whether it is grey.</summary>
internal sealed record BmpHeader(long Size, long Width, long Height, long Bits, long Compression, long DataOffset)
{
    private const int FileHeaderBytes = 14, CoreHeaderBytes = 12, RunLength8 = 1, RunLength4 = 2;

    /// <summary>The header, or null for an OS/2 array of bitmaps.</summary>
    public static BmpHeader? Of(ReadOnlySpan<byte> file)
    {
        long size = Number(file, FileHeaderBytes, 4), offset = Number(file, 10, 4);
        return file[1] != 'M' ? null
            : size == CoreHeaderBytes ? new(size, Number(file, 18, 2), Number(file, 20, 2), Number(file, 24, 2), 0, offset)
            : new(size, (int)Number(file, 18, 4), Math.Abs((long)(int)Number(file, 22, 4)), Number(file, 28, 2),
                size >= 20 ? Number(file, 30, 4) : 0, offset);
    }

    /// <summary>BMP has no grey type: cameras and OpenCV write a palette of greys.</summary>
    public bool IsGray(ReadOnlySpan<byte> file)
    {
        if (Bits is < 1 or > 8)
        {
            return false;
        }

        int step = Size == CoreHeaderBytes ? 3 : 4;
        long start = FileHeaderBytes + Size, end = Math.Min(Math.Min(DataOffset, file.Length), start + (step << (int)Bits));
        for (long at = start; at + step <= end; at += step)
        {
            if (Part(file, at, 3).ContainsAnyExcept(file[(int)at]))
            {
                return false;
            }
        }

        return start < end;
    }

    public void Check(ReadOnlySpan<byte> file)
    {
        StoredPicture.RequireSize(Width, Height);
        RequireDecodable("BMP", Width, Height, 1 << 28);
        if (Compression is RunLength8 or RunLength4)
        {
            CheckRuns(file);
        }
        else if (Compression == 0 || Bits is 16 or 32)
        {
            // Some programs leave out the padding after the last row.
            Part(file, DataOffset, ((Height - 1) * (((Width * Bits) + 31) / 32 * 4)) + (((Width * Bits) + 7) / 8));
        }
    }

    private void CheckRuns(ReadOnlySpan<byte> file)
    {
        const int EndOfRow = 0, EndOfBitmap = 1, Jump = 2;
        for (long at = DataOffset, x = 0, y = 0; y < Height - 1 || (y < Height && x < Width);)
        {
            ReadOnlySpan<byte> pair = Part(file, at, 2);
            at += 2;
            switch (pair[0], pair[1])
            {
                case ( > 0, _): x += pair[0]; break;
                case (_, EndOfRow): (x, y) = (0, y + 1); break;
                case (_, EndOfBitmap): return;
                case (_, Jump): (x, y, at) = (x + Number(file, at, 1), y + Number(file, at + 1, 1), at + 2); break;
                default:
                    x += pair[1];
                    at += Part(file, at, ((pair[1] * Bits) + 15) / 16 * 2).Length;
                    break;
            }
        }
    }
}
