using System.Runtime.InteropServices;
using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Matching;

namespace Akin.Motion;

/// <summary>The first frame as the vectors rebuild it from the second.</summary>
internal static unsafe class Prediction
{
    /// <summary>The prediction's error with white as 1, for vectors in steps.</summary>
    public static double MeanSquaredError(MotionJob job, int steps, Work work)
    {
        var squares = new BlockCost(job.Cost.First, job.Cost.Second, Cost.Ssd, job.Grid.Side);
        double[] rows = new double[job.Grid.Rows];
        work.For(rows.Length, row =>
        {
            using BlockProbe probe = squares.NewProbe();
            using var interpolator = new BlockInterpolator(squares.Second, job.Grid.Side, steps);
            double sum = 0;
            for (int i = row * job.Grid.Columns; i < (row + 1) * job.Grid.Columns; i++)
            {
                probe.Load(job.Grid[i]);
                byte* samples = interpolator.Read(probe.Block, job.Field[i].Dx, job.Field[i].Dy, out nint stride);
                sum += probe.Against(samples, stride, double.PositiveInfinity);
            }

            rows[row] = sum;
        });
        (SampleType type, int channels) = squares.First.Format;
        return rows.Sum() / ((double)job.Grid.Width * job.Grid.Height * channels * type.FullScale() * type.FullScale());
    }

    public static Picture Paint(MotionField field, Picture second)
    {
        using SearchFrame frame = SearchFrame.From(second, CommonFormat.Of(second, second), Work.OneThread);
        using var interpolator = new BlockInterpolator(frame, field.Grid.Side, field.Steps);
        int channels = frame.Format.Channels, pixelBytes = channels * second.SampleType.Bytes();
        Picture result = Picture.Allocate(
            second.Width, second.Height, channels == 1 ? PixelLayout.Gray : PixelLayout.Rgb, second.SampleType);
        for (int i = 0; i < field.Grid.Count; i++)
        {
            Box block = field.Grid[i];
            byte* source = interpolator.Read(block, field.Moves[i].Dx, field.Moves[i].Dy, out nint stride);
            for (int y = block.Y; y < block.Bottom; y++, source += stride)
            {
                Span<byte> target = result.RowBytes(y).Slice(block.X * pixelBytes, block.Width * pixelBytes);
                if (second.SampleType != SampleType.UInt16)
                {
                    new Span<byte>(source, target.Length).CopyTo(target);
                    continue;
                }

                Span<ushort> samples = MemoryMarshal.Cast<byte, ushort>(target);
                for (int x = 0; x < samples.Length; x++)
                {
                    samples[x] = (ushort)((float*)source)[x];
                }
            }
        }

        return result;
    }

    public static Picture Subtract(Picture first, Picture predicted)
    {
        var format = CommonFormat.Of(first, predicted);
        Picture result = Picture.Allocate(
            first.Width, first.Height, format.Channels == 1 ? PixelLayout.Gray : PixelLayout.Rgb, SampleType.Float32);
        float[] actual = new float[first.Width], expected = new float[first.Width];
        for (int y = 0; y < first.Height; y++)
        {
            Span<float> row = result.WritableRow<float>(y);
            for (int channel = 0; channel < format.Channels; channel++)
            {
                PixelRows.Read<float>(first, 0, y, format.ChannelAt(channel), actual);
                PixelRows.Read<float>(predicted, 0, y, format.ChannelAt(channel), expected);
                for (int x = 0; x < actual.Length; x++)
                {
                    row[(x * format.Channels) + channel] = actual[x] - expected[x];
                }
            }
        }

        return result;
    }
}
