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

    [Theory]
    [InlineData(3, false)]
    [InlineData(900_000, false)]
    [InlineData(3, true)]
    public void A_file_that_is_mounted_into_a_container_is_written(int oldBytes, bool isFolderReadOnly)
    {
        string unshare = Tools.Find("unshare"), picture = Checkout.PathOf("samples/icon.png");
        string host = folder.Save("host.png", new byte[oldBytes]), inside = Path.GetDirectoryName(folder.Save("inside/out.png", []));
        AkinCommand.Outcome Contained(params string[] command) => AkinCommand.Finish(AkinCommand.Start(unshare,
        [
            "-rm", "sh", "-c", """mount --bind -o "$1" "$2" "$2" && mount --bind "$3" "$2/out.png" && shift 3 && exec "$@" """,
            "sh", isFolderReadOnly ? "ro" : "rw", inside, host, .. command,
        ]));
        Assert.SkipUnless(Contained("true").ExitCode == 0, "This system allows no mounts in a namespace of one's own.");

        Assert.Equal(0, Contained(AkinCommand.Program, "compare", picture, picture, "--diff", folder["inside/out.png"]).ExitCode);
        AkinCommand.Run("compare", picture, picture, "--diff", folder["plain.png"]);
        Assert.Equal(File.ReadAllBytes(folder["plain.png"]), File.ReadAllBytes(host));
        Assert.Single(Directory.GetFiles(inside));
    }

    [Theory]
    [InlineData(FileShare.Read)]
    [InlineData(FileShare.ReadWrite)]
    public void A_file_that_a_viewer_holds_is_named_as_that(FileShare share)
    {
        Assert.SkipUnless(OperatingSystem.IsWindows(), "Only Windows keeps an open file from being replaced.");
        string path = folder.Save("a.png", [1]);
        using (File.Open(path, FileMode.Open, FileAccess.Read, share))
        {
            Assert.Contains("holds it open", Assert.Throws<IOException>(() => AtomicFile.Write(path, file => file.WriteByte(2))).Message);
        }

        Assert.Equal([1], File.ReadAllBytes(path));
        Assert.Equal(["a.png"], folder.Names);
    }

    [Fact]
    public void Names_that_differ_in_case_are_one_file_if_the_volume_says_so()
    {
        string lower = folder.Save("shots/a.png", [1]), upper = folder.Save("Shots/A.png", [2]);
        bool ignoresCase = File.ReadAllBytes(lower) is [2];
        Assert.Equal(ignoresCase, FilePaths.SameFile.Equals(FilePaths.Resolve(lower), FilePaths.Resolve(upper)));
        Assert.Equal(ignoresCase, FilePaths.Holds(folder["shots"], folder["Shots/new.png"]));
    }

    [Fact]
    public void Failures_name_their_cause()
    {
        Assert.Contains("folder does not exist", Assert.Throws<IOException>(() => new AtomicFile(folder["no/a.png"])).Message);
        Assert.Contains("is a folder", Assert.Throws<IOException>(() => new AtomicFile(folder.Root)).Message);
    }
}
