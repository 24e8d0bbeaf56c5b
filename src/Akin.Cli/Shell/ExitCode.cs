namespace Akin.Cli;

internal static class ExitCode
{
    /// <summary>Found, same or done.</summary>
    public const int Yes = 0;

    /// <summary>Not found or different.</summary>
    public const int No = 1;

    public const int Error = 2;
}
