using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Reflection;
using System.Runtime.CompilerServices;
using Akin.Compute;
using Akin.IO;

namespace Akin.Cli;

/// <summary>Parses the command line, runs the command, and turns every failure into a sentence and an exit code.</summary>
internal static class Application
{
    public static int Run(Command root, string[] args)
    {
        try
        {
            return Dispatch(root, args);
        }
        catch (Exception error)
        {
            while (error is AggregateException { InnerException: { } inner })
            {
                error = inner;
            }

            if (error is OperationCanceledException)
            {
                return Interruption.ExitCode;
            }

            Terminal.Error(Describe(error));
            return ExitCode.Error;
        }
    }

    private static int Dispatch(Command root, string[] args)
    {
        var help = new HelpOption();
        var version = new Option<bool>("--version") { Description = "Shows the version and the instruction set in use." };
        help.Action = new HelpWithExamples((SynchronousCommandLineAction)help.Action!);
        root.Add(help);
        root.Add(version);

        // Without response files, a name such as @2x.png is a file like any other.
        var plain = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = root.Parse(args is [] ? ["--help"] : args is ["help", .. var topic] ? [.. topic, "--help"] : args, plain);
        if (parsed.Action == help.Action)
        {
            ((SynchronousCommandLineAction)parsed.Action!).Invoke(parsed);
            return args is [] ? ExitCode.Error : ExitCode.Yes;
        }

        if (parsed.GetResult(version) is { Implicit: false })
        {
            string number = typeof(Application).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
            string build = RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "native";
            string machine = $"{Lanes.InstructionSet}, {Environment.ProcessorCount} threads, .NET {Environment.Version}, {build}";
            Console.WriteLine($"akin {number.Split('+')[0]} ({machine})");
            return ExitCode.Yes;
        }

        return Mistakes.Find(parsed, args) is { } mistake
            ? throw new ArgumentException($"{mistake} See '{FullName(parsed.CommandResult)} --help'.")
            : ((JobCommand)parsed.CommandResult.Command).Execute(parsed, Interruption.Watch());
    }

    private static string FullName(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{FullName(parent)} {command.Command.Name}" : command.Command.Name;

    private static string Describe(Exception error) => error switch
    {
        _ when Environment.GetEnvironmentVariable("AKIN_DEBUG") is { Length: > 0 } => error.ToString(),
        ArgumentException or InvalidDataException or IOException or UnauthorizedAccessException or NotSupportedException => error.Message,
        FileTooLargeException => error.Message,
        OutOfMemoryException => "There is not enough memory for this job. Use smaller pictures or a smaller search.",
        _ => $"This is a fault in Akin ({error.GetType().Name}: {error.Message}). Please report it, with the output under AKIN_DEBUG=1.",
    };

    private sealed class HelpWithExamples(SynchronousCommandLineAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            standard.Invoke(parseResult);
            Console.WriteLine("Examples:");
            Command command = parseResult.CommandResult.Command;
            foreach (string example in (command as JobCommand)?.Examples ?? FirstExamples(command))
            {
                Console.WriteLine($"  {example}");
            }

            Console.WriteLine("\nExit code: 0 found, same or done; 1 not found or different; 2 error.");
            return ExitCode.Yes;
        }

        private static IEnumerable<string> FirstExamples(Command command) =>
            command is JobCommand job ? job.Examples.Take(1) : command.Subcommands.SelectMany(FirstExamples);
    }
}
