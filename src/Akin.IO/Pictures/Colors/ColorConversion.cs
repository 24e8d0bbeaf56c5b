using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.IO;

/// <summary>Brings integer pictures of one space to other primaries under sRGB's curve. Colours outside them are clipped.</summary>
internal sealed class ColorConversion(ColorSpace from, ColorSpace to)
{
    private readonly Matrix4x4 matrix = from.HasPrimariesOf(to) ? Matrix4x4.Identity : from.To(to);
    private readonly bool keepsGrays = from.HasCurvesOf(ColorSpace.Srgb);
    private Tables<byte>? bytes;
    private Tables<ushort>? shorts;

    public bool Changes(Picture picture) => !keepsGrays || (picture.IsColor && !matrix.IsIdentity);

    /// <summary>A converted copy of a picture in a stored layout.</summary>
    public Picture Apply(Picture picture, Work work) => picture.SampleType == SampleType.UInt8
        ? Apply(picture, bytes ??= new Tables<byte>(from, matrix, 1 << 13), work)
        : Apply(picture, shorts ??= new Tables<ushort>(from, matrix, 1 << 17), work);

    private static Picture Apply<T>(Picture picture, Tables<T> tables, Work work)
        where T : unmanaged, IBinaryInteger<T>
    {
        Picture converted = Picture.Allocate(picture.Width, picture.Height, picture.Layout, picture.SampleType);
        work.Rows(picture.Width, picture.Height, (top, bottom) =>
        {
            for (int y = top; y < bottom; y++)
            {
                picture.RowBytes(y).CopyTo(converted.RowBytes(y));
                ConvertRow(converted.WritableRow<T>(y), picture.Channels, tables);
            }
        });
        return converted;
    }

    [MethodImpl(Jit.Kernel)]
    private static void ConvertRow<T>(Span<T> row, int channels, Tables<T> tables)
        where T : unmanaged, IBinaryInteger<T>
    {
        ReadOnlySpan<Vector128<float>> reds = tables.Lights[0], greens = tables.Lights[1], blues = tables.Lights[2];
        ReadOnlySpan<T> samples = tables.Samples;
        Vector128<float> last = Vector128.Create(samples.Length - 1f), half = Vector128.Create(0.5f);

        // A grey pixel reads and writes its one sample three times, and green is written last.
        for (int i = 0, next = channels >= 3 ? 1 : 0; i < row.Length; i += channels)
        {
            Vector128<float> light = reds[int.CreateTruncating(row[i])] + greens[int.CreateTruncating(row[i + next])]
                + blues[int.CreateTruncating(row[i + next + next])];
            Vector128<float> root = Vector128.Sqrt(Vector128.ClampNative(light, Vector128<float>.Zero, Vector128<float>.One));
            Vector128<int> index = Vector128.ConvertToInt32Native((root * last) + half);
            (row[i], row[i + next + next], row[i + next]) = (samples[index[0]], samples[index[2]], samples[index[1]]);
        }
    }

    private sealed class Tables<T>
        where T : unmanaged, IBinaryInteger<T>
    {
        public Tables(ColorSpace from, Matrix4x4 matrix, int steps)
        {
            int full = Formats.SampleTypeOf<T>().FullScale();
            Samples = new T[steps];
            for (int i = 0; i < steps; i++)
            {
                double root = i / (steps - 1.0);
                Samples[i] = T.CreateSaturating((full * ColorSpace.LightToSrgb(root * root)) + 0.5);
            }

            for (int c = 0; c < 3; c++)
            {
                Lights[c] = new Vector128<float>[full + 1];
                for (int sample = 0; sample <= full; sample++)
                {
                    double light = from.Curves[c]((double)sample / full);
                    Lights[c][sample] = matrix[c].AsVector128() * (light > 0 ? (float)Math.Min(light, 2) : 0);
                }
            }
        }

        /// <summary>For each channel and sample, the red, green and blue light that it adds in the new space.</summary>
        public Vector128<float>[][] Lights { get; } = new Vector128<float>[3][];

        /// <summary>The sample for the root of a light. Against the root the curve is nearly straight, so a small table serves.</summary>
        public T[] Samples { get; }
    }
}
