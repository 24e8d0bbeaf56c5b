using static Akin.IO.Integrity;

namespace Akin.IO;

/// <summary>Walks a JPEG's segments, and counts the blocks in each scan that opens a component (ITU T.81, annexes B and F).</summary>
internal sealed class JpegIntegrity
{
    private const byte Baseline = 0xC0, Extended = 0xC1, Progressive = 0xC2, HuffmanTables = 0xC4, LastFrameKind = 0xCF;
    private const byte StartOfImage = 0xD8, EndOfImage = 0xD9, StartOfScan = 0xDA, RestartInterval = 0xDD;

    private readonly JpegScan.Table?[] tables = new JpegScan.Table?[32];
    private readonly List<Component> components = [];
    private bool progressive;
    private int width, height, widest = 1, tallest = 1, interval;

    public static void Check(ReadOnlySpan<byte> file) => new JpegIntegrity().Walk(file);

    private static int Ceiling(long value, long divisor) => (int)((value + divisor - 1) / divisor);

    private void Walk(ReadOnlySpan<byte> file)
    {
        int at = 2;
        while ((at = JpegScan.NextMarker(file, at)) < file.Length && file[at + 1] != EndOfImage)
        {
            byte marker = file[at + 1];
            at += 2;
            if (JpegScan.IsRestart(marker) || marker is StartOfImage or 1)
            {
                continue;
            }

            ReadOnlySpan<byte> body = Part(file, at + 2, Number(file, at, 2, bigEndian: true) - 2);
            at += 2 + body.Length;
            switch (marker)
            {
                case HuffmanTables: ReadTables(body); break;
                case >= Baseline and <= LastFrameKind: ReadFrame(marker, body); break;
                case RestartInterval: interval = (int)Number(body, 0, 2, bigEndian: true); break;
                case StartOfScan: at += CheckScan(body, file[at..]); break;
            }

            if (!progressive && components.Count > 0 && components.TrueForAll(component => component.IsWhole))
            {
                // Every block is there. Some cameras write no end marker, and anything may follow.
                return;
            }
        }

        if (at == file.Length || !components.TrueForAll(component => component.IsSeen))
        {
            throw InputFile.CutOff();
        }
    }

    private void ReadTables(ReadOnlySpan<byte> body)
    {
        while (body.Length > 17)
        {
            int symbols = 0;
            foreach (byte count in body[1..17])
            {
                symbols += count;
            }

            tables[body[0] % tables.Length] = new JpegScan.Table(body[1..17], Part(body, 17, symbols));
            body = body[(17 + symbols)..];
        }
    }

    private void ReadFrame(byte marker, ReadOnlySpan<byte> body)
    {
        if (marker is not (Baseline or Extended or Progressive) || Number(body, 0, 1) != 8)
        {
            throw new InvalidDataException("It is an arithmetic, lossless or 12-bit JPEG, which Akin does not read. Convert it to PNG.");
        }

        (progressive, height, width) = (marker == Progressive, (int)Number(body, 1, 2, true), (int)Number(body, 3, 2, true));
        StoredPicture.RequireSize(width, height);
        components.Clear();
        for (int i = 0; i < Number(body, 5, 1); i++)
        {
            ReadOnlySpan<byte> entry = Part(body, 6 + (3 * i), 3);
            components.Add(new Component(entry[0], entry[1] >> 4, entry[1] & 15));
            (widest, tallest) = (Math.Max(widest, entry[1] >> 4), Math.Max(tallest, entry[1] & 15));
        }
    }

    /// <summary>Returns how many bytes of the data it has passed.</summary>
    private int CheckScan(ReadOnlySpan<byte> header, ReadOnlySpan<byte> data)
    {
        int count = (int)Number(header, 0, 1);
        ReadOnlySpan<byte> band = Part(header, 1 + (2 * count), 3);
        if (progressive && (band[0] != 0 || band[2] >> 4 != 0))
        {
            return 0;
        }

        var blocks = new List<JpegScan.Block>();
        int units = Ceiling(width, 8 * widest) * Ceiling(height, 8 * tallest);
        bool countable = true;
        for (int i = 0; i < count; i++)
        {
            // Some writers give every component the same number.
            (int id, int selectors) = (header[1 + (2 * i)], header[2 + (2 * i)]);
            Component component = components.Find(c => c.Id == id && !c.IsSeen) ?? components.Find(c => !c.IsSeen) ?? throw TooFewPixels();
            (JpegScan.Table? dc, JpegScan.Table? ac) = (tables[selectors >> 4], progressive ? null : tables[16 + (selectors & 15)]);

            // A frame of Motion JPEG leaves out the standard tables, so it can only be held to its end marker.
            countable &= dc is not null && (progressive || ac is not null);
            (component.IsSeen, component.IsWhole) = (true, countable);
            for (int block = count == 1 ? 1 : component.Across * component.Down; countable && block > 0; block--)
            {
                blocks.Add(new JpegScan.Block(dc!, ac));
            }

            if (count == 1)
            {
                units = Ceiling(width * component.Across, 8 * widest) * Ceiling(height * component.Down, 8 * tallest);
            }
        }

        // Each unit takes at least one bit.
        return units > 8L * data.Length || (countable && blocks.Count == 0) ? throw TooFewPixels()
            : countable ? JpegScan.Skip(data, [.. blocks], units, interval)
            : 0;
    }

    private sealed class Component(int id, int across, int down)
    {
        public int Id => id;

        public int Across => across;

        public int Down => down;

        public bool IsSeen { get; set; }

        public bool IsWhole { get; set; }
    }
}
