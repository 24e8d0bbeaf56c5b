using System.Numerics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Locating.Exact;

/// <summary>The living square tiles of positions of one size. Tile (x, y) holds the positions from (x Size, y Size).</summary>
internal sealed unsafe class TileRuns : IDisposable
{
    private readonly Scratch<TileRun> runs;
    private readonly Box positions;

    private TileRuns(Box positions, int size, long capacity) =>
        (this.positions, Size, runs) = (positions, size, new Scratch<TileRun>(capacity));

    public int Size { get; }

    public int Count { get; private set; }

    /// <summary>Whether these are the tiles of <see cref="All"/>, row by row, before any was split.</summary>
    public bool AreAll { get; private init; }

    /// <summary>The tiles across and down that cover all positions.</summary>
    public (int Columns, int Rows) Grid => ((positions.Width + Size - 1) / Size, (positions.Height + Size - 1) / Size);

    public ref TileRun this[int index] => ref runs[index];

    public static TileRuns All(Box positions, int size)
    {
        int columns = (positions.Width + size - 1) / size, rows = (positions.Height + size - 1) / size;
        var all = new TileRuns(positions, size, (long)rows * ((columns + TileRun.Length - 1) / TileRun.Length)) { AreAll = true };
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0; x < columns; x += TileRun.Length)
            {
                all.Add(x, y, ulong.MaxValue);
            }
        }

        return all;
    }

    /// <summary>The living tiles, cut into tiles of the same size or less. Runs without one are dropped.</summary>
    public TileRuns Split(int size)
    {
        int ratio = Size / size, living = 0;
        for (int i = 0; i < Count; i++)
        {
            living += runs[i].Alive == 0 ? 0 : 1;
        }

        var parts = new TileRuns(positions, size, (long)living * ratio * ratio);
        for (int i = 0; i < Count; i++)
        {
            TileRun run = runs[i];
            for (int part = 0; part < ratio && run.Alive != 0; part++)
            {
                ulong alive = Widen(run.Alive >> (part * TileRun.Length / ratio), ratio);
                for (int row = 0; row < ratio && alive != 0; row++)
                {
                    parts.Add((run.X * ratio) + (part * TileRun.Length), (run.Y * ratio) + row, alive);
                }
            }
        }

        return parts;
    }

    /// <summary>The positions from a run's first living tile to its last.</summary>
    public Box Span(in TileRun run)
    {
        int first = BitOperations.TrailingZeroCount(run.Alive), last = BitOperations.Log2(run.Alive);
        return new Box((run.X + first) * Size, run.Y * Size, (last - first + 1) * Size, Size).Intersect(positions);
    }

    public long CountPositions()
    {
        long tiles = 0;
        for (int i = 0; i < Count; i++)
        {
            tiles += BitOperations.PopCount(runs[i].Alive);
        }

        return Math.Min(positions.Area, tiles * Math.Min(Size, positions.Width) * Math.Min(Size, positions.Height));
    }

    /// <summary>The top rows of the runs. Neighbours that share one give it once.</summary>
    public List<int> Tops()
    {
        List<int> tops = [];
        for (int i = 0, last = -1; i < Count; last = runs[i++].Y)
        {
            if (runs[i].Y != last)
            {
                tops.Add(runs[i].Y * Size);
            }
        }

        return tops;
    }

    public void Dispose() => runs.Dispose();

    /// <summary>Repeats each of the low bits.</summary>
    private static ulong Widen(ulong bits, int times)
    {
        for (; times > 1; times /= 2)
        {
            bits &= uint.MaxValue;
            bits = (bits | (bits << 16)) & 0x0000FFFF0000FFFF;
            bits = (bits | (bits << 8)) & 0x00FF00FF00FF00FF;
            bits = (bits | (bits << 4)) & 0x0F0F0F0F0F0F0F0F;
            bits = (bits | (bits << 2)) & 0x3333333333333333;
            bits = ((bits | (bits << 1)) & 0x5555555555555555) * 3;
        }

        return bits;
    }

    private void Add(int x, int y, ulong alive)
    {
        int inside = ((positions.Width + Size - 1) >> BitOperations.Log2((uint)Size)) - x;
        if (inside > 0 && y * Size < positions.Height && (alive &= ulong.MaxValue >> Math.Max(0, TileRun.Length - inside)) != 0)
        {
            runs[Count++] = new TileRun(x, y, alive);
        }
    }
}
