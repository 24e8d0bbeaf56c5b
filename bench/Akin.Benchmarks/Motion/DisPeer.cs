using System.Diagnostics;
using System.Globalization;
using Akin.IO;
using Akin.Matching;

namespace Akin.Benchmarks.Motion;

/// <summary>
/// OpenCV's DIS flow, medium preset at full resolution. OpenCvSharp does not wrap it, so it runs in a Python that has cv2 (AKIN_PYTHON,
/// or python3). The child times the native call alone, warm, from grey pixels, on all cores.
/// </summary>
internal static class DisPeer
{
    private const string Script = """
        import statistics, sys, time, cv2
        first, second = (cv2.cvtColor(cv2.imread(path), cv2.COLOR_BGR2GRAY) for path in sys.argv[1:3])
        dis = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
        dis.setFinestScale(0)
        times = []
        for _ in range(6):
            start = time.perf_counter()
            flow = dis.calc(first, second, None)
            times.append(time.perf_counter() - start)
        cv2.writeOpticalFlow(sys.argv[3], flow)
        print(1000 * statistics.median(times[1:]), cv2.__version__)
        """;

    public static (FlowField Flow, double Milliseconds, string Version) Run(string first, string second)
    {
        string python = Environment.GetEnvironmentVariable("AKIN_PYTHON") ?? "python3", path = Path.GetTempFileName();
        try
        {
            var start = new ProcessStartInfo(python, ["-c", Script, first, second, path]) { RedirectStandardOutput = true };
            using Process child = Process.Start(start)!;
            string[] words = child.StandardOutput.ReadToEnd().Split();
            child.WaitForExit();
            return child.ExitCode == 0
                ? (FieldFile.ReadFlow(path), double.Parse(words[0], CultureInfo.InvariantCulture), words[1])
                : throw new InvalidOperationException($"{python} could not run OpenCV. Set AKIN_PYTHON to a Python that has cv2.");
        }
        finally
        {
            File.Delete(path);
        }
    }
}
