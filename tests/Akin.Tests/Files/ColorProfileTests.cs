using Akin.Comparing;
using Akin.Compute;
using Akin.Fuzz;
using Akin.Imaging;
using Akin.IO;
using static Akin.Fuzz.Containers;

namespace Akin.Tests.Files;

public sealed class ColorProfileTests : IDisposable
{
    // From linear sRGB to linear Display P3.
    private static readonly double[][] ToP3 = [[0.822462, 0.177538, 0], [0.033194, 0.966806, 0], [0.017083, 0.072397, 0.910520]];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [Trait("Kind", "Kernel")]
    [InlineData(PixelLayout.Rgb, SampleType.UInt8, 0.7)]
    [InlineData(PixelLayout.Rgba, SampleType.UInt8, 0.7)]
    [InlineData(PixelLayout.Rgba, SampleType.UInt16, 3)]
    public void A_conversion_follows_the_formula(PixelLayout layout, SampleType type, double tolerance)
    {
        Picture picture = TestPictures.Noise(1, 67, 31, layout, type);
        Picture converted = new ColorConversion(ColorSpace.Srgb, ColorSpace.OfCodePoints(12, 13, true)).Apply(picture, Work.AllCores);
        Assert.All(InP3(picture).Values().Zip(converted.Values()), pair => Assert.Equal(pair.First, pair.Second, tolerance + 0.5));
    }

