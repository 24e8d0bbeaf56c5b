using System.Text;
using Akin.Imaging;

namespace Akin.Tests.Motion.Blocks;

internal static class TestVideos
{
    private static readonly Lazy<bool> HasFpsMode =
        new(() => AkinCommand.Finish(AkinCommand.Start(Tools.Find("ffmpeg"), "-h", "long")).Output.Contains("-fps_mode"));

    /// <summary>The option that keeps FFmpeg from dropping or doubling frames, by its name in the version at hand.</summary>
    public static string[] EveryFrame => [HasFpsMode.Value ? "-fps_mode" : "-vsync", "passthrough"];

    /// <summary>Frame n of a pan that moves the scene by 3, -1 in each frame.</summary>
    public static Picture Frame(int n, int width = 64, int height = 48) => MotionOracle.View(width, height, 3 * n, -n);

    public static byte[] Y4m(
        int frames, int width = 64, int height = 48, string tags = "C420jpeg XCOLORRANGE=FULL", int? otherBytes = null, int bits = 8)
    {
        List<byte> bytes = [.. Encoding.ASCII.GetBytes($"YUV4MPEG2 W{width} H{height} F30:1 {tags}\n")];
        for (int n = 0; n < frames; n++)
        {
            bytes.AddRange(n == 1 ? "FRAME Ip\n"u8 : "FRAME\n"u8);
            foreach (int sample in MotionOracle.Samples(Frame(n, width, height)).Select(value => (int)value << (bits - 8)))
            {
                bytes.AddRange(bits == 8 ? [(byte)sample] : [(byte)sample, (byte)(sample >> 8)]);
            }

            bytes.AddRange(Enumerable.Repeat((byte)128, otherBytes ?? (width * height / 2)));
        }

        return [.. bytes];
    }

    /// <summary>Encodes with FFmpeg. Without it the calling test is skipped.</summary>
    public static string Encode(TempFolder folder, string name, byte[] y4m, params string[] options)
    {
        Tools.Run("ffmpeg", ["-v", "error", "-i", folder.Save("source.y4m", y4m), .. options, "file:" + folder[name]]);
        return folder[name];
    }
}
