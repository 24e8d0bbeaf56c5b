using System.Text.Json;
using Akin.Imaging;
using Akin.IO;
using Akin.Locating;
using static Akin.Tests.Support.Controls;

namespace Akin.Tests.Locating.Confirming;

public sealed class DiagnosisTests
{
    private static readonly Picture Pay = Button("Pay 18.00");

    [Theory]
    [InlineData("washed out", MissCause.AnotherBrightness)]
    [InlineData("darkened", MissCause.AnotherBrightness)]
    [InlineData("covered", MissCause.Covered)]
    [InlineData("speckled", MissCause.Covered)]
    [InlineData("display scale", MissCause.AnotherScale)]
    public void The_advice_finds_the_true_control_and_none_is_given_for_a_look_alike(string harm, MissCause cause)
    {
        Picture page = Harmed(Page(Label("Total"), Pay), harm);
        LocateDiagnosis diagnosis = Locator.Diagnose(page, Pay);

        Assert.Equal(cause, diagnosis.Cause);
        Assert.Contains(harm, diagnosis.ToString());
        Assert.Equal(diagnosis.Match.ClickPoint, Locator.Locate(page, Pay, diagnosis.Advice).Best.ClickPoint);
        Assert.Null(Locator.Diagnose(Harmed(Page(Label("Total"), Button("Pay 76.00")), harm), Pay).Advice);
    }

    [Fact]
    public void Another_word_and_a_disabled_control_get_no_advice()
    {
        Picture[] others = [Button("No"), Button("Pay 16.00"), Button("Pay 18.00", opacity: 0.5), Button("Pay 18.00", Rgb.Hex(0x707070))];
        Assert.All(others, other => Assert.Null(Locator.Diagnose(Page(other), Pay).Advice));
        Assert.Equal(MissCause.LookAlike, Locator.Diagnose(Page(others[2]), Pay).Cause);
        Assert.Equal(MissCause.Absent, Locator.Diagnose(TestPictures.Texture(1, 200, 90, PixelLayout.Rgb), Pay).Cause);
        Assert.Equal(MissCause.None, Locator.Diagnose(Page(Pay), Pay).Cause);
    }

    [Fact]
    public void The_command_reports_a_refusal_and_takes_the_flags()
    {
        using var folder = new TempFolder();
        (string page, string pay) = (folder["page.png"], folder["pay.png"]);
        PictureFile.Write(page, Page(Button("Pay 16.00")));
        PictureFile.Write(pay, Pay);

        JsonElement box =
            AkinCommand.Json("locate", page, pay, "--draw", folder["drawn.png"]).GetProperty("closest").GetProperty("differences")[0];
        Picture drawn = PictureFile.Read(folder["drawn.png"]);
        Assert.Equal(140, drawn.At(box.GetProperty("x").GetInt32() - 1, box.GetProperty("y").GetInt32(), 1));
        Assert.Contains("not found. Nearly there at 10,10, but it differs in", AkinCommand.Run("locate", page, pay).Output);
        Assert.Equal(
            0, AkinCommand.Run("locate", page, pay, "--ignore", "48,6,22,22", "--mask-color", "#00FF00", "--sort", "position").ExitCode);
        AkinCommand.Refuses("--mask-color takes a colour", "locate", page, pay, "--mask-color", "green");
        AkinCommand.Refuses("pay.png: The template is 112 x 34", "locate", page, pay, "--ignore", "300,300,5,5");
    }

    private static Picture Harmed(Picture page, string harm)
    {
        var random = new Random(3);
        bool[] specks = [.. Enumerable.Range(0, page.Width * page.Height).Select(_ => random.Next(6) == 0)];
        return harm switch
        {
            "washed out" => page.Changed((_, _, _, level) => 90 + (0.56 * level)),
            "darkened" => page.Changed((_, _, _, level) => 0.55 * level),
            "covered" => page.Changed((x, _, c, level) => x > 88 ? 200 - (90 * c) : level),
            "speckled" => page.Changed((x, y, _, level) => specks[(y * page.Width) + x] ? 255 * ((x + (y / 2)) % 2) : level),
            _ => TestPictures.Paint(2 * page.Width, 2 * page.Height, (x, y, c) => page.At(x / 2, y / 2, c), PixelLayout.Rgb),
        };
    }
}
