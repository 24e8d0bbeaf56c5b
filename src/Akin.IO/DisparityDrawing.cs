using System.Globalization;
using Akin.Imaging;
using Akin.Stereo;

namespace Akin.IO;

/// <summary>Draws disparities for people.</summary>
public static class DisparityDrawing
{
    /// <summary>A new RGB picture in which near is bright, far is dark blue, and holes are black.</summary>
    /// <param name="disparity">A grey float picture.</param>
    /// <param name="withKey">Whether a strip is added below, which says the disparity of each colour.</param>
    /// <param name="range">The disparities of the end colours, which a video's frames should share. By default, the map's own.</param>
    /// <exception cref="ArgumentException">The map is not a grey float picture.</exception>
    public static Picture Draw(Picture disparity, bool withKey = false, DisparityRange? range = null)
    {
        StereoCalibration.RequireMap(disparity);
        (float low, float high) = range is { } given ? (given.Min, given.Max) : BulkOf(disparity);
        Canvas map = ColorMap.Draw(disparity, low, high);
        return (withKey ? WithKey(map, low, high) : map).Picture;
    }

    /// <summary>The ends of the colours leave out the outer thousandths, so that a few stray pixels do not pale the rest.</summary>
    private static (float Low, float High) BulkOf(Picture map)
    {
        int step = 1 + (int)Math.Sqrt(map.Bounds.Area / 40_000.0);
        var samples = new List<float>();
        for (int y = 0; y < map.Height; y += step)
        {
            ReadOnlySpan<float> row = map.Row<float>(y);
            for (int x = 0; x < row.Length; x += step)
            {
                samples.Add(row[x]);
            }
        }

        samples.RemoveAll(sample => !float.IsFinite(sample));
        samples.Sort();
        return samples.Count == 0 ? default : (samples[samples.Count / 1000], samples[^(1 + (samples.Count / 1000))]);
    }

    private static Canvas WithKey(Canvas map, double low, double high)
    {
        int size = Math.Clamp(map.Width / 70, 10, 60), top = map.Height + (size / 2);
        var canvas = new Canvas(map.Width, map.Height + (4 * size), Rgb.White);
        for (int y = 0; y < map.Height; y++)
        {
            map.Row(y).CopyTo(canvas.Row(y));
        }

        for (int x = 0; x < map.Width; x++)
        {
            canvas.Fill(new Box(x, top, 1, size), ColorMap.At(high > low ? (x + 0.5) / map.Width : 0.5));
        }

        // Ticks at 1, 2 or 5 times a power of ten, at least eight letters apart.
        double least = Math.Max((high - low) * 8 * size / map.Width, Math.Max(0.01, Math.Max(-low, high) / 1e6));
        double power = Math.Pow(10, Math.Floor(Math.Log10(least))), step = power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
        for (double value = high > low ? Math.Ceiling(low / step) * step : low; value <= high; value += step)
        {
            string label = (Math.Round(value, 2) + 0.0).ToString("0.## 'px'", CultureInfo.InvariantCulture);
            int x = (int)((high > low ? (value - low) / (high - low) : 0.5) * (map.Width - 1)), length = StrokeFont.Measure(label, size);
            canvas.Fill(new Box(x, top + size, 1, size / 2), Rgb.Black);
            canvas.Text(label, Math.Max(1, Math.Min(x - (length / 2), map.Width - length - 1)), top + (7 * size / 4), Rgb.Black, size);
        }

        return canvas;
    }
}
