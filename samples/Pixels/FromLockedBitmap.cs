using Akin.Imaging;

internal static class FromLockedBitmap
{
    // The address is that of the top row. The stride of a bottom-up bitmap is negative.
    public static Picture AsPicture(nint topRow, int width, int height, int strideBytes) =>
        Picture.FromPointer(topRow, width, height, PixelLayout.Bgrx, SampleType.UInt8, strideBytes);
}
