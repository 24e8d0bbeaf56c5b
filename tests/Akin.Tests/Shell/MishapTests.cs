using System.Diagnostics;
using System.Globalization;
using System.Runtime.Versioning;
using Akin.Imaging;
using Akin.IO;

namespace Akin.Tests.Shell;

/// <summary>Whatever goes wrong, an old file stays whole and no part of a new one stands under its name.</summary>
[SupportedOSPlatform("linux")]
public sealed class MishapTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string picture, output;

    public MishapTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux's signals, limits and tools.");
        picture = folder.Save("a.pgm", TestPictures.Texture(1, 128, 96));
        output = folder.Save("out.flo", "old"u8.ToArray());
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_disk_that_fills_up_during_writing()
    {
        // A limit on file size stands in for the disk. The runtime's own double mapping of code would count against it.
        Shell("ulimit -f 20; DOTNET_EnableWriteXorExecute=0 exec \"$@\"").AssertRefusal("Cannot write '" + output);
        AssertUnharmed();
    }

    [Fact]
    public void A_read_only_folder_or_file()
    {
        WithReadOnly(output).AssertRefusal("read-only");
        AssertUnharmed();

        // A file that can be written needs no new name in its folder, as when it is mounted into a container.
        Assert.Equal(0, WithReadOnly(folder.Root).ExitCode);
        Assert.Equal(new Box(0, 0, 128, 96), FieldFile.ReadFlow(output).Dx.Bounds);

        File.Delete(output);
        WithReadOnly(folder.Root).AssertRefusal("read-only");
        Assert.False(File.Exists(output));

        AkinCommand.Outcome WithReadOnly(string path)
        {
            // Root is bound by permissions only without the capability that overrides them.
            string script = Environment.IsPrivilegedProcess ? "exec setpriv --bounding-set -dac_override \"$@\"" : "exec \"$@\"";
            UnixFileMode mode = File.GetUnixFileMode(path);
            File.SetUnixFileMode(path, mode & ~UnixFileMode.UserWrite);
            AkinCommand.Outcome outcome = Shell(script);
            File.SetUnixFileMode(path, mode);
            Assert.SkipWhen(outcome.Error.Contains("setpriv", StringComparison.Ordinal), "Root cannot give up its override here.");
            return outcome;
        }
    }

    [Fact]
    public void A_closed_pipe_ends_quietly_with_the_file_whole()
    {
        AkinCommand.Outcome outcome = Shell("set -o pipefail; \"$@\" --json | true");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Equal(new Box(0, 0, 128, 96), FieldFile.ReadFlow(output).Dx.Bounds);
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_an_error() => Shell("exec \"$@\" >/dev/full").AssertRefusal("standard output");

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_stops_a_long_job(string signal, int exitCode)
    {
        string pipe = MakePipe();
        Process job = StartInterruptible("flow", pipe, picture, "-o", output, "--repeat", "1000000");
        File.WriteAllBytes(pipe, File.ReadAllBytes(picture));
        File.Delete(pipe);
        Assert.Equal(new AkinCommand.Outcome(exitCode, "", ""), Signal(job, signal));
        AssertUnharmed();
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public void A_signal_in_the_middle_of_writing(string signal)
    {
        // The video never ends, so its table is still being written when the signal comes.
        string table = folder.Save("out.csv", "old"u8.ToArray());
        Process job = StartInterruptible("motion", "/dev/stdin", "-o", table, "--block", "8", "--radius", "1");
        byte[] frame = [.. "FRAME\n"u8, .. new byte[256 * 256]];
        job.StandardInput.BaseStream.Write("YUV4MPEG2 W256 H256 F25:1 Cmono\n"u8);
        for (int sent = 0; !new DirectoryInfo(folder.Root).GetFiles("*.part").Any(part => part.Length > 0); sent++)
        {
            Assert.InRange(sent, 0, 1000);
            job.StandardInput.BaseStream.Write(frame);
        }

        Signal(job, signal);
        Assert.Equal("old", File.ReadAllText(table));
        Assert.Equal(signal == "KILL" ? 1 : 0, folder.Names.Count(name => name.EndsWith(".part", StringComparison.Ordinal)));
    }

    private static Process StartInterruptible(params string[] arguments) =>
        AkinCommand.Start("env", ["--default-signal=INT", AkinCommand.Program, .. arguments]);

    private static AkinCommand.Outcome Signal(Process job, string signal)
    {
        AkinCommand.Finish(AkinCommand.Start("sh", "-c", "kill -s $0 $1", signal, job.Id.ToString(CultureInfo.InvariantCulture)));

        // Finishing closes the job's input, which must not be what ends it.
        bool stopped = job.WaitForExit(TimeSpan.FromMinutes(1));
        job.Kill();
        Assert.True(stopped);
        return AkinCommand.Finish(job);
    }

    /// <summary>Opening a named pipe waits for the other end, which tells a test that the command has come that far.</summary>
    private string MakePipe()
    {
        AkinCommand.Finish(AkinCommand.Start("mkfifo", folder["pipe"]));
        return folder["pipe"];
    }

    private AkinCommand.Outcome Shell(string script) =>
        AkinCommand.Finish(AkinCommand.Start("bash", "-c", script, "bash", AkinCommand.Program, "flow", picture, picture, "-o", output));

    private void AssertUnharmed()
    {
        Assert.Equal("old", File.ReadAllText(output));
        Assert.Equal(["a.pgm", "out.flo"], folder.Names);
    }
}
