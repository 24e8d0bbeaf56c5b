using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>Fills each hole with the farther of the trusted pixels at its two ends, since what is hidden is behind.</summary>
internal static class BackgroundFill
{
    /// <summary>A row with no trusted pixel keeps its raw disparities, and NaN there takes a neighbour's, or else the fallback.</summary>
    public static void Apply(Plane<float> map, Plane<byte> holes, Work work, float fallback = 0) =>
        work.Rows(map.Width, map.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                FillRow(map.RowSpan(y), holes.RowSpan(y), fallback);
            }
        });

    [MethodImpl(Jit.Kernel)]
    private static void FillRow(Span<float> row, ReadOnlySpan<byte> holes, float fallback)
    {
        for (int start = 0; holes[start..].IndexOfAnyExcept((byte)0) is >= 0 and int trusted;)
        {
            start += trusted;
            int length = holes[start..].IndexOf((byte)0), end = length < 0 ? row.Length : start + length;
            if (end - start == row.Length)
            {
                ReplaceNaN(row, fallback);
                return;
            }

            row[start..end].Fill(MathF.Min(row[start > 0 ? start - 1 : end], row[end < row.Length ? end : start - 1]));
            start = end;
        }
    }

    private static void ReplaceNaN(Span<float> row, float fallback)
    {
        int first = row.IndexOfAnyExcept(float.NaN);
        float known = first < 0 ? fallback : row[first];
        foreach (ref float disparity in row)
        {
            disparity = known = float.IsNaN(disparity) ? known : disparity;
        }
    }
}
