using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Stereo;

/// <summary>Measures of one probe's patch beside its match, in planes of luma. The sums are plain loops, so all machines agree.</summary>
internal static unsafe class ProbePatch
{
    public const int Width = 16, Height = 8, Area = Width * Height;

    /// <summary>The least mean square of the vertical slope, in levels, that the horizontal slope does not explain.</summary>
    private const float LeastSlope = 0.5f;

    /// <summary>The mean size of what a blur takes from the patch.</summary>
    [MethodImpl(Jit.Kernel)]
    public static float Grain(float* sharp, float* soft, nint down)
    {
        float sum = 0;
        for (int y = 0; y < Height; y++, sharp += down, soft += down)
        {
            for (int i = 0; i < Width; i += 2)
            {
                sum += MathF.Abs(sharp[i] - soft[i]) + MathF.Abs(sharp[i + 1] - soft[i + 1]);
            }
        }

        return sum / Area;
    }

    /// <summary>
    /// How many rows below (x, y) of the other plane a patch fits best, by Lucas and Kanade's steps along both axes, with the mean
    /// difference taken out. It is null where the patch cannot tell: on a plain area, and on a straight edge that is not level.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static float? RowShift(float* patch, Plane<float> other, int x, int y)
    {
        nint down = other.Stride;
        float* across = stackalloc float[2 * Area], along = across + Area;
        float sx = 0, sy = 0, xx = 0, xy = 0, yy = 0;
        for (int i = 0; i < Area; i++)
        {
            float* at = patch + (i / Width * down) + (i % Width);
            float gx = across[i] = (at[1] - at[-1]) / 2, gy = along[i] = (at[down] - at[-down]) / 2;
            (sx, sy, xx, xy, yy) = (sx + gx, sy + gy, xx + (gx * gx), xy + (gx * gy), yy + (gy * gy));
        }

        (xx, xy, yy) = (xx - (sx * sx / Area) + 1, xy - (sx * sy / Area), yy - (sy * sy / Area));
        float determinant = (xx * yy) - (xy * xy), dx = 0, dy = 0;
        if (determinant < xx * Math.Max(LeastSlope * Area, 0.05f * (xx + yy)))
        {
            return null;
        }

        for (int step = 0; step < 4; step++)
        {
            (float wholeX, float wholeY) = (MathF.Floor(dx), MathF.Floor(dy));
            (int left, int top, float s, float t) = (x + (int)wholeX, y + (int)wholeY, dx - wholeX, dy - wholeY);
            if (left < -1 || top < -1 || left + Width > other.Width || top + Height > other.Height)
            {
                return null;
            }

            float sum = 0, pullX = 0, pullY = 0;
            for (int row = 0, i = 0; row < Height; row++)
            {
                float* at = other.Row(top + row) + left, own = patch + (row * down);
                float before = at[0] + (t * (at[down] - at[0]));
                for (nint column = 0; column < Width; column++, i++)
                {
                    float after = at[column + 1] + (t * (at[column + 1 + down] - at[column + 1]));
                    float residual = own[column] - (before + (s * (after - before)));
                    (sum, pullX, pullY, before) = (sum + residual, pullX + (residual * across[i]), pullY + (residual * along[i]), after);
                }
            }

            (pullX, pullY) = (pullX - (sum * sx / Area), pullY - (sum * sy / Area));
            float moreY = ((pullY * xx) - (pullX * xy)) / determinant;
            dx = Math.Clamp(dx + (((pullX * yy) - (pullY * xy)) / determinant), -4, 4);
            dy = Math.Clamp(dy + moreY, -4, 4);
            if (MathF.Abs(moreY) < 0.1f)
            {
                break;
            }
        }

        return float.IsFinite(dy) ? dy : null;
    }
}
