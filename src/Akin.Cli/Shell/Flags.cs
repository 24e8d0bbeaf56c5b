using System.Globalization;
using Akin.Imaging;

namespace Akin.Cli;

/// <summary>The kinds of value that flags take. Limits that the library checks are left to it.</summary>
internal static class Flags
{
    public static Flag<int?> Integer(
        this JobCommand command, string name, string valueName, string description, int min = int.MinValue, int max = int.MaxValue)
    {
        string expected = "a whole number" + (min > int.MinValue ? $" from {min}" : "") + (max < int.MaxValue ? $" up to {max}" : "");
        return command.Value<int?>(name, valueName, description, word =>
            ToInteger(word) is { } value && value >= min && value <= max ? value : throw new FormatException(expected));
    }

    /// <summary>A finite number.</summary>
    public static Flag<double?> Number(this JobCommand command, string name, string valueName, string description) =>
        command.Value<double?>(name, valueName, description, word => ToNumber(word) ?? throw new FormatException("a number such as 0.5"));

    public static Flag<Box?> Box(this JobCommand command, string name, string description) =>
        command.Value<Box?>(name, "X,Y,W,H", description, word => ParseBox(word));

    public static Flag<Box[]> Boxes(this JobCommand command, string name, string description) =>
        command.Values(name, "X,Y,W,H", description, ParseBox);

    public static Flag<(int Min, int Max)?> Range(this JobCommand command, string name, string description) =>
        command.Value<(int, int)?>(name, "MIN:MAX", description, word =>
            word.Split(':') is [var low, var high] && (ToInteger(low), ToInteger(high)) is ({ } min, { } max) && min <= max
                ? (min, max)
                : throw new FormatException("two whole numbers as MIN:MAX, the lower first, such as -7:5"));

    /// <summary>MIN:MAX, or one number for both.</summary>
    public static Flag<(double Min, double Max)?> NumberRange(this JobCommand command, string name, string example, string description) =>
        command.Value<(double, double)?>(name, "MIN:MAX", description, word =>
            word.Split(':') is { Length: <= 2 } ends && (ToNumber(ends[0]), ToNumber(ends[^1])) is ({ } min, { } max) && min <= max
                ? (min, max)
                : throw new FormatException($"one number, or two as MIN:MAX with the lower first, such as {example}"));

    /// <summary>N for a square, or WxH.</summary>
    public static Flag<(int Width, int Height)?> Size(this JobCommand command, string name, string description) =>
        command.Value<(int, int)?>(name, "N|WxH", description, word =>
            word.Split('x', 'X') is { Length: <= 2 } sides && (ToInteger(sides[0]), ToInteger(sides[^1])) is ( > 0 and var w, > 0 and var h)
                ? (w, h)
                : throw new FormatException("a size in pixels as N or WxH, such as 9 or 9x7"));

    /// <summary>A member of an enum, in lower case with hyphens. Hyphens are optional when it is typed.</summary>
    public static Flag<T?> Choice<T>(this JobCommand command, string name, string description)
        where T : struct, Enum => command.Choice(name, description, [.. Enum.GetValues<T>().Select(value => (NameOf(value), value))]);

    /// <summary>One of a list of named values.</summary>
    public static Flag<T?> Choice<T>(this JobCommand command, string name, string description, params (string Name, T Value)[] choices)
        where T : struct
    {
        string[] names = Array.ConvertAll(choices, choice => choice.Name);
        return command.Value<T?>(name, string.Join('|', names), description, word => choices[IndexOf(word, names)].Value);
    }

    /// <summary>The name of an enum's member on the command line and in JSON: DepthFirst is depth-first.</summary>
    public static string NameOf<T>(T value)
        where T : struct, Enum =>
        string.Concat(Enum.GetName(value)!.Select((letter, i) => i > 0 && char.IsUpper(letter) ? $"-{letter}" : $"{letter}"))
            .ToLowerInvariant();

    /// <summary>Finds a typed name, whatever its case and hyphens.</summary>
    public static int IndexOf(string word, string[] names)
    {
        static string Bare(string name) => name.Replace("-", "", StringComparison.Ordinal);
        int index = Array.FindIndex(names, name => Bare(name).Equals(Bare(word), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw new FormatException($"one of {string.Join(", ", names)}");
    }

    private static Box ParseBox(string word) =>
        Array.ConvertAll(word.Split(','), ToInteger) is [{ } x, { } y, { } width and > 0, { } height and > 0]
        ? new Box(x, y, width, height)
        : throw new FormatException("a box in whole pixels as x,y,width,height, such as 10,20,300,200");

    private static int? ToInteger(string word) =>
        int.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value : null;

    private static double? ToNumber(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
