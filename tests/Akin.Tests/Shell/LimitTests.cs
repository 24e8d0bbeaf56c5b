using System.Text;
using Akin.Compute;

namespace Akin.Tests.Shell;

/// <summary>Under a cap on memory, a job past a limit is refused by name, and does not run out of memory first.</summary>
public sealed class LimitTests
{
    private const string CapName = "DOTNET_GCHeapHardLimit", Cap = "0x10000000";

    public LimitTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs env and sparse files.");

    [Theory]
    [InlineData(30000, 30000, "locate @ @", "past the limit")]
    [InlineData(20000, 20000, "locate @ @", "not enough memory")]
    [InlineData(5000, 4000, "stereo @ @ --method best", "Use the method sgm")]
    [InlineData(3000, 3000, "stereo @ @ --method graphcut", "Use the method sgm")]
    [InlineData(70000, 8, "stereo @ @ --range 0:20000", "at most 7669 disparities")]
    [InlineData(2000, 1000, "flow @ @ --method block --radius 127 --window 301", "1 GB for each thread")]
    [InlineData(3000, 3000, "flow @ @ --method graphcut", "8 million pixels")]
    [InlineData(6000, 6000, "compressed sense @ --rate 0.2 --seed 1", "A sensed picture has at most")]
    public void A_job_past_a_limit_is_refused(int width, int height, string line, string naming)
    {
        using var folder = new TempFolder();
        string black = folder["black.pgm"];
        using (FileStream file = File.Create(black))
        {
            file.Write(Encoding.ASCII.GetBytes($"P5 {width} {height} 255\n"));
            file.SetLength(file.Position + ((long)width * height));
        }

        Capped([AkinCommand.Program, .. line.Split(' ').Select(word => word == "@" ? black : word)]).AssertRefusal(naming);
    }

    [Fact]
    public void Idle_scratch_memory_leaves_room_for_later_work()
    {
        // A cap holds for a whole process, so the test starts itself again under one.
        if (Environment.GetEnvironmentVariable(CapName) != Cap)
        {
            string self = $"{typeof(LimitTests).FullName}.{nameof(Idle_scratch_memory_leaves_room_for_later_work)}";
            AkinCommand.Outcome outcome = Capped(["dotnet", typeof(LimitTests).Assembly.Location, "-method", self]);
            Assert.True(outcome.ExitCode == 0, outcome.Output);
            return;
        }

        foreach (int megabytes in new[] { 20, 40, 60, 90, 120 })
        {
            new Scratch<byte>(megabytes << 20).Dispose();
        }

        // Under a cap the runtime is slow to give back dead blocks. Only what the pool still holds is of interest here.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Assert.Equal(120 << 20, GC.AllocateUninitializedArray<byte>(120 << 20).Length);
    }

    private static AkinCommand.Outcome Capped(string[] command) =>
        AkinCommand.Finish(AkinCommand.Start("env", [$"{CapName}={Cap}", .. command]));
}
