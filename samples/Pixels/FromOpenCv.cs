using Akin.Imaging;
using OpenCvSharp;

internal static class FromOpenCv
{
    public static Picture AsPicture(this Mat mat)
    {
        PixelLayout layout = mat.Channels() switch
        {
            1 => PixelLayout.Gray,
            3 => PixelLayout.Bgr,
            4 => PixelLayout.Bgra,
            _ => throw new NotSupportedException("A picture has 1, 3 or 4 channels."),
        };
        SampleType type = mat.Depth() switch
        {
            MatType.CV_8U => SampleType.UInt8,
            MatType.CV_16U => SampleType.UInt16,
            MatType.CV_32F => SampleType.Float32,
            _ => throw new NotSupportedException("Convert the matrix to CV_8U, CV_16U or CV_32F first."),
        };
        return Picture.FromPointer(mat.Data, mat.Width, mat.Height, layout, type, (int)mat.Step());
    }
}
