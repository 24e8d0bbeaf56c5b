using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>
/// Fills holes from the nearest trusted pixels in four directions. Only a hole that a nearer thing at its right can hide is background.
/// Most others are glare, paint or a reflection on a surface that carries on across them.
/// </summary>
internal static unsafe class SurfaceFill
{
    /// <summary>The rows of the picture within which a pixel above or below counts.</summary>
    public const int Reach = 64;

    /// <summary>The steepest slopes, in disparities a pixel, at which two ends are taken for one surface.</summary>
    private const float SlopeAcross = 0.15f, SlopeDown = 0.6f;

    /// <summary>A row of the map stands for so many of the picture. A pixel with nothing trusted around it keeps its value.</summary>
    public static void Apply(Plane<float> map, Plane<byte> holes, int rowHeight, Work work) =>
        work.Bands(map.Height, 64, (top, bottom) => Lanes.Run(new Band(map, holes, rowHeight, top, bottom)));

    private readonly struct Band(Plane<float> map, Plane<byte> holes, int rowHeight, int top, int bottom) : IKernel
    {
        [MethodImpl(Jit.Kernel)]
        public void Run<L, V>() where L : struct, ILanes<V> where V : unmanaged
        {
            // The rows to the nearest trusted pixel: downward for each row of the band, and upward for the row at hand.
            int reach = Reach / rowHeight;
            using var distances = new Plane<byte>(map.Width, bottom - top + 2);
            byte* above = distances.Row(bottom - top + 1);
            distances.RowSpan(bottom - top).Fill(byte.MaxValue);
            distances.RowSpan(bottom - top + 1).Fill(byte.MaxValue);
            for (int y = Math.Min(map.Height, bottom + reach) - 1; y >= top; y--)
            {
                Step<L, V>(distances.Row(Math.Min(y + 1, bottom) - top), y, distances.Row(Math.Min(y, bottom) - top));
            }

            for (int y = Math.Max(0, top - reach); y < bottom; y++)
            {
                Step<L, V>(above, y, above);
                if (y >= top)
                {
                    FillRow(y, above, distances.Row(y - top));
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private void Step<L, V>(byte* last, int y, byte* next) where L : struct, ILanes<V> where V : unmanaged
        {
            byte* marks = holes.Row(y);
            for (nint x = 0, width = map.Width; x < width; x += L.Count<byte>())
            {
                V trusted = L.Equal<byte>(L.Load(marks + x), default);
                L.Store(L.AndNot(L.AddSaturate<byte>(L.Load(last + x), L.Create((byte)1)), trusted), next + x);
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void FillRow(int y, byte* above, byte* below)
        {
            const float None = float.PositiveInfinity;
            ReadOnlySpan<byte> marks = holes.RowSpan(y);
            float* row = map.Row(y);
            (nint stride, int reach, int rows) = (map.Stride, Reach / rowHeight, rowHeight);
            for (int start = 0, end; marks[start..].IndexOfAnyExcept((byte)0) is >= 0 and int trusted; start = end)
            {
                start += trusted;
                end = marks[start..].IndexOf((byte)0) is >= 0 and int length ? start + length : marks.Length;
                float left = start > 0 ? row[start - 1] : None, right = end < marks.Length ? row[end] : None;
                float gap = end - start + 1, farther = float.MinNative(left, right), nearer = float.MaxNative(left, right);
                if (right < None && (start == 0 || (right > left && gap <= (1.5f * (right - left)) + 4)))
                {
                    new Span<float>(row + start, end - start).Fill(farther);
                    continue;
                }

                bool isLevel = nearer - farther < SlopeAcross * gap;
                float slope = (right - left) / gap;
                for (int x = start; x < end; x++)
                {
                    (int up, int down) = (above[x], below[x]);
                    float upper = up <= reach ? row[x - (up * stride)] : None, lower = down <= reach ? row[x + (down * stride)] : None;
                    float span = (up + down) * rows;
                    if (span < gap && MathF.Abs(lower - upper) < SlopeDown * span)
                    {
                        row[x] = upper + ((lower - upper) * up / (up + down));
                    }
                    else if (isLevel)
                    {
                        row[x] = left + (slope * (x - start + 1));
                    }
                    else
                    {
                        // The second farthest of the four: the farthest is too often a reflection, or seen through glass.
                        float low = float.MinNative(upper, lower), high = float.MaxNative(upper, lower);
                        float second = float.MinNative(float.MaxNative(farther, low), float.MinNative(nearer, high));
                        float only = float.MinNative(farther, low);
                        row[x] = second < None ? second : only < None ? only : row[x];
                    }
                }
            }
        }
    }
}
