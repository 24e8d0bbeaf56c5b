namespace Akin.Tests.Support;

/// <summary>Other people's programs. A test that needs one that is not installed is skipped.</summary>
internal static class Tools
{
    /// <summary>The path of a program on PATH that has one of the names.</summary>
    public static string Find(params string[] names)
    {
        string path = (
            from directory in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in names
            select Path.Join(directory, OperatingSystem.IsWindows() ? name + ".exe" : name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"There is no {names[0]} on PATH.");
        return path;
    }

    /// <summary>Runs a program that must succeed.</summary>
    public static void Run(string name, params string[] arguments)
    {
        AkinCommand.Outcome outcome = AkinCommand.Finish(AkinCommand.Start(Find(name), arguments));
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }
}
