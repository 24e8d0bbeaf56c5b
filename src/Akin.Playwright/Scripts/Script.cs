namespace Akin.Playwright;

/// <summary>The functions that run in the page.</summary>
internal static class Script
{
    public static string Hide { get; } = Read("hide.js");

    public static string Tour { get; } = Read("tour.js");

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Script).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
