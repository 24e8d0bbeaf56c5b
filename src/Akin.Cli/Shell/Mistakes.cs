using System.CommandLine;
using System.CommandLine.Parsing;

namespace Akin.Cli;

/// <summary>Finds the one mistake in a command line that is most worth telling.</summary>
internal static class Mistakes
{
    public static string? Find(ParseResult parsed, string[] args)
    {
        Command command = parsed.CommandResult.Command;

        // The parser takes an unknown flag for a file's name, which it is only after "--".
        IEnumerable<string> loose =
            command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value);
        string[] beforeEscape = [.. args.TakeWhile(word => word != "--")];
        if (loose.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..] && beforeEscape.Contains(word)) is { } flag
            && (command is JobCommand || parsed.UnmatchedTokens[0] == flag))
        {
            return $"There is no flag {flag}.{Suggest(flag.Split('=')[0], command.Options.Select(option => option.Name))}";
        }

        if (command is not JobCommand)
        {
            string[] names = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
            return parsed.UnmatchedTokens is [var word, ..]
                ? $"There is no command '{word}'.{Suggest(word, names)}"
                : $"Name a command: {string.Join(", ", names)}.";
        }

        if (parsed.Errors is not [var error, ..])
        {
            return null;
        }

        return error.SymbolResult switch
        {
            OptionResult { IdentifierTokenCount: > 1 } twice => $"{twice.Option.Name} is given more than once.",
            OptionResult { Tokens.Count: 0 } bare => $"{bare.Option.Name} needs a value: {bare.Option.HelpName}.",
            ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing => $"{missing.Argument.Name} is missing.",
            _ when parsed.UnmatchedTokens is [var extra, ..] => $"'{extra}' is one argument too many.",
            _ => error.Message,
        };
    }

    private static string Suggest(string word, IEnumerable<string> names) =>
        names.MinBy(name => Distance(word, name)) is { } nearest && Distance(word, nearest) <= Math.Min(2, word.Length / 3)
            ? $" Did you mean {nearest}?"
            : "";

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == second[i - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
