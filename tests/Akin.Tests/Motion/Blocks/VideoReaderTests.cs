using System.Text;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Motion.Blocks;

public sealed class VideoReaderTests
{
    [Theory]
    [InlineData("", 2 * 4 * 3, 8)]
    [InlineData("Ip A1:1 C420mpeg2", 2 * 4 * 3, 8)]
    [InlineData("C420paldv", 2 * 4 * 3, 8)]
    [InlineData("C411", 2 * 2 * 5, 8)]
    [InlineData("XYSCSS=422", 2 * 4 * 5, 8)]
    [InlineData("C444", 2 * 35, 8)]
    [InlineData("C444alpha", 3 * 35, 8)]
    [InlineData("Cmono", 0, 8)]
    [InlineData("C420p10", 4 * 4 * 3, 10)]
    [InlineData("C422p12", 4 * 4 * 5, 12)]
    [InlineData("C444p16", 4 * 35, 16)]
    [InlineData("Cmono9", 0, 9)]
    public void Every_layout_gives_its_luma(string tags, int otherBytes, int bits)
    {
        using VideoReader video = VideoReader.Open(new MemoryStream(TestVideos.Y4m(3, 7, 5, tags + " XCOLORRANGE=FULL", otherBytes, bits)));
        Assert.True(video.Skip());
        for (int n = 1; n < 3; n++)
        {
            double gain = bits > 8 ? 65535.0 * (1 << (bits - 8)) / ((1 << bits) - 1) : 1;
            Assert.All(
                MotionOracle.Samples(TestVideos.Frame(n, 7, 5)).Zip(MotionOracle.Samples(video.Read())),
                pair => Assert.Equal(gain * pair.First, pair.Second, 0.51));
        }

        Assert.Null(video.Read());
        Assert.Equal(3, video.Position);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("RIFF", "YUV4MPEG2")]
    [InlineData("YUV4MPEG2 W4 H4", "no end")]
    [InlineData("YUV4MPEG2 W4 H-4\n", "height")]
    [InlineData("YUV4MPEG2 W200000 H200000\n", "limit")]
    [InlineData("YUV4MPEG2 W4 H4 C423\n", "C423")]
    [InlineData("YUV4MPEG2 W20000 H20000\nFRAME\n", "first frame")]
    [InlineData("YUV4MPEG2 W1 H1 Cmono\nFRAME\n.FRAME\n.FRA", "after frame 1,")]
    [InlineData("YUV4MPEG2 W1 H1 Cmono\nFRAME\n..FRAME\n.", "after frame 0,")]
    public void Broken_streams_are_refused(string text, string naming)
    {
        using var stream = new MemoryStream(Encoding.ASCII.GetBytes(text));
        Assert.Contains(naming, Assert.Throws<InvalidDataException>(() => Frames(VideoReader.Open(stream))).Message);
    }

    [Fact]
    public void What_is_written_can_be_read()
    {
        using var stream = new MemoryStream();
        Picture frame = TestPictures.Noise(1, 9, 4, type: SampleType.UInt16);
        new Y4mWriter(stream, (30000, 1001)).Write(frame);
        stream.Position = 0;
        VideoReader video = VideoReader.Open(stream);
        Assert.Equal((30000, 1001), video.Rate);
        Assert.Equal([MotionOracle.Samples(frame)], Frames(video));
    }

    [Fact]
    public void Ffmpeg_neither_drops_nor_doubles_frames_of_a_varying_rate()
    {
        using var folder = new TempFolder();
        string name = OperatingSystem.IsWindows() ? "-clip.mkv" : "-i concat:a %d.mkv";
        string path = TestVideos.Encode(
            folder, name, TestVideos.Y4m(8),
            ["-vf", "setpts=N*N*N/TB/90", .. TestVideos.EveryFrame, "-color_range", "pc", "-c:v", "ffv1"]);
        Assert.Equal(Enumerable.Range(0, 8).Select(n => MotionOracle.Samples(TestVideos.Frame(n))), Frames(VideoReader.Open(path)));
    }

    [Fact]
    public void Ten_bits_at_an_odd_width_come_through_ffmpeg_untouched()
    {
        using var folder = new TempFolder();
        byte[] source = TestVideos.Y4m(2, 33, 17, "C420p10", 4 * 17 * 9, bits: 10);
        string path = TestVideos.Encode(folder, "deep.mkv", source, "-c:v", "ffv1");
        Assert.Equal(Frames(VideoReader.Open(new MemoryStream(source))), Frames(VideoReader.Open(path)));
    }

    [Fact]
    public void A_change_of_size_is_not_scaled_away()
    {
        using var folder = new TempFolder();
        byte[] Part(int width) => File.ReadAllBytes(TestVideos.Encode(folder, $"{width}.mjpeg", TestVideos.Y4m(3, width)));
        string path = folder.Save("both.mjpeg", [.. Part(64), .. Part(32)]);
        Assert.Contains(
            "from 64 x 48 to 32 x 48 after frame 2,", Assert.Throws<InvalidDataException>(() => Frames(VideoReader.Open(path))).Message);
    }

    private static List<double[]> Frames(VideoReader video)
    {
        using (video)
        {
            List<double[]> frames = [];
            while (video.Read() is { } frame)
            {
                frames.Add(MotionOracle.Samples(frame));
            }

            return frames;
        }
    }
}
