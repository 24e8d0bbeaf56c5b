using System.Runtime.InteropServices;
using Akin.Imaging;
using Akin.IO;
using OpenCvSharp;
using SkiaSharp;

// Each view must show the file's colours, and then a change made by its owner, which proves that nothing was copied.
string path = args[0];
Picture file = PictureFile.Read(path);

using SKBitmap bitmap = SKBitmap.Decode(path);
Verify("SkiaSharp", bitmap.AsPicture(), file, () => bitmap.SetPixel(0, 0, new SKColor(1, 2, 3)));

using Mat whole = Cv2.ImRead(path), part = new(whole, new Rect(171, 20, 301, 200));
Verify("OpenCvSharp", part.AsPicture(), file.Crop(new Box(171, 20, 301, 200)), () => part.Set(0, 0, new Vec3b(3, 2, 1)));

using Mat bottomUp = Cv2.ImRead(path).CvtColor(ColorConversionCodes.BGR2BGRA).Flip(FlipMode.X);
nint topRow = bottomUp.Ptr(bottomUp.Height - 1);
Picture locked = FromLockedBitmap.AsPicture(topRow, bottomUp.Width, bottomUp.Height, -(int)bottomUp.Step());
Verify("A locked bitmap", locked, file, () => Marshal.Copy(new byte[] { 3, 2, 1 }, 0, topRow, 3));

static void Verify(string source, Picture view, Picture expected, Action paintCorner)
{
    bool same = Enumerable.Range(0, view.Height).All(y => Enumerable.Range(0, view.Width).All(x => At(view, x, y) == At(expected, x, y)));
    paintCorner();
    Console.WriteLine(same && At(view, 0, 0) == (1, 2, 3)
        ? $"{source}: the same pixels, without a copy"
        : throw new InvalidOperationException($"{source}: the view is wrong."));
}

static (int Red, int Green, int Blue) At(Picture picture, int x, int y)
{
    ReadOnlySpan<byte> row = picture.Row<byte>(y), pixel = row[(x * (row.Length / picture.Width))..];
    int red = picture.Layout is PixelLayout.Bgr or PixelLayout.Bgra or PixelLayout.Bgrx ? 2 : 0;
    return (pixel[red], pixel[1], pixel[2 - red]);
}
