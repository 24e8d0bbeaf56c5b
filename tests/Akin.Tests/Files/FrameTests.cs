using System.Text.Json;
using Akin.Comparing;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Files;

public sealed class FrameTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Formats => [".png", ".gif", ".webp", ".tif", ".pam"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_frame_is_read_and_the_first_that_differs_is_named(string extension)
    {
        string expected = Save("a" + extension, 1, 2, 3, 4), actual = Save("b" + extension, 1, 2, 9, 8);
        Assert.Equal([20, 40, 60, 80], PictureFile.ReadFrames(expected).Select(frame => frame.At(9, 9)));

        CompareResult result = PictureFile.Compare(expected, actual);
        Assert.Equal((Verdict.Different, 2, new Box(8, 8, 10, 10)), (result.Verdict, result.Frame, result.Regions.Single()));
        Assert.Contains("Frame or page 2", result.ToString(), StringComparison.Ordinal);
        Assert.Equal(Verdict.Same, PictureFile.Compare(expected, Save("c.tif", 1, 2, 3, 4)).Verdict);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void One_frame_more_is_a_difference(string extension)
    {
        string shorter = Save("a" + extension, 1, 2), longer = Save("b" + extension, 1, 2, 3);
        foreach (CompareResult result in new[] { PictureFile.Compare(shorter, longer), PictureFile.Compare(longer, shorter) })
        {
            Assert.Equal((Verdict.Different, 2), (result.Verdict, result.Frame));
        }
    }

    [Theory]
    [InlineData(".png", 30)]
    [InlineData(".gif", 6)]
    [InlineData(".webp", 6)]
    [InlineData(".tif", 60)]
    [InlineData(".pam", 6)]
    public void A_cut_in_the_last_frame_is_named_even_in_equal_files(string extension, int lost)
    {
        string cut = folder.Save("cut" + extension, File.ReadAllBytes(Save("a" + extension, 1, 2, 3))[..^lost]);
        Assert.Contains("cut" + extension, Assert.Throws<InvalidDataException>(() => PictureFile.Compare(cut, cut)).Message);
    }

    [Fact]
    public void The_command_names_the_frame_and_other_jobs_say_that_they_took_the_first()
    {
        string expected = Save("a.gif", 1, 2, 3), actual = Save("b.gif", 1, 5);
        JsonElement report = AkinCommand.Json("compare", expected, actual, "--diff", folder["diff.png"], "--report", folder["report.html"]);
        int Number(string name) => report.GetProperty(name).GetInt32();
        Assert.Equal((1, 3, 2), (Number("frame"), Number("expectedFrames"), Number("actualFrames")));
        Assert.Contains("first of the 3 frames", AkinCommand.Run("locate", expected, actual).Error, StringComparison.Ordinal);

        List<string> warnings = [];
        PictureFile.Read(actual, warnings.Add);
        Assert.Contains("first of the 2 frames", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Other_times_get_a_warning()
    {
        string slow = folder.Save("slow.gif", Seeds.Animation(".gif", 0.5, Frame(1), Frame(2)));
        CompareResult result = PictureFile.Compare(Save("a.png", 1, 2), slow);
        Assert.Equal(Verdict.Same, result.Verdict);
        Assert.Contains("0.5 s", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0x020002, 30, 2)]
    [InlineData(0, 40, 2)]
    [InlineData(0, 10, 1)]
    [InlineData(0x010001, 40, 1)]
    public void The_views_of_an_MPO_file_count_but_not_its_previews_and_gain_maps(int type, int width, int count)
    {
        byte[] first = PictureFileTests.Encode(Frame(1), ".jpg");
        byte[] second = PictureFileTests.Encode(Frame(9).Crop(new Box(0, 0, width, 30)), ".jpg");
        Picture[] views = [.. PictureFile.ReadFrames(folder.Save("a.mpo", Containers.Mpo(type, first, second)))];
        Assert.Equal(count, views.Length);
        Assert.Equal(PictureFile.Read(count == 1 ? first : second).Values(), views[^1].Values());
    }

    [Fact]
    public void Too_many_frames_are_refused_but_the_first_can_be_read()
    {
        string path =
            folder.Save("a.pgm", [.. Enumerable.Repeat("P5 1 1 255\nA"u8.ToArray(), FrameDecoder.MaxFrames + 1).SelectMany(one => one)]);
        Assert.Contains(
            "limit", Assert.Throws<InvalidDataException>(() => PictureFile.Compare(path, path)).Message, StringComparison.Ordinal);
        Assert.Equal([65], PictureFile.Read(path).Values());
    }

    [Theory]
    [InlineData(".png")]
    [InlineData(".jpg")]
    public void Equal_files_are_not_decoded_but_a_broken_one_is_named(string extension)
    {
        byte[] file = PictureFileTests.Encode(TestPictures.Paint(3000, 2000, (x, y, _) => x / 16), extension);
        var options = new CompareOptions { Threads = 1, Ignore = [new Box(3000, 0, 5, 5)] };
        using (PictureSource one = PictureSource.Open(folder.Save("a", file)), other = PictureSource.Open(folder.Save("b", file)))
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(new Box(0, 0, 3000, 2000), new PicturePair(one, other, new(1)).Frames(needsPixels: false).Single().Actual.Bounds);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
        }

        CompareResult result = PictureFile.Compare(folder["a"], folder["b"], options);
        Assert.Equal((Verdict.Same, 0, 1, 1), (result.Verdict, result.Difference, result.Similarity, result.Warnings.Count));

        file.AsSpan(file.Length / 2, 50).Fill(0xFF);
        Assert.Throws<InvalidDataException>(() => PictureFile.Compare(folder.Save("a", file), folder.Save("b", file)));
    }

    [Fact]
    public void A_wholly_clear_picture_gets_a_warning_even_against_itself()
    {
        string clear = folder.Save("clear.png", TestPictures.Paint(30, 20, (x, _, c) => c == 3 ? 0 : x, PixelLayout.Rgba));
        string dot = folder.Save("dot.png", TestPictures.Paint(30, 20, (x, y, _) => x + y == 48 ? 1 : 0, PixelLayout.Rgba));
        Assert.Contains("clear.png", Assert.Single(PictureFile.Compare(clear, clear).Warnings), StringComparison.Ordinal);
        Assert.Empty(PictureFile.Compare(dot, dot).Warnings);
    }

    [Fact]
    public void No_picture_of_a_folder_is_passed_over()
    {
        foreach ((string side, int shade) in new[] { ("expected", 2), ("actual", 7) })
        {
            File.Move(Save($"{side}/a.png", 1, shade), folder[$"{side}/a.apng"]);
            folder.Save($"{side}/b.jpe", PictureFileTests.Encode(Frame(shade), ".jpg"));
            folder.Save($"{side}/c.avif", [.. "\0\0\0\u001Cftypavif"u8, (byte)shade]);
        }

        JsonElement files = AkinCommand.Run("compare", folder["expected"], folder["actual"], "--json").Json.GetProperty("files");
        Assert.Equal(["error", "different", "different"], files.EnumerateArray().Select(file => file.GetProperty("verdict").GetString()));
    }

    [Fact]
    public void A_file_that_does_not_fit_in_memory_is_named_and_the_rest_go_on()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs env.");
        byte[] rows = new byte[12_000 * (1 + (12_000 / 8))];
        foreach ((string side, byte first) in new[] { ("expected", (byte)0), ("actual", (byte)1) })
        {
            rows[1] = first;
            folder.Save($"{side}/huge.png", Containers.Png((12_000, 12_000, 1, 0, 0), rows));
            Save($"{side}/small.gif", 1);
        }

        AkinCommand.Outcome outcome = AkinCommand.Finish(AkinCommand.Start(
            "env", "DOTNET_GCHeapHardLimit=0x6000000", AkinCommand.Program, "compare", folder["expected"], folder["actual"]));
        Assert.Matches("huge.png'. There is not enough memory", outcome.Error);
        Assert.Contains("1 error, 1 same", outcome.Output, StringComparison.Ordinal);
    }

    private static Picture Frame(int shade) =>
        TestPictures.Paint(40, 30, (x, y, c) => c < 3 && x is >= 8 and < 18 && y is >= 8 and < 18 ? 20 * shade : 255, PixelLayout.Rgba);

    private string Save(string name, params int[] shades) => folder.Save(name, name.EndsWith(".pam", StringComparison.Ordinal)
        ? [.. shades.SelectMany(shade => PictureFileTests.Encode(Frame(shade), ".pam"))]
        : Seeds.Animation(Path.GetExtension(name), Array.ConvertAll(shades, Frame)));
}
