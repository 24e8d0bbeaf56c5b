using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Akin.IO;

/// <summary>An ffmpeg process that reads one file. Disposing or cancelling ends it.</summary>
internal sealed class Ffmpeg : IDisposable
{
    private readonly Process process;
    private readonly CancellationTokenRegistration registration;

    /// <param name="path">The file.</param>
    /// <param name="level">How much it logs. Every line carries its own level.</param>
    /// <param name="before">The options for the input.</param>
    /// <param name="after">The options for the output, and the output.</param>
    /// <param name="cancellation">Ends the process.</param>
    public Ffmpeg(string path, string level, string[] before, string[] after, CancellationToken cancellation)
    {
        // Behind "file:" no name is an option or a protocol, and the whitelist keeps a playlist from reaching the network.
        Input = "file:" + Path.GetFullPath(path);
        string[] arguments =
        [
            "-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+" + level, "-protocol_whitelist", "file",
            .. before, "-i", Input, .. after,
        ];
        var start = new ProcessStartInfo(Find() ?? throw Missing(path, null), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
            Environment = { ["AV_LOG_FORCE_NOCOLOR"] = "1" },
        };
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw Missing(path, error);
        }

        (Output, Log) = (process.StandardOutput.BaseStream, process.StandardError);
        registration = cancellation.Register(Stop);
    }

    /// <summary>The file, as the log names it.</summary>
    public string Input { get; }

    public Stream Output { get; }

    /// <summary>Whoever reads it closes it.</summary>
    public StreamReader Log { get; }

    /// <summary>After the end of the output: waits for the process, and says whether it succeeded.</summary>
    public bool Finish()
    {
        process.WaitForExit();
        return process.ExitCode == 0;
    }

    public void Dispose()
    {
        registration.Dispose();
        Stop();
        Output.Dispose();
        process.Dispose();
    }

    /// <summary>Looks on PATH alone, because Process would also run a file of that name in the current folder.</summary>
    private static string? Find() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Join(folder.Trim('"'), OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg"))
        .FirstOrDefault(candidate => Path.IsPathRooted(candidate) && File.Exists(candidate));

    private static IOException Missing(string path, Exception? cause) => new(
        $"Cannot read '{path}'. Videos other than YUV4MPEG2 need ffmpeg, and {(cause is null ? "there is none" : "none starts")} "
        + "on PATH. Install it with 'apt install ffmpeg', 'brew install ffmpeg' or 'winget install ffmpeg'.",
        cause);

    private void Stop()
    {
        // Package managers often put a launcher on PATH, whose child does the work.
        if (!process.HasExited)
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
    }
}

/// <summary>A line of ffmpeg's log: "[h264 @ 0x55d0] [error] text".</summary>
/// <param name="Source">The part that speaks, such as "h264". It is empty for the program itself in older versions.</param>
/// <param name="Address">Tells two parts of one name apart.</param>
/// <param name="Level">Empty where the line goes on from another.</param>
/// <param name="Text">What it says.</param>
internal readonly partial record struct FfmpegLine(string Source, string Address, string Level, string Text)
{
    public bool IsError => Level is "error" or "fatal" or "panic";

    /// <summary>The warning by which ffmpeg passes on that a packet or a frame is marked as corrupt.</summary>
    public bool IsMark => Level == "warning" && Text.Contains("corrupt", StringComparison.OrdinalIgnoreCase);

    public static FfmpegLine Parse(string line) => Shape().Match(line) is { Success: true } parts
        ? new(parts.Groups[1].Value, parts.Groups[2].Value, parts.Groups[3].Value, line[parts.Length..])
        : new("", "", "", line);

    [GeneratedRegex(@"^(?:\[([^\]@]*) @ ([^\]]*)\] )*\[([a-z]+)\] ")]
    private static partial Regex Shape();
}
