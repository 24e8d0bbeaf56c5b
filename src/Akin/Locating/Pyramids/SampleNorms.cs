using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Matching;

namespace Akin.Locating.Pyramids;

/// <summary>Brings templates and scenes into p-pyramids.</summary>
internal static class SampleNorms
{
    /// <summary>The pyramid of one window, whose slices lie one below the other.</summary>
    public static NormPlanes Of(SamplePlanes window, PyramidShape shape, double p, int topOrder, Work work)
    {
        var planes = new NormPlanes(shape, shape.Size, p, topOrder);
        for (int z = 0; z < shape.Size.Z; z++)
        {
            Fill(planes, z, window, z * shape.Size.Y, shape.Size.Y);
        }

        planes.Build(work);
        return planes;
    }

    public static void Fill(NormPlanes planes, int z, SamplePlanes source, int top, int rows)
    {
        for (int line = 0; line < source.Channels * rows; line++)
        {
            (int channel, int y) = Math.DivRem(line, rows);
            source.ReadFloats(channel, 0, top + y, 0, planes.SampleRow(channel, y, z));
        }
    }

    /// <summary>No sample is greater than this in magnitude.</summary>
    public static float MagnitudeOf(SamplePlanes samples) =>
        samples.Format.SampleType == SampleType.Float32 ? samples.FloatMagnitude : samples.Format.SampleType.FullScale();
}
