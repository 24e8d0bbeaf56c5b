namespace Akin.Cli;

/// <summary>An argument or flag of a command. It has its value by the time the command runs: null or false if it was left out.</summary>
internal sealed class Flag<T>(string name)
{
    public string Name { get; } = name;

    public T Value { get; set; } = default!;

    public bool IsGiven { get; set; }
}
