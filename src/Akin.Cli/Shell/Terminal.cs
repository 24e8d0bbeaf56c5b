namespace Akin.Cli;

/// <summary>Messages on standard error.</summary>
internal static class Terminal
{
    /// <summary>Whether standard error is a terminal that can move its cursor.</summary>
    public static bool IsInteractive => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool UsesColor => IsInteractive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static void Error(string message) => Say("error", 31, message);

    public static void Warn(string message) => Say("warning", 33, message);

    /// <summary>Text without the control characters by which a file's name or content could command the terminal.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, (printable, source) =>
    {
        for (int i = 0; i < source.Length; i++)
        {
            printable[i] = char.IsControl(source[i]) && source[i] is not ('\n' or '\t') ? '?' : source[i];
        }
    });

    private static void Say(string kind, int color, string message)
    {
        try
        {
            // The classic Windows console shows colour codes as text.
            bool colored = UsesColor && (!OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("WT_SESSION") is not null);
            Console.Error.WriteLine(
                $"akin: {(colored ? $"\e[1;{color}m{kind}\e[0m" : kind)}: {Printable(message.ReplaceLineEndings("\n"))}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With standard error closed or full, the exit code is all that is left.
        }
    }
}
