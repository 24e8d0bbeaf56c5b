using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating;

namespace Akin.Cli;

/// <summary>
/// Vector kernels cannot be precompiled, because they depend on the processor. Searching a tiny picture on a spare core compiles
/// them while the main thread still parses the arguments and decodes the files.
/// </summary>
internal static class JitWarmUp
{
    public static void StartFor(string[] args)
    {
        if (args is ["locate", _, _, ..] && RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
        {
            new Thread(Locate) { IsBackground = true }.Start();
        }
    }

    private static void Locate()
    {
        const int Width = 256, Height = 128;
        byte[] pixels = new byte[3 * Width * Height];
        var random = new SeededRandom(1);
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = (byte)((i / 3 % Width / 2) + (i / 3 / Width) + random.Below(2));
        }

        Picture scene = Picture.FromMemory(pixels, Width, Height, PixelLayout.Rgb);
        Locator.Locate(scene, scene.Crop(new Box(101, 50, 32, 32)), new LocateOptions { Threads = 1 });
    }
}
