using System.Diagnostics;
using System.Globalization;
using Akin.Imaging;
using Akin.IO;
using Akin.Matching;

namespace Akin.Benchmarks.Motion;

/// <summary>The values are OpenCV's.</summary>
internal enum DisPreset
{
    Fast = 1,
    Medium = 2,
}

/// <summary>
/// OpenCV's DIS flow, with a preset as shipped. OpenCvSharp does not wrap it, so it runs in a Python that has cv2 (AKIN_PYTHON, or
/// python3). The child times the native call alone, warm, from grey pixels, on all cores.
/// </summary>
internal static class DisPeer
{
    private const string Script = """
        import statistics, sys, time, cv2
        first, second = (cv2.cvtColor(cv2.imread(path), cv2.COLOR_BGR2GRAY) for path in sys.argv[1:3])
        dis = cv2.DISOpticalFlow_create(int(sys.argv[4]))
        times = []
        for _ in range(1 + int(sys.argv[5])):
            start = time.perf_counter()
            flow = dis.calc(first, second, None)
            times.append(time.perf_counter() - start)
        cv2.writeOpticalFlow(sys.argv[3], flow)
        print(1000 * statistics.median(times[1:]), cv2.__version__)
        """;

    public static (FlowField Flow, double Milliseconds, string Version) Run(Picture first, Picture second, DisPreset preset, int repeats)
    {
        string python = Environment.GetEnvironmentVariable("AKIN_PYTHON") ?? "python3";
        string folder = Directory.CreateTempSubdirectory("akin-dis-").FullName, path = Path.Combine(folder, "flow.flo");
        try
        {
            string[] frames = [Path.Combine(folder, "first.png"), Path.Combine(folder, "second.png")];
            PictureFile.Write(frames[0], first);
            PictureFile.Write(frames[1], second);
            var start = new ProcessStartInfo(python, ["-c", Script, .. frames, path, $"{(int)preset}", $"{repeats}"])
            {
                RedirectStandardOutput = true,
            };
            using Process child = Process.Start(start)!;
            string[] words = child.StandardOutput.ReadToEnd().Split();
            child.WaitForExit();
            return child.ExitCode == 0
                ? (FieldFile.ReadFlow(path), double.Parse(words[0], CultureInfo.InvariantCulture), words[1])
                : throw new InvalidOperationException($"{python} could not run OpenCV. Set AKIN_PYTHON to a Python that has cv2.");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
