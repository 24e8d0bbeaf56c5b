using System.Reflection;
using System.Text.RegularExpressions;

namespace Akin.Tests.Support;

/// <summary>Compiles the C# blocks of pages with the SDK's compiler. Each block has only its own using lines and a new project's.</summary>
internal static class Snippets
{
    private const RegexOptions Whole = RegexOptions.Multiline | RegexOptions.Singleline;

    /// <summary>The names that a block may use without declaring them.</summary>
    private const string Given = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Xunit;
        using Akin.Imaging;

        partial class Given
        {
            protected Picture picture, first, second, left, right, leftPicture, expected, actual, nextFrame;
            protected Picture scene, template, screen, icon, query;
            protected Picture[] pictures, scanSlices, partSlices;
            protected int x, y, width, height, strideBytes;
            protected byte[] bytes;

            protected Picture RenderChart() => null;
            protected byte[] TakeScreenshot() => null;
        }
        """;

    /// <summary>The compiler's errors in the README and the docs, which name the page and the line.</summary>
    /// <param name="forPlaywright">Whether to take the blocks that use Playwright or Verify, or all others.</param>
    /// <param name="more">Further declarations.</param>
    /// <param name="usings">Further namespaces for every block.</param>
    public static string Errors(bool forPlaywright, string more = "", params string[] usings)
    {
        // That page needs other people's packages, and .ci/packages runs it.
        string[] exceptions = ["pixels.md"];
        IEnumerable<string> pages = Directory.GetFiles(Checkout.PathOf("docs"), "*.md")
            .Concat(Directory.GetFiles(Checkout.PathOf("src"), "README.md", SearchOption.AllDirectories))
            .Append(Checkout.PathOf("README.md")).Where(page => !exceptions.Contains(Path.GetFileName(page)));
        using var folder = new TempFolder();
        List<string> sources = [string.Concat(usings.Select(name => $"global using {name};")) + Given + more];
        foreach (string page in pages)
        {
            string text = File.ReadAllText(page);
            foreach (Match block in Regex.Matches(text, @"^```csharp\r?\n((?:using [\w. ]+;\s*\n)*)(.*?)^```", Whole)
                .Where(block => Regex.IsMatch(block.Value, @"Playwright|Verify|\bPage\.") == forPlaywright))
            {
                string From(Group part) => $"\n#line {1 + text.AsSpan(0, part.Index).Count('\n')} \"{page}\"\n{part.Value}";

                // A block holds either members, such as tests, or statements.
                string body = From(block.Groups[2]);
                body = Regex.IsMatch(body, "^(public|internal) ", Whole) ? body : $"async Task Run() {{{body}}}";
                sources.Add($"{From(block.Groups[1])}class Block{sources.Count} : Given {{{body}}}");
            }
        }

        Assert.True(sources.Count > 1, "The pages have no C#.");
        IEnumerable<string> references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => path != typeof(Snippets).Assembly.Location);
        File.WriteAllLines(folder["arguments"],
        [
            "-nologo -target:library -warn:0 -unsafe",
            $"-out:\"{folder["Snippets.dll"]}\"",
            .. references.Select(path => $"-reference:\"{path}\""),
            .. sources.Select((source, i) => $"\"{folder.Save($"{i}.cs", System.Text.Encoding.UTF8.GetBytes(source))}\""),
        ]);
        string compiler = typeof(Snippets).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(a => a.Key == "Compiler").Value;
        AkinCommand.Outcome outcome = AkinCommand.Finish(AkinCommand.Start("dotnet", compiler, "@" + folder["arguments"]));
        return outcome.ExitCode == 0 ? "" : $"Exit code {outcome.ExitCode}:\n{outcome.Output}{outcome.Error}";
    }
}
