using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Akin.Tests.Support;

/// <summary>Runs the real akin program, which the build puts beside the tests, or the one that AKIN_PROGRAM names.</summary>
internal static class AkinCommand
{
    public static string Program { get; } = Environment.GetEnvironmentVariable("AKIN_PROGRAM")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "Akin.Cli.exe" : "Akin.Cli");

    public static Outcome Run(params string[] arguments) => Finish(Start(Program, arguments));

    /// <summary>Runs with --json, and returns the report of a run that did not fail.</summary>
    public static JsonElement Json(params string[] arguments)
    {
        Outcome outcome = Run([.. arguments, "--json"]);
        Assert.True(outcome.ExitCode is 0 or 1, outcome.Error);
        return outcome.Json;
    }

    /// <summary>Asserts exit code 2 and one line on standard error that holds the given words.</summary>
    public static void Refuses(string naming, params string[] arguments) => Run(arguments).AssertRefusal(naming);

    public static Process Start(string program, params string[] arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardOutputEncoding = Encoding.UTF8,
        StandardErrorEncoding = Encoding.UTF8,
    });

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            process.StandardInput.Close();
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail("The command did not end.");
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    public sealed record Outcome(int ExitCode, string Output, string Error)
    {
        public JsonElement Json => JsonElement.Parse(Output);

        public void AssertRefusal(string naming)
        {
            Assert.Contains(naming, Error, StringComparison.Ordinal);
            Assert.DoesNotContain("fault in Akin", Error, StringComparison.Ordinal);
            Assert.Single(Error.TrimEnd().Split('\n'), line => !line.StartsWith("akin: warning", StringComparison.Ordinal));
            Assert.Equal((2, ""), (ExitCode, Output));
        }
    }
}
