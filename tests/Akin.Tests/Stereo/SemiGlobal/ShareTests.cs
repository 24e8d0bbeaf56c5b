using Akin.Imaging;
using Akin.IO;
using Akin.Stereo;

namespace Akin.Tests.Stereo.SemiGlobal;

public sealed class ShareTests
{
    // Unrelated noise is the hardest case: every path, patch and hole depends on far rows.
    private static readonly Picture Left = TestPictures.Texture(1, 90, 700, PixelLayout.Rgb);
    private static readonly Picture Right = TestPictures.Noise(2, 90, 700, PixelLayout.Rgb);
    private static readonly StereoOptions Options = new() { Range = new(-2, 9) };

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(3, true, false)]
    [InlineData(8, false, true)]
    [InlineData(13, false, false)]
    public void Shares_join_into_the_bytes_of_a_single_run(int count, bool raw, bool keepHoles)
    {
        StereoOptions options = Options with { Raw = raw, KeepHoles = keepHoles, Range = count == 13 ? null : Options.Range };
        StereoResult whole = StereoMatcher.Match(Left, Right, options);
        StereoResult joined = StereoMatcher.Merge(Enumerable.Range(1, count).Reverse().Select(number => Share(number, count, options)));
        Assert.Equal(whole.Disparity.Bytes(), joined.Disparity.Bytes());
        Assert.Equal(whole.Reasons?.Bytes(), joined.Reasons?.Bytes());
    }

    [Fact]
    public void Missing_doubled_and_foreign_shares_are_refused()
    {
        StereoShare first = Share(1, 2, Options), second = Share(2, 2, Options);
        Refuses("missing: 2", first);
        Refuses("doubled", first, second, second);
        Refuses("one of 3", first, Share(2, 3, Options));
        Refuses("range", first, Share(2, 2, Options with { Range = new(0, 9) }));
        Refuses("options", first, Share(2, 2, Options with { KeepHoles = true }));
        Refuses("pictures", first, StereoMatcher.MatchShare(Right, Left, 2, 2, Options));

        static void Refuses(string naming, params StereoShare[] shares) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(() => StereoMatcher.Merge(shares)).Message);
    }

    [Fact]
    public void Shares_of_the_first_release_join_as_they_did_but_never_with_new_ones()
    {
        // That release's command made them from the box below of the samples, with --range 0:15, and merged them into the map.
        static string Pinned(string name) => Checkout.PathOf($"tests/Akin.Tests/Stereo/Pinned/{name}");
        using var folder = new TempFolder();
        AkinCommand.Json("merge", Pinned("0.1.0-2.share"), Pinned("0.1.0-1.share"), "-o", folder["joined.pfm"]);
        Assert.Equal(File.ReadAllBytes(Pinned("0.1.0.pfm")), File.ReadAllBytes(folder["joined.pfm"]));

        static Picture Sample(string name) => PictureFile.Read(Checkout.PathOf($"samples/{name}.png")).Crop(new Box(100, 100, 40, 70));
        StereoShare fresh = StereoMatcher.MatchShare(Sample("left"), Sample("right"), 2, 2, new() { Range = new(0, 15) });
        StereoShare[] mixed = [ShareFile.Read(Pinned("0.1.0-1.share")), fresh];
        Assert.Contains("another version", Assert.Throws<ArgumentException>(() => StereoMatcher.Merge(mixed)).Message);
    }

    [Fact]
    public void A_damaged_share_is_refused()
    {
        byte[] bytes = Written(Share(1, 8, Options)), flipped = [.. bytes];
        flipped[1000] ^= 1;
        foreach (byte[] damaged in (byte[][])[flipped, bytes[..^9], [.. bytes, 0], bytes[1..]])
        {
            Assert.Throws<InvalidDataException>(() => ShareFile.Parse(new MemoryStream(damaged)));
        }
    }

    [Fact]
    public void Gnu_parallel_resumes_a_killed_share()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs GNU coreutils.");
        Tools.Find("parallel");
        using var folder = new TempFolder();
        string left = folder.Save("left.png", Left), right = folder.Save("right.png", Right);
        string[] merge = ["merge", folder["1.share"], folder["3.share"], "-o", folder["joined.pfm"]];

        // While the marker is there, the second share keeps computing until it is killed.
        folder.Save("stall2", []);
        folder.Save("job.sh", """
            run="exec"
            if [ -e "stall$1" ]; then run="exec timeout -s KILL 1"; stall="--repeat 1000000"; fi
            $run "$AKIN" stereo left.png right.png --range -2:9 --tile "$1/3" -o "$1.share" $stall
            """u8.ToArray());
        Assert.Equal(1, RunParallel());
        Assert.DoesNotContain("2.share", folder.Names);
        AkinCommand.Refuses("missing: 2", merge);

        File.Delete(folder["stall2"]);
        Assert.Equal(0, RunParallel());
        Assert.Equal(1 + 3 + 1, File.ReadAllLines(folder["jobs.log"]).Length);
        AkinCommand.Json([.. merge, folder["2.share"]]);
        AkinCommand.Json("stereo", left, right, "--range", "-2:9", "-o", folder["whole.pfm"]);
        Assert.Equal(File.ReadAllBytes(folder["whole.pfm"]), File.ReadAllBytes(folder["joined.pfm"]));

        int RunParallel() => AkinCommand.Finish(AkinCommand.Start(
            "env", "-C", folder.Root, $"AKIN={AkinCommand.Program}", $"PARALLEL_HOME={folder.Root}",
            "parallel", "--joblog", "jobs.log", "--resume-failed", "sh", "job.sh", ":::", "1", "2", "3")).ExitCode;
    }

    private static StereoShare Share(int number, int count, StereoOptions options) =>
        ShareFile.Parse(new MemoryStream(Written(StereoMatcher.MatchShare(Left, Right, number, count, options))));

    private static byte[] Written(StereoShare share)
    {
        using var stream = new MemoryStream();
        ShareFile.Write(stream, share);
        return stream.ToArray();
    }
}
