using System.Diagnostics;

namespace Akin.Benchmarks;

/// <summary>A measurement that prints its own table: accuracy, operation counts, memory.</summary>
internal interface IExperiment
{
    string Name { get; }

    void Run(string[] arguments);
}

internal static class Experiments
{
    public static int Run(string[] arguments)
    {
        IExperiment[] all = [.. typeof(Experiments).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(IExperiment)))
            .Select(type => (IExperiment)Activator.CreateInstance(type)!)];
        IExperiment? chosen = all.FirstOrDefault(experiment => experiment.Name == arguments.FirstOrDefault());
        if (chosen is null)
        {
            Console.Error.WriteLine("Name an experiment: " + string.Join(", ", all.Select(experiment => experiment.Name).Order()));
            return 2;
        }

        chosen.Run(arguments[1..]);
        return 0;
    }

    /// <summary>The least time of a job, which a busy machine disturbs less than the median.</summary>
    public static double FastestMilliseconds(Action job, int repeats) => Enumerable.Range(0, repeats).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        job();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    });

    /// <summary>The least processor time of a job on one thread. Unlike the clock, it leaves out the turns of other programs.</summary>
    public static double ProcessorMilliseconds(Action job, int repeats) => Enumerable.Range(0, repeats).Min(_ =>
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        job();
        return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds;
    });

    /// <summary>The median time of a job, after one run that warms it.</summary>
    public static double Milliseconds(Action job, int repeats = 7)
    {
        job();
        double[] times = new double[repeats];
        for (int i = 0; i < repeats; i++)
        {
            long start = Stopwatch.GetTimestamp();
            job();
            times[i] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        Array.Sort(times);
        return times[repeats / 2];
    }
}
