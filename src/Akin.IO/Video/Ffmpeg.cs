using System.ComponentModel;
using System.Diagnostics;

namespace Akin.IO;

/// <summary>An ffmpeg process that turns a file into YUV4MPEG2, frame for frame. Disposing or cancelling ends it.</summary>
internal sealed class Ffmpeg : IDisposable
{
    // What YUV4MPEG2 can hold. A video in one of these is passed on untouched. Deep subsampled formats are left out,
    // because some versions of FFmpeg write their chroma rows a byte short at odd widths.
    private const string PixelFormats = "gray|gray10le|gray12le|gray16le|yuv420p|yuv422p|yuv444p|yuv411p|yuvj420p|yuvj422p|yuvj444p"
        + "|yuv444p10le|yuv444p12le|yuv444p16le";

    private readonly Process process;
    private readonly CancellationTokenRegistration registration;

    private Ffmpeg(string path, string timingOption, CancellationToken cancellation)
    {
        // Behind "file:" no name is an option or a protocol, and the whitelist keeps a playlist from reaching the network.
        string input = "file:" + Path.GetFullPath(path);
        string[] arguments =
        [
            "-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+info", "-protocol_whitelist", "file", "-i", input,
            "-map", "0:V:0", "-vf", "showinfo=checksum=0,format=" + PixelFormats, timingOption, "passthrough",
            "-strict", "-1", "-f", "yuv4mpegpipe", "pipe:1",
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

        registration = cancellation.Register(Stop);
        Output = new BufferedStream(process.StandardOutput.BaseStream, 1 << 16);
        Log = new FfmpegLog(process.StandardError, input);
    }

    public Stream Output { get; }

    public FfmpegLog Log { get; }

    /// <summary>Starts to decode, and reads past the magic word of the output.</summary>
    public static Ffmpeg Start(string path, CancellationToken cancellation)
    {
        // The option that keeps frames from being dropped or doubled changed its name in FFmpeg 5.1.
        for (string option = "-fps_mode"; ; option = "-vsync")
        {
            var ffmpeg = new Ffmpeg(path, option, cancellation);
            byte[] magic = new byte[Y4mHeader.Magic.Length];
            if (ffmpeg.Output.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false) == magic.Length)
            {
                return ffmpeg;
            }

            using (ffmpeg)
            {
                ffmpeg.Finish();
                cancellation.ThrowIfCancellationRequested();
                if (option == "-vsync" || ffmpeg.Log.FirstError?.Contains("fps_mode", StringComparison.Ordinal) != true)
                {
                    string cause = ffmpeg.Log.FirstError ?? "no frames";
                    throw new InvalidDataException(cause.Contains("matches no streams", StringComparison.Ordinal)
                        ? "It has no video stream. Name a video, or two pictures."
                        : $"FFmpeg cannot decode it ({cause}). Check that it is a whole video.");
                }
            }
        }
    }

    /// <summary>After the end of the output: waits for the process and its log, and says whether it succeeded.</summary>
    public bool Finish()
    {
        process.WaitForExit();
        Log.WaitForEnd();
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
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }
}
