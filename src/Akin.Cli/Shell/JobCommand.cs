using System.CommandLine;
using Akin.Compute;
using Akin.IO;

namespace Akin.Cli;

/// <summary>A command that does a job. It declares its arguments and flags, and gets --json, --threads and --repeat with them.</summary>
internal sealed class JobCommand(string name, string description, params string[] examples) : Command(name, description)
{
    private readonly List<Action<ParseResult>> binders = [];
    private readonly FileGuard files = new();
    private Func<Invocation, int> body = null!;
    private Func<CancellationToken, Invocation> start = null!;

    public IEnumerable<string> Examples => examples;

    /// <summary>A file or folder to read, which no output may replace.</summary>
    public Flag<string> Input(string name, string description) =>
        Positional(name, description, ArgumentArity.ExactlyOne, paths => paths[0]);

    public Flag<string?> OptionalInput(string name, string description) =>
        Positional(name, description, ArgumentArity.ZeroOrOne, paths => paths.FirstOrDefault());

    public Flag<string[]> Inputs(string name, string description) => Positional(name, description, ArgumentArity.OneOrMore, paths => paths);

    public Flag<string[]> OptionalInputs(string name, string description) =>
        Positional(name, description, ArgumentArity.ZeroOrMore, paths => paths);

    /// <summary>A flag that names a file or folder to read.</summary>
    public Flag<string?> InputFlag(string name, string description, string valueName = "FILE") =>
        Value<string?>(name, valueName, description, files.AddInput);

    /// <summary>A flag that names a file to read, and may be given again.</summary>
    public Flag<string[]> InputFlags(string name, string description) => Values(name, "FILE", description, files.AddInput);

    /// <summary>A flag that names a file to write, which is checked before the work starts. With no extensions, any will do.</summary>
    public Flag<string?> Output(string name, string description, params string[] extensions) =>
        Value<string?>(name, "FILE", description, path => files.AddOutput(name, path, extensions));

    /// <summary>From a rule: a further file that a flag will write, such as one that its pattern names.</summary>
    public void AlsoWrites(Flag<string?> flag, string path) => files.AddOutput(flag.Name, path, []);

    /// <summary>In a rule: these outputs, if given, are written for every frame, to the names that a pattern gives.</summary>
    public void WritesEachFrame(params ReadOnlySpan<Flag<string?>> outputs)
    {
        foreach (Flag<string?> output in outputs)
        {
            if (output.Value is { } pattern)
            {
                files.Number(output.Name, pattern);
            }
        }
    }

    /// <summary>The flag --draw.</summary>
    public Flag<string?> Draw(string description) => Output("--draw", description, PictureFile.Extensions);

    public Flag<bool> Switch(string name, string description)
    {
        var option = new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero };
        var flag = new Flag<bool>(name);
        Add(option);
        binders.Add(parsed => flag.Value = flag.IsGiven = parsed.GetResult(option) is { Implicit: false });
        return flag;
    }

    /// <summary>A flag with one value. The parser throws a <see cref="FormatException"/> that says what it expected.</summary>
    public Flag<T> Value<T>(string name, string valueName, string description, Func<string, T> parse) =>
        Named(new Option<string>(name), valueName, description, words => words.Length == 0 ? default! : Parse(name, words[0], parse));

    /// <summary>A flag that may be given any number of times.</summary>
    public Flag<T[]> Values<T>(string name, string valueName, string description, Func<string, T> parse) =>
        Named(new Option<string[]>(name), valueName, description, words => Array.ConvertAll(words, word => Parse(name, word, parse)));

    /// <summary>Refuses a command line without this flag.</summary>
    public Flag<T> Require<T>(Flag<T> flag)
    {
        Option option = Options.First(option => option.Name == flag.Name);
        option.Description += " Required.";
        binders.Add(_ =>
        {
            if (!flag.IsGiven)
            {
                throw new ArgumentException($"{Name} needs {flag.Name} {option.HelpName}.");
            }
        });
        return flag;
    }

    /// <summary>Adds a rule that runs after the flags declared so far have their values, and before any file is touched.</summary>
    public void Then(Action rule) => binders.Add(_ => rule());

    /// <summary>Ends the declaration with the job itself, which returns an <see cref="ExitCode"/>.</summary>
    public Command Runs(Func<Invocation, int> job)
    {
        Flag<bool> json = Switch("--json", "Prints one JSON object instead of the summary.");
        Flag<int?> threads = this.Integer("--threads", "N", "The most threads to use; never changes a result. Default: all cores.", min: 1);
        Flag<int?> repeat = this.Integer("--repeat", "N", "Computes N times and reports the median time.", min: 1, max: 1_000_000);
        start = token => new Invocation(Name, files, json.Value, threads.Value, repeat.Value ?? 1, token);
        body = job;
        SetAction(parsed => Execute(parsed));
        return this;
    }

    public int Execute(ParseResult parsed, CancellationToken cancellation = default)
    {
        binders.ForEach(bind => bind(parsed));
        files.Check();
        Invocation run = start(cancellation);
        Work.Cores = run.Work.Threads;
        return body(run);
    }

    private static T Parse<T>(string name, string word, Func<string, T> parse)
    {
        try
        {
            return parse(word);
        }
        catch (FormatException expected)
        {
            throw new ArgumentException($"{name} takes {expected.Message}, not '{word}'.");
        }
    }

    private Flag<T> Named<T>(Option option, string valueName, string description, Func<string[], T> convert)
    {
        (option.HelpName, option.Description) = (valueName, description);
        if (option.Name == "-o")
        {
            option.Aliases.Add("--output");
        }

        var flag = new Flag<T>(option.Name);
        Add(option);
        binders.Add(parsed =>
        {
            string[] words = [.. parsed.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];
            (flag.Value, flag.IsGiven) = (convert(words), words.Length > 0);
        });
        return flag;
    }

    private Flag<T> Positional<T>(string name, string description, ArgumentArity arity, Func<string[], T> convert)
    {
        Argument argument = arity.MaximumNumberOfValues == 1 ? new Argument<string>(name) : new Argument<string[]>(name);
        (argument.Description, argument.Arity) = (description, arity);
        var flag = new Flag<T>(name);
        Add(argument);
        binders.Add(parsed =>
        {
            string[] paths = [.. parsed.GetResult(argument)?.Tokens.Select(token => Parse(name, token.Value, files.AddInput)) ?? []];
            (flag.Value, flag.IsGiven) = (convert(paths), paths.Length > 0);
        });
        return flag;
    }
}
