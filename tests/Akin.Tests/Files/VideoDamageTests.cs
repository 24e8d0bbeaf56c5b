using System.Globalization;
using System.Text.RegularExpressions;
using Akin.IO;
using Akin.Tests.Motion.Blocks;

namespace Akin.Tests.Files;

public sealed class VideoDamageTests : IDisposable
{
    private const int Count = 50;
    private static readonly Lazy<byte[]> Source = new(() => TestVideos.Y4m(Count, 96, 64, "C420jpeg"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("hole", "a.webm", "libvpx")]
    [InlineData("hole", "a.avi", "mjpeg")]
    [InlineData("hole", "a.mp4", "libx264")]
    [InlineData("lost packets", "a.ts", "libx264")]
    [InlineData("lost packets", "a.ts", "mpeg2video")]
    [InlineData("cut", "a.mkv", "libx264")]
    [InlineData("cut", "a.ts", "libx264")]
    [InlineData("cut between frames", "a.avi", "mpeg4")]
    public void Damage_is_an_error_whose_last_good_frame_is_at_most_two_early(string damage, string name, string codec)
    {
        string whole = Encode(name, "-c:v", codec, "-b:v", "400k", "-g", "20");
        byte[] bytes = File.ReadAllBytes(whole);
        int at = bytes.Length / 2 / 188 * 188;
        string damaged = folder.Save("damaged-" + name, damage switch
        {
            "hole" => [.. bytes[..at], .. new byte[bytes.Length / 8], .. bytes[(at + (bytes.Length / 8))..]],
            "lost packets" => [.. bytes[..at], .. bytes[(at + (5 * 188))..]],
            "cut" => bytes[..(at + 77)],
            _ => bytes[..(at + bytes.AsSpan(at).IndexOf("00dc"u8))],
        });
        int truth = Checksums(whole).Zip(Checksums(damaged)).TakeWhile(pair => pair.First == pair.Second).Count();

        using var video = VideoReader.Open(damaged);
        string message = Assert.Throws<InvalidDataException>(() => SkipAll(video)).Message;
        Assert.InRange(
            int.Parse(Regex.Match(message, @"after frame (\d+)").Groups[1].Value, CultureInfo.InvariantCulture), truth - 3, truth - 1);
        Assert.Equal(message, Assert.Throws<InvalidDataException>(video.Read).Message);
    }

    [Fact]
    public void Recordings_that_are_joined_or_start_between_key_frames_are_whole()
    {
        byte[] stream = File.ReadAllBytes(Encode("a.ts", "-c:v", "libx264", "-g", "10", "-x264-params", "open-gop=1"));
        Assert.Equal(2 * Count, FramesOf(folder.Save("joined.ts", [.. stream, .. stream])));

        string late = folder.Save("late.ts", stream[(stream.Length / 4 / 188 * 188)..]);
        Assert.Equal(Checksums(late).Length, FramesOf(late));
    }

    [Fact]
    public void A_complaint_about_every_frame_of_a_webcam_is_no_damage()
    {
        Encode("a.jpg", "-frames:v", "1");
        byte[] frame = [0xFF, 0xD8, 0xFF, 0xE0, 0, 4, 1, 2, .. File.ReadAllBytes(folder["a.jpg"])[2..]];
        Assert.Equal(300, FramesOf(folder.Save("a.mjpeg", [.. Enumerable.Repeat(frame, 300).SelectMany(bytes => bytes)])));
    }

    [Theory]
    [InlineData("a.avi", "-seekable", "0")]
    [InlineData("a.mkv", "-live", "1")]
    [InlineData("a.mp4", "-movflags", "frag_keyframe+empty_moov")]
    public void Containers_that_were_written_without_seeking_are_whole(string name, params string[] options) =>
        Assert.Equal(Count, FramesOf(Encode(name, ["-c:v", "mpeg4", .. options])));

    [Fact]
    public void The_default_stream_is_read_and_not_a_preview_before_it()
    {
        string Streams(string name, string first, string second) => Encode(
            name, "-map", "0", "-map", "0", "-s:v:0", "32x16", "-disposition:v:0", first, "-disposition:v:1", second, "-c:v", "ffv1");
        foreach ((string path, int width) in new[] { (Streams("a.mkv", "0", "default"), 96), (Streams("b.mkv", "default", "0"), 32) })
        {
            using var video = VideoReader.Open(path);
            Assert.Equal(width, video.Width);
        }
    }

    private static long SkipAll(VideoReader video)
    {
        while (video.Skip())
        {
        }

        return video.Position;
    }

    private static long FramesOf(string path)
    {
        using var video = VideoReader.Open(path);
        return SkipAll(video);
    }

    /// <summary>Of the frames that FFmpeg alone gets from a file, with whatever it patches over.</summary>
    private static string[] Checksums(string path)
    {
        string[] arguments = ["-v", "quiet", "-threads", "1", "-i", path, .. TestVideos.EveryFrame, "-f", "framecrc", "-"];
        string lines = AkinCommand.Finish(AkinCommand.Start(Tools.Find("ffmpeg"), arguments)).Output;
        return [.. Regex.Matches(lines, "0x[0-9a-f]{8}").Select(match => match.Value)];
    }

    private string Encode(string name, params string[] options) =>
        TestVideos.Encode(folder, name, Source.Value, ["-threads", "1", .. options]);
}
