using System.Text.Json;
using System.Text.RegularExpressions;
using Akin.Compute;
using Akin.Imaging;

namespace Akin.Tests.Shell;

/// <summary>What all commands share, tried on one of them.</summary>
public sealed partial class ConventionTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string picture;

    public ConventionTests() => picture = folder.Save("a.pgm", TestPictures.Texture(1, 24, 20));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_version_names_the_instruction_set() =>
        Assert.Contains(Lanes.InstructionSet, AkinCommand.Run("--version").Output, StringComparison.Ordinal);

    [Fact]
    public void Every_command_has_help_with_an_example()
    {
        string[] names = [.. CommandLine().Matches(AkinCommand.Run("--help").Output.Split("Commands:")[1].Split("Examples:")[0])
            .Select(match => match.Groups[1].Value)];
        Assert.Contains("flow", names);
        Assert.All(names, name => Assert.Matches($@"Examples:\s+akin {name} ", AkinCommand.Run(name, "--help").Output));
    }

    [Fact]
    public void A_mistake_is_named_in_one_line()
    {
        AkinCommand.Refuses("Did you mean flow?", "flov", picture, picture);
        AkinCommand.Refuses("no flag --jsn. Did you mean --json?", "flow", picture, "--jsn");
        AkinCommand.Refuses("TEMPLATE is missing", "locate", picture);
        AkinCommand.Refuses("or a second picture", "flow", picture);
        AkinCommand.Refuses("'third' is one argument too many", "flow", picture, picture, "third");
        AkinCommand.Refuses("--threads needs a value", "flow", picture, picture, "--threads");
    }

    [Fact]
    public void Odd_names_are_files_and_cannot_command_the_terminal() =>
        AkinCommand.Refuses("'@2x?[31m.png'", "flow", "--", "@2x\e[31m.png", "-second.png");

    [Fact]
    public void Json_is_one_object_and_a_doubt_about_scale_goes_to_standard_error()
    {
        string floats = folder.Save("255.npy", TestPictures.Paint(24, 20, (x, y, _) => 9 * x, type: SampleType.Float32));
        AkinCommand.Outcome outcome = AkinCommand.Run("flow", picture, floats, "--json", "--repeat", "2");
        Assert.Equal(JsonValueKind.Number, outcome.Json.GetProperty("milliseconds").ValueKind);
        Assert.Matches("^akin: warning: The scale of '.*255.npy' is unclear.*207", outcome.Error);
    }

    [Fact]
    public void No_output_replaces_an_input_even_through_links()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs symbolic links.");
        byte[] before = File.ReadAllBytes(picture);
        File.CreateSymbolicLink(folder["link.png"], "a.pgm");
        Directory.CreateSymbolicLink(folder["again"], ".");
        AkinCommand.Refuses("would replace the input", "flow", picture, picture, "--draw", folder["again/link.png"]);
        AkinCommand.Refuses("would replace the input", "flow", folder["link.png"], folder["link.png"], "--draw", picture);
        Assert.Equal(before, File.ReadAllBytes(picture));
    }

    [Fact]
    public void Outputs_are_checked_before_inputs_are_read() =>
        AkinCommand.Refuses("folder does not exist", "flow", "missing.png", "missing.png", "-o", folder["no/f.flo"]);

    [GeneratedRegex(@"^  ([a-z]+) ", RegexOptions.Multiline)]
    private static partial Regex CommandLine();
}
