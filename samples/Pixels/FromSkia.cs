using Akin.Imaging;
using SkiaSharp;

internal static class FromSkia
{
    public static Picture AsPicture(this SKBitmap bitmap)
    {
        PixelLayout layout = bitmap.ColorType switch
        {
            SKColorType.Gray8 => PixelLayout.Gray,
            SKColorType.Rgba8888 => PixelLayout.Rgba,
            SKColorType.Bgra8888 => PixelLayout.Bgra,
            SKColorType.Rgb888x => PixelLayout.Rgbx,
            _ => throw new NotSupportedException($"Copy the {bitmap.ColorType} bitmap to Rgba8888 first."),
        };
        return Picture.FromPointer(bitmap.GetPixels(), bitmap.Width, bitmap.Height, layout, SampleType.UInt8, bitmap.RowBytes);
    }
}