    [Theory]
    [InlineData("iCCP")]
    [InlineData("cICP")]
    [InlineData("cHRM")]
    public void One_colour_under_two_profiles_passes_and_two_colours_fail(string chunk)
    {
        (string, byte[]) p3 = chunk switch
        {
            "iCCP" => Profiles.Chunk(Profiles.DisplayP3),
            "cICP" => (chunk, [12, 13, 0, 1]),
            _ => (chunk, BigEndian(31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)),
        };
        Picture picture = Patches(40, 30);
        string plain = Save("plain.png", picture), alike = Save("alike.png", InP3(picture), p3), other = Save("other.png", picture, p3);
        foreach (CompareResult result in new[] { PictureFile.Compare(plain, alike), PictureFile.Compare(alike, plain) })
        {
            Assert.Equal((Verdict.Same, 0), (result.Verdict, result.Warnings.Count));
        }

        Assert.Equal(Verdict.Different, PictureFile.Compare(plain, other).Verdict);
        Assert.Contains("no profile", Assert.Single(PictureFile.Compare(other, plain).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_colour_outside_sRGB_is_not_clipped_to_look_the_same()
    {
        Picture red = TestPictures.Paint(20, 20, (_, _, c) => c == 0 ? 255 : 0, PixelLayout.Rgb);
        string vivid = Save("vivid.png", red, Profiles.Chunk(Profiles.DisplayP3)), plain = Save("plain.png", red);
        Assert.Equal(Verdict.Different, PictureFile.Compare(plain, vivid).Verdict);
        Assert.Equal(Verdict.Different, PictureFile.Compare(vivid, plain).Verdict);
    }

    [Fact]
    public void Equal_profiles_and_all_that_mean_sRGB_change_no_sample()
    {
        Picture picture = TestPictures.Noise(3, 40, 30, PixelLayout.Rgb);
        string adobe = Save("adobe.png", picture, Profiles.Chunk(Profiles.AdobeRgb));
        string[] srgb =
        [
            Save("a.png", picture),
            Save("b.png", picture, Profiles.Chunk(Profiles.Srgb)),
            Save("c.png", picture, Profiles.Chunk(Sdcb.SimdCodecs.Color.Icc.IccProfiles.SRgbV4.ToArray())),
            Save("d.png", picture, ("gAMA", BigEndian(45455)), ("cHRM", BigEndian(31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000))),
            Save("e.png", picture, ("sRGB", [0]), ("gAMA", BigEndian(100_000))),
        ];
        foreach (string[] paths in new[] { srgb, [adobe, adobe] })
        {
            Assert.All(PictureFile.ReadTogether(paths, Assert.Fail), read => Assert.Equal(picture.Values(), read.Values()));
        }
    }

    [Fact]
    public void A_JPEG_has_its_profile_too()
    {
        Picture green = TestPictures.Paint(16, 16, (_, _, c) => c == 1 ? 200 : 0, PixelLayout.Rgb);
        byte[] jpeg = PictureFileTests.Encode(InP3(green), ".jpg"), icc = [.. "ICC_PROFILE\0"u8, 1, 1, .. Profiles.DisplayP3];
        string tagged = folder.Save("a.jpg", [0xFF, 0xD8, 0xFF, 0xE2, .. BigEndian(icc.Length + 2)[2..], .. icc, .. jpeg[2..]]);
        Assert.Equal(Verdict.Same, PictureFile.Compare(Save("b.png", green), tagged).Verdict);
    }

    [Fact]
    public void A_grey_curve_is_applied_to_light_but_never_to_a_disparity()
    {
        Picture half = TestPictures.Paint(4, 4, (_, _, _) => 128);
        string linear = Save("linear.png", half, Profiles.Chunk(Profiles.LinearGray));
        Assert.Equal([188, 128], PictureFile.ReadTogether([linear, Save("plain.png", half)]).Select(picture => picture.At(0, 0)));
        Assert.Equal(128, FieldFile.ReadDisparity(linear).At(0, 0));
        Assert.Equal(128, PictureFile.Read(linear).At(0, 0));
    }

    [Fact]
    public void A_profile_that_is_not_applied_is_named()
    {
        Picture picture = TestPictures.Noise(4, 20, 20, PixelLayout.Rgb);
        (string, byte[])[] odd =
        [
            Profiles.Chunk(Profiles.Inks), Profiles.Chunk(Profiles.DisplayP3[..200]), ("gAMA", BigEndian(100_000)), ("cICP", [9, 16, 0, 1]),
        ];
        foreach ((string, byte[]) chunk in odd)
        {
            CompareResult result = PictureFile.Compare(Save("plain.png", picture), Save("odd.png", picture, chunk));
            Assert.Equal(Verdict.Same, result.Verdict);
            Assert.Contains("odd.png' cannot be applied", Assert.Single(result.Warnings), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_template_is_found_under_another_profile()
    {
        Picture scene = Patches(90, 60);
        string screen = Save("screen.png", InP3(scene), Profiles.Chunk(Profiles.DisplayP3));
        string template = Save("template.png", scene.Crop(new Box(20, 10, 30, 30)));
        System.Text.Json.JsonElement match = AkinCommand.Json("locate", screen, template, "--cost", "sad").GetProperty("matches")[0];
        Assert.Equal(20, match.GetProperty("x").GetDouble());
        Assert.InRange(match.GetProperty("cost").GetDouble(), 0, 30 * 30);
    }

    [Fact]
    public void A_baseline_keeps_the_profile_of_its_screenshot()
    {
        Picture picture = TestPictures.Noise(5, 20, 20, PixelLayout.Rgb);
        byte[] screenshot = File.ReadAllBytes(Save("shot.png", InP3(picture), Profiles.Chunk(Profiles.DisplayP3)));
        Baseline.Check(screenshot, folder["baseline.png"], update: true);
        Baseline.Check(screenshot, folder["baseline.png"], update: false);
        Baseline.Check(PictureFile.Read(screenshot), folder["baseline.png"], update: false);
        Baseline.Check(PictureFileTests.Encode(picture, ".png"), folder["baseline.png"], update: false);
        Assert.Throws<InvalidDataException>(() => Baseline.Check(screenshot.AsSpan(..^20), folder["baseline.png"], update: true));
        Assert.Equal(screenshot, File.ReadAllBytes(folder["baseline.png"]));
    }

    private static Picture Patches(int width, int height)
    {
        Picture colors = TestPictures.Noise(2, width, height, PixelLayout.Rgb);
        return TestPictures.Paint(width, height, (x, y, c) => colors.At(x / 10, y / 10, c), PixelLayout.Rgb);
    }

    private static Picture InP3(Picture picture)
    {
        double full = picture.SampleType.FullScale();
        double Light(int x, int y, int c) =>
            picture.At(x, y, c) / full is var v && v <= 0.04045 ? v / 12.92 : Math.Pow((v + 0.055) / 1.055, 2.4);
        double Sample(double light) => full * (light <= 0.0031308 ? 12.92 * light : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055);
        return TestPictures.Paint(
            picture.Width,
            picture.Height,
            (x, y, c) => c == 3 ? picture.At(x, y, c) : Sample(ToP3[c].Select((weight, from) => weight * Light(x, y, from)).Sum()),
            picture.Layout,
            picture.SampleType);
    }

    private string Save(string name, Picture picture, params (string, byte[])[] chunks) =>
        folder.Save(name, With(PictureFileTests.Encode(picture, ".png"), chunks));
}
