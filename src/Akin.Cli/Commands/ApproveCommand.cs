using System.CommandLine;
using System.Text.Json;
using Akin.Comparing;
using Akin.IO;

namespace Akin.Cli;

internal sealed class ApproveCommand
{
    private readonly JobCommand command = new(
        "approve",
        "Makes actual pictures the new baselines.",
        "akin approve baselines screenshots home.png cart/empty.png",
        "akin approve baselines screenshots --all --prune",
        "akin approve tests");

    private readonly Flag<string> expected;
    private readonly Flag<string?> actual;
    private readonly Flag<string[]> names;
    private readonly Flag<bool> all, prune;
    private readonly VerdictFlags verdict;

    private ApproveCommand()
    {
        expected = command.Input("EXPECTED", "The folder of baselines. Alone, it approves the *.actual.* files that tests left in it.");
        actual = command.OptionalInput("ACTUAL", "The folder of actual pictures.");
        names = command.OptionalInputs("NAME", "The pictures to approve, as paths from the folder on.");
        all = command.Switch("--all", "Approves every picture that is new, or fails under the flags below.");
        prune = command.Switch("--prune", "Removes the baselines that have no actual picture.");
        verdict = new VerdictFlags(command);
    }

    public static Command Create()
    {
        var approve = new ApproveCommand();
        return approve.command.Runs(approve.Run);
    }

    private int Run(Invocation run)
    {
        // With one folder, the second word is already a picture's name.
        bool twoFolders = actual.Value is { } second
            && (Directory.Exists(second) || !PictureFile.ReadableExtensions.Contains(FilePaths.Extension(second)));
        string? actualFolder = twoFolders ? actual.Value : null;
        string[] chosen = twoFolders || actual.Value is null ? names.Value : [actual.Value, .. names.Value];
        if (all.Value && chosen.Length > 0)
        {
            throw new ArgumentException($"--all approves every picture, but '{chosen[0]}' names one. Give either names or --all.");
        }

        if (twoFolders && chosen.Length == 0 && !all.Value && !prune.Value)
        {
            throw new ArgumentException("Name the pictures to approve, or give --all.");
        }

        if (run.Repeat > 1)
        {
            throw new ArgumentException("approve changes files, so it cannot --repeat.");
        }

        CompareOptions options = verdict.Into(new CompareOptions { Rectangles = 1 }, run);
        Approval approval = run.Compute(options, (each, cancellation) => all.Value || (!twoFolders && chosen.Length == 0)
            ? Approval.ApproveAll(expected.Value, actualFolder, each, prune.Value, cancellation)
            : Approval.Approve(expected.Value, actualFolder, chosen, prune.Value, cancellation));
        foreach (string error in approval.Errors)
        {
            Terminal.Error(error);
        }

        run.Report(
            json =>
            {
                WriteStrings(json, "approved", approval.Approved);
                WriteStrings(json, "removed", approval.Removed);
                WriteStrings(json, "errors", approval.Errors);
            },
            text => text.WriteLine(approval.ToString().ReplaceLineEndings("\n")));
        return approval.Errors.Count == 0 ? ExitCode.Yes : ExitCode.Error;
    }

    private static void WriteStrings(Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }
}
