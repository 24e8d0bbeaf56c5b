using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Comparing;

/// <summary>A box around changed pixels, and the sum of their strengths.</summary>
internal readonly record struct Change(Box Box, long Weight)
{
    public Change Join(Change other) => new(Box.Union(other.Box), Weight + other.Weight);
}

/// <summary>
/// For each pixel of the actual picture, the levels by which it changed beyond anti-aliasing, or 0 if that is within the tolerance.
/// Memory is cleared one row of cells at a time, when that row is first written, so a small change costs little.
/// </summary>
internal sealed unsafe class ChangeMap(int width, int height) : IDisposable
{
    /// <summary>The strength of pixels that only one picture has.</summary>
    public const byte Unmatched = 64;

    private const int Side = UnequalCells.Side;

    private readonly Plane<byte> strengths = new(width, height);
    private readonly bool[] opened = new bool[UnequalCells.Count(height)];

    public Box Bounds => new(0, 0, width, height);

    /// <summary>Makes rows ready for writing. Threads may open rows at once if they lie in different rows of cells.</summary>
    public void Open(int top, int bottom)
    {
        for (int band = top / Side; band < UnequalCells.Count(bottom); band++)
        {
            if (!opened[band])
            {
                opened[band] = true;
                for (int y = band * Side; y < Math.Min(height, (band + 1) * Side); y++)
                {
                    new Span<byte>(strengths.Row(y), Lanes.RoundUp(width, Side)).Clear();
                }
            }
        }
    }

    /// <summary>A row, which is empty if it was never opened.</summary>
    public Span<byte> Row(int y) => opened[y / Side] ? strengths.RowSpan(y) : default;

    public void Fill(Box box, byte strength)
    {
        if (!box.IsEmpty)
        {
            Open(box.Y, box.Bottom);
            for (int y = box.Y; y < box.Bottom; y++)
            {
                Row(y).Slice(box.X, box.Width).Fill(strength);
            }
        }
    }

    /// <summary>The changed pixels in a box, which may overhang.</summary>
    public long Count(Box box)
    {
        box = box.Intersect(Bounds);
        long count = 0;
        for (int y = box.Y; y < box.Bottom && box.Width > 0; y++)
        {
            count += opened[y / Side] ? box.Width - Row(y).Slice(box.X, box.Width).Count((byte)0) : 0;
        }

        return count;
    }

    /// <summary>Forgets every change.</summary>
    public void Clear() => Array.Clear(opened);

    /// <summary>Marks all that lies right of or below the part that the pictures share.</summary>
    public void MarkOutside(Box shared)
    {
        Fill(new Box(shared.Right, 0, width - shared.Right, height), Unmatched);
        Fill(new Box(0, shared.Bottom, width, height - shared.Bottom), Unmatched);
    }

    /// <summary>
    /// One change for each cell that has any, in reading order. Cells whose peak is under the least strength are left out.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public List<Change> Cells(byte least = 1)
    {
        var cells = new List<Change>();
        for (int band = 0; band < opened.Length; band++)
        {
            int top = band * Side, rows = Math.Min(Side, height - top);
            for (int x = 0; opened[band] && x < width; x += Side)
            {
                Vector128<byte> peaks = default;
                Vector128<ulong> sums = default;
                uint down = 0;
                byte* at = strengths.Row(top) + x;
                for (int y = 0; y < rows; y++, at += strengths.Stride)
                {
                    Vector128<byte> row = Vector128.Load(at);
                    peaks = Vector128.Max(peaks, row);
                    sums += Lanes128.SumAbsoluteDifferences(row, default).AsUInt64();
                    down |= (row == default ? 0u : 1u) << y;
                }

                if (Vector128.GreaterThanOrEqualAny(peaks, Vector128.Create(least)))
                {
                    uint across = Vector128.GreaterThan(peaks, default).ExtractMostSignificantBits();
                    int left = BitOperations.TrailingZeroCount(across), first = BitOperations.TrailingZeroCount(down);
                    var box = new Box(x + left, top + first, BitOperations.Log2(across) + 1 - left, BitOperations.Log2(down) + 1 - first);
                    cells.Add(new Change(box, (long)Vector128.Sum(sums)));
                }
            }
        }

        return cells;
    }

    public void Dispose() => strengths.Dispose();
}
