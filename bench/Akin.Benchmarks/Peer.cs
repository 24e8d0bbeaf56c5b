using Akin.Imaging;
using OpenCvSharp;

namespace Akin.Benchmarks;

/// <summary>Gives Akin and OpenCV the same pixels.</summary>
internal static class Peer
{
    /// <summary>A file of the public data sets that docs/performance.md lists.</summary>
    public static string DataPath(string relative) => Path.Combine(
        Environment.GetEnvironmentVariable("AKIN_TEST_DATA")
            ?? throw new InvalidOperationException("Set AKIN_TEST_DATA to the data folder."),
        relative);

    public static Mat Read(string relative, ImreadModes mode = ImreadModes.Color) => Cv2.ImRead(DataPath(relative), mode);

    /// <summary>A view of a matrix, which must outlive it.</summary>
    public static Picture AsPicture(this Mat mat) => Picture.FromPointer(
        mat.Data,
        mat.Width,
        mat.Height,
        mat.Channels() switch { 1 => PixelLayout.Gray, 3 => PixelLayout.Bgr, _ => PixelLayout.Bgra },
        mat.ElemSize1() switch { 1 => SampleType.UInt8, 2 => SampleType.UInt16, _ => SampleType.Float32 },
        (int)mat.Step());
}
