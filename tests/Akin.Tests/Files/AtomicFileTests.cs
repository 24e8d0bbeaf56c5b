using Akin.IO;

namespace Akin.Tests.Files;

public sealed class AtomicFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_old_file_stands_until_the_commit()
    {
        string path = folder.Save("a.csv", [1]);
        using (var file = new AtomicFile(path))
        {
            file.Write(new byte[200_000]);
            file.Flush();
            Assert.Equal([1], File.ReadAllBytes(path));
            file.Commit();
        }

        Assert.Equal(200_000, new FileInfo(path).Length);
        Assert.Equal(["a.csv"], folder.Names);
    }

    [Fact]
    public void A_failure_leaves_the_old_file_and_nothing_else()
    {
        string path = folder.Save("a.csv", [1]);
        Assert.Throws<TimeoutException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[200_000]);
            throw new TimeoutException();
        }));
        AtomicFile.Probe(folder["b.csv"]);
        Assert.Equal([1], File.ReadAllBytes(path));
        Assert.Equal(["a.csv"], folder.Names);
    }

    [Fact]
    public void The_longest_name_can_be_written()
    {
        AtomicFile.Write(folder[new string('a', 255)], stream => stream.WriteByte(1));
        Assert.Equal([new string('a', 255)], folder.Names);
    }

    [Fact]
    public void A_link_is_written_through_and_permissions_are_kept()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("It needs links and modes.");
            return;
        }

        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(folder.Save("deep/real", [1]), Private);
        File.CreateSymbolicLink(folder["link"], "deep/real");
        AtomicFile.Write(folder["link"], stream => stream.WriteByte(2));
        Assert.Equal([2], File.ReadAllBytes(folder["deep/real"]));
        Assert.Equal(("deep/real", Private), (new FileInfo(folder["link"]).LinkTarget, File.GetUnixFileMode(folder["deep/real"])));

        File.CreateSymbolicLink(folder["loop"], "loop");
        Assert.Contains("loop", Assert.Throws<IOException>(() => new AtomicFile(folder["loop"])).Message);
    }

    [Fact]
    public async Task A_named_pipe_is_fed_and_stays_a_pipe()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs mkfifo.");
        AkinCommand.Finish(AkinCommand.Start("mkfifo", folder["pipe"]));
        Task<string> reader = Task.Run(() => AkinCommand.Finish(AkinCommand.Start("cat", folder["pipe"])).Output);
        AtomicFile.Probe(folder["pipe"]);
        AtomicFile.Write(folder["pipe"], stream => stream.Write("abc"u8));
        Assert.Equal(("abc", 0), (await reader, new FileInfo(folder["pipe"]).Length));
    }

    [Fact]
    public void Failures_name_their_cause()
    {
        Assert.Contains("folder does not exist", Assert.Throws<IOException>(() => new AtomicFile(folder["no/a.png"])).Message);
        Assert.Contains("is a folder", Assert.Throws<IOException>(() => new AtomicFile(folder.Root)).Message);
    }
}
