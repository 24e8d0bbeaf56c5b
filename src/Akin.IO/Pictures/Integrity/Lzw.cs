namespace Akin.IO;

internal static class Lzw
{
    private const int MaxBits = 12, MaxCodes = 1 << MaxBits;

    /// <summary>
    /// How many symbols the codes stand for, up to their end or the first invalid one. Only the strings' lengths are kept.
    /// GIF packs codes from the low bit; TIFF packs them from the high bit, and widens them one code early.
    /// </summary>
    public static long DecodedLength(ReadOnlySpan<byte> data, int symbolBits, bool tiff)
    {
        if (symbolBits is < 1 or >= MaxBits)
        {
            return 0;
        }

        Span<int> lengths = new int[MaxCodes];
        lengths.Fill(1);
        int clear = 1 << symbolBits, next = clear + 2, width = symbolBits + 1, held = 0, previous = 0;
        long total = 0;
        uint bits = 0;
        foreach (byte value in data)
        {
            bits = tiff ? (bits << 8) | value : bits | ((uint)value << held);
            for (held += 8; held >= width;)
            {
                held -= width;
                int code = (int)(tiff ? bits >> held : bits) & ((1 << width) - 1);
                bits = tiff ? bits : bits >> width;
                if (code == clear)
                {
                    (next, width, previous) = (clear + 2, symbolBits + 1, 0);
                    continue;
                }

                if (previous > 0 && next < MaxCodes)
                {
                    lengths[next++] = previous + 1;
                }

                if (code == clear + 1 || code >= next)
                {
                    return total;
                }

                total += previous = lengths[code];
                width += width < MaxBits && next + (tiff ? 1 : 0) >= 1 << width ? 1 : 0;
            }
        }

        return total;
    }
}
