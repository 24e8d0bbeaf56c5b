using Akin.Imaging;
using Akin.IO;
using Akin.Tests.Motion.Blocks;

namespace Akin.Tests.Files;

public sealed class VideoFrameTests : IDisposable
{
    private static readonly int[][] Colors = [[0, 0, 0], [255, 255, 255], [255, 0, 0], [0, 200, 40], [30, 60, 250], [128, 128, 128]];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("yuv420p", "tv", "bt470bg", 2)]
    [InlineData("yuv420p", "tv", "bt709", 2)]
    [InlineData("yuv422p10le", "pc", "bt709", 1.5)]
    [InlineData("yuv411p", "pc", "bt470bg", 2)]
    [InlineData("yuv444p12le", "tv", "bt2020nc", 1.5)]
    [InlineData("bgr0", "pc", null, 0)]
    public void Frames_have_the_colours_and_the_grey_of_the_picture_that_they_show(
        string format, string range, string? space, double tolerance)
    {
        Picture bars = TestPictures.Paint(6 * 32, 10, (x, _, c) => Colors[x / 32][c], PixelLayout.Rgb);
        string matrix = space switch { "bt709" => "bt709", "bt2020nc" => "bt2020", _ => "bt601" };
        Tools.Run(
            "ffmpeg",
            [
                "-v", "error", "-loop", "1", "-i", folder.Save("bars.png", bars), "-frames:v", "2", "-c:v", "ffv1", "-pix_fmt", format,
                .. space is null ? [] : new[] { "-vf", $"scale=out_range={range}:out_color_matrix={matrix}", "-colorspace", space },
                "-color_range", range, folder["bars.mkv"],
            ]);
        using var video = VideoReader.Open(folder["bars.mkv"]);
        (Picture gray, Picture color) = (video.Read(), video.ReadColor());
        Picture luma = StoredPicture.Convert(bars, PixelLayout.Gray, SampleType.UInt8);
        double unit = gray.SampleType.FullScale() / 255.0;
        for (int x = 16; x < bars.Width; x += 32)
        {
            Assert.Equal(luma.At(x, 5), gray.At(x, 5) / unit, tolerance);
            Assert.All([0, 1, 2], c => Assert.Equal(bars.At(x, 5, c), color.At(x, 5, c) / unit, tolerance));
        }
    }

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData("420", 2, 2, 8)]
    [InlineData("411", 4, 1, 8)]
    [InlineData("444p10", 1, 1, 10)]
    [InlineData("422p16", 2, 1, 16)]
    public void Limited_range_follows_the_formula_at_every_pixel(string layout, int across, int down, int bits)
    {
        const int Width = 71, Height = 5;
        int columns = (Width + across - 1) / across, chroma = columns * ((Height + down - 1) / down), unit = 1 << (bits - 8);
        var random = new Random(bits);
        int[] samples = [.. Enumerable.Range(0, (Width * Height) + (2 * chroma)).Select(_ => random.Next(1 << bits))];
        byte[] frame =
            [.. "FRAME\n"u8, .. samples.SelectMany(sample => bits > 8 ? [(byte)sample, (byte)(sample >> 8)] : new[] { (byte)sample })];
        byte[] header = System.Text.Encoding.ASCII.GetBytes($"YUV4MPEG2 W{Width} H{Height} C{layout}\n");
        using var video = VideoReader.Open(new MemoryStream([.. header, .. frame, .. frame]));
        (Picture gray, Picture color) = (video.Read(), video.ReadColor());
        double white = gray.SampleType.FullScale();
        for (int i = 0; i < Width * Height; i++)
        {
            (int y, int x) = Math.DivRem(i, Width);
            int at = (Width * Height) + (y / down * columns) + (x / across);
            double luma = (samples[i] - (16.0 * unit)) / (219 * unit);
            double cb = (samples[at] - (128.0 * unit)) / (224 * unit), cr = (samples[at + chroma] - (128.0 * unit)) / (224 * unit);
            double[] expected = [luma, luma + (1.402 * cr), luma - (0.344136 * cb) - (0.714136 * cr), luma + (1.772 * cb)];
            double[] actual = [gray.At(x, y), color.At(x, y, 0), color.At(x, y, 1), color.At(x, y, 2)];
            Assert.All(expected.Zip(actual), pair => Assert.Equal(white * Math.Clamp(pair.First, 0, 1), pair.Second, 0.56));
        }
    }

    [Fact]
    public void A_frame_of_another_size_is_refused_before_its_first_byte()
    {
        using var stream = new MemoryStream();
        var writer = new Y4mWriter(stream, (25, 1));
        writer.Write(TestPictures.Noise(1, 8, 6));
        long written = stream.Length;
        Assert.Contains("8 x 7", Assert.Throws<ArgumentException>(() => writer.Write(TestPictures.Noise(1, 8, 7))).Message);
        Assert.Equal(written, stream.Length);
    }

    [Fact]
    public void Each_frame_has_its_own_time()
    {
        string path = TestVideos.Encode(
            folder, "a.mkv", TestVideos.Y4m(4), ["-vf", "setpts=(N*N+10)/TB/10", .. TestVideos.EveryFrame, "-c:v", "ffv1"]);
        Assert.Equal([0, 100, 400, 900], Milliseconds(VideoReader.Open(path)));
        Assert.Equal([0, 33, 67], Milliseconds(VideoReader.Open(new MemoryStream(TestVideos.Y4m(3)))));
    }

    [Fact]
    public void Numbered_pictures_are_a_video_and_a_missing_one_is_named()
    {
        foreach (int n in new[] { 8, 9, 10, 12 })
        {
            folder.Save($"50% {n:D3}.png", TestVideos.Frame(n));
        }

        folder.Save("50% 11.png", TestVideos.Frame(0));
        using var video = VideoReader.Open(folder["50%% %03d.png"]);
        Assert.Equal(TestVideos.Frame(8).Values(), video.Read().Values());
        Assert.True(video.Skip());
        Assert.Equal(TestVideos.Frame(10).At(5, 5), video.ReadColor().At(5, 5, 2));
        Assert.Contains("numbered 11 after frame 2,", Assert.Throws<InvalidDataException>(video.Read).Message, StringComparison.Ordinal);
        Assert.Throws<FileNotFoundException>(() => VideoReader.Open(folder["none%03d.png"]));
    }

    [Theory]
    [InlineData("a.y4m")]
    [InlineData("a.avi")]
    public void A_reader_may_be_disposed_twice_and_then_refuses_to_read(string name)
    {
        var video = VideoReader.Open(TestVideos.Encode(folder, name, TestVideos.Y4m(3)));
        video.Dispose();
        video.Dispose();
        Assert.Throws<ObjectDisposedException>(video.Read);
        Assert.Throws<ObjectDisposedException>(() => video.Skip());
    }

    private static List<double> Milliseconds(VideoReader video)
    {
        using (video)
        {
            List<double> times = [];
            while (video.Skip())
            {
                times.Add(Math.Round(video.Time.TotalMilliseconds));
            }

            return times;
        }
    }
}
