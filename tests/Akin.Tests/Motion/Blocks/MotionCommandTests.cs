using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Motion.Blocks;

public sealed class MotionCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Two_frames_give_vectors_and_pictures()
    {
        JsonElement report = AkinCommand.Json(
            "motion", folder.Save("a.png", TestVideos.Frame(0, 70, 70)), folder.Save("b.png", TestVideos.Frame(1, 70, 70)),
            "-o", folder["v.flo"], "--draw", folder["arrows.png"], "--predict", folder["p.png"], "--residual", folder["r.png"]);
        Assert.Equal((3, -1), (report.GetProperty("medianDx").GetInt32(), report.GetProperty("medianDy").GetInt32()));
        Assert.Equal(3, FieldFile.ReadFlow(folder["v.flo"]).Dx.At(20, 20));
        Assert.Equal(TestVideos.Frame(0).At(20, 20), PictureFile.Read(folder["p.png"]).At(20, 20));
        Assert.Equal(128, PictureFile.Read(folder["r.png"]).At(20, 20));
        Assert.True(PictureFile.Read(folder["arrows.png"]).IsColor);
    }

    [Theory]
    [InlineData("seeded")]
    [InlineData("exhaustive")]
    public void The_camera_and_the_cuts_are_reported_under_every_method(string method)
    {
        Picture[] frames = [RealFootageTests.Posed(0, 1), RealFootageTests.Posed(5, 1), RealFootageTests.Posed(0, 1, seed: 8)];
        string video = folder.Save("v.y4m", [.. "YUV4MPEG2 W320 H240 F25:1 Cmono XCOLORRANGE=FULL\n"u8, .. frames.SelectMany(frame =>
            "FRAME\n"u8.ToArray().Concat(MotionOracle.Samples(frame).Select(sample => (byte)sample)))]);
        JsonElement report = AkinCommand.Json("motion", video, "--method", method, "--camera", folder["c.csv"], "--times");
        Assert.Equal("[2]", report.GetProperty("cuts").GetRawText());
        Assert.Equal(5, report.GetProperty("cameras")[0].GetProperty("angle").GetDouble(), tolerance: 0.03);
        Assert.Equal(JsonValueKind.Null, report.GetProperty("cameras")[1].ValueKind);
        Assert.Matches(@"^frame,dx,dy,angle,scale,cut,time\n0,[^\n]+,0,0\n1,,,,,1,0.04\n$", File.ReadAllText(folder["c.csv"]));

        report = AkinCommand.Json("motion", folder.Save("a.png", frames[0]), folder.Save("b.png", frames[1]), "--method", method);
        Assert.Equal(5, report.GetProperty("camera").GetProperty("angle").GetDouble(), tolerance: 0.03);
    }

    [Fact]
    public void Times_follow_a_variable_rate_from_the_first_frame_of_the_video()
    {
        string video = TestVideos.Encode(folder, "v.mkv", TestVideos.Y4m(6), "-vf", "select=not(eq(n\\,2))", "-vsync", "0", "-c:v", "ffv1");
        AkinCommand.Json("motion", video, "--frames", "1:4", "--times", "-o", folder["v.csv"]);
        Assert.Equal(["time", "0.033", "0.1", "0.133"], File.ReadLines(folder["v.csv"]).Select(line => line.Split(',')[8]).Distinct());
        AkinCommand.Refuses("CSV", "motion", video, "--times");
        AkinCommand.Refuses("coherence", "motion", video, "--coherence", "-1");
    }

    [Fact]
    public void A_piped_video_gives_an_array_and_a_video()
    {
        Process akin = AkinCommand.Start(
            AkinCommand.Program, "motion", "-", "--frames", "1:99", "-o", folder["v.npy"], "--draw", folder["d.y4m"]);
        akin.StandardInput.BaseStream.Write(TestVideos.Y4m(5));
        Assert.StartsWith("Frames 1 to 4: 3 pairs", AkinCommand.Finish(akin).Output);
        (NpyHeader header, float[] values) = InputFile.Read(folder["v.npy"], Npy.Read<float>);
        Assert.Equal([3, 3, 4, 2], header.Shape);
        Assert.Equal([3, -1], values[^6..^4]);
        using VideoReader drawn = VideoReader.Open(folder["d.y4m"]);
        Assert.Equal([true, true, true, false], new[] { drawn.Skip(), drawn.Skip(), drawn.Skip(), drawn.Skip() });
    }

    [Theory]
    [InlineData("y4m")]
    [InlineData("mkv")]
    [InlineData("avi")]
    public void A_cut_off_video_names_frames_that_work(string format)
    {
        byte[] whole = TestVideos.Y4m(format == "y4m" ? 6 : 40);
        whole = format == "y4m"
            ? whole
            : File.ReadAllBytes(TestVideos.Encode(folder, "whole." + format, whole, "-c:v", "mjpeg", "-q:v", "1"));
        string cut = folder.Save("cut." + format, whole[..(whole.Length * 3 / 4)]);
        AkinCommand.Outcome outcome = AkinCommand.Run("motion", cut, "-o", folder["v.csv"]);
        outcome.AssertRefusal("last good frame");
        Assert.False(File.Exists(folder["v.csv"]));
        AkinCommand.Json(
            "motion", cut, "--frames", Regex.Match(outcome.Error, @"--frames (\d+:\d+)").Groups[1].Value, "-o", folder["v.csv"]);
        Assert.Contains("\n2,16,16,16,16,3,-1,", File.ReadAllText(folder["v.csv"]));
    }

    [Fact]
    public void Videos_that_cannot_serve_are_refused()
    {
        string three = folder.Save("three.y4m", TestVideos.Y4m(3));
        AkinCommand.Refuses("only one frame", "motion", folder.Save("one.y4m", TestVideos.Y4m(1)));
        AkinCommand.Refuses("has the frames 0:2", "motion", three, "--frames", "2:9");
        AkinCommand.Refuses(".y4m", "motion", three, "--draw", folder["arrows.png"], "-o", folder["v.csv"]);
        AkinCommand.Refuses("words.mp4", "motion", folder.Save("words.mp4", "not a video"u8.ToArray()));
        Assert.Equal(["one.y4m", "three.y4m", "words.mp4"], folder.Names);
    }

    [Fact]
    public void A_missing_ffmpeg_is_explained()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs env.");
        string runtime = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location), "../../.."));
        string clip = folder.Save("clip.mp4", [1, 2, 3]);
        AkinCommand.Finish(AkinCommand.Start("env", "PATH=" + folder.Root, "DOTNET_ROOT=" + runtime, AkinCommand.Program, "motion", clip))
            .AssertRefusal("install ffmpeg");
    }

    [Fact]
    public void No_ffmpeg_outlives_a_cancelled_or_closed_reader()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It looks for the child with pgrep.");
        string clip = TestVideos.Encode(folder, "long.mkv", TestVideos.Y4m(2), "-vf", "loop=200:2", "-c:v", "ffv1");
        bool IsRunning() => AkinCommand.Finish(AkinCommand.Start("pgrep", "-f", clip)).ExitCode == 0;

        using var source = new CancellationTokenSource();
        using (VideoReader cancelled = VideoReader.Open(clip, source.Token))
        {
            Assert.True(IsRunning());
            source.Cancel();
            Assert.False(IsRunning());
            Assert.Throws<OperationCanceledException>(cancelled.Read);
        }

        VideoReader.Open(clip).Dispose();
        Assert.False(IsRunning());
    }

    [Fact]
    public void Shares_under_gnu_parallel_join_into_a_single_run_after_a_kill()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        Tools.Find("parallel");
        byte[] clip = TestVideos.Y4m(9);
        AkinCommand.Json("motion", folder.Save("clip.y4m", clip), "-o", folder["single.csv"]);

        // The first time, share 1 gets its video through a pipe that stalls, and is killed while it waits with a pair written.
        folder.Save("start", clip[..(clip.Length * 3 / 4)]);
        folder.Save("share.sh", """
            frames=$(($1 * 3)):$(($1 * 3 + 3))
            if [ "$1" != 1 ] || [ -e stalled ]; then exec "$AKIN" motion clip.y4m --frames $frames -o part$1.csv; fi
            mkfifo stalled
            "$AKIN" motion stalled --frames $frames -o part$1.csv &
            exec 3>stalled
            cat start >&3
            sleep 0.3
            kill -9 $!
            wait $!
            """u8.ToArray());
        Tools.Run("sh", "-ec", """
            cd "$0"; export AKIN="$1" PARALLEL_HOME="$0"
            if parallel --joblog log sh share.sh ::: 0 1 2; then exit 1; fi
            test ! -e part1.csv
            parallel --joblog log --resume-failed sh share.sh ::: 0 1 2
            awk 'NR == 1 || FNR > 1' part0.csv part1.csv part2.csv >joined.csv
            """, folder.Root, AkinCommand.Program);
        Assert.Equal(1 + 3 + 1, File.ReadAllLines(folder["log"]).Length);
        Assert.Equal(File.ReadAllBytes(folder["single.csv"]), File.ReadAllBytes(folder["joined.csv"]));
    }
}
