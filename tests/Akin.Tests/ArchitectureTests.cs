using System.Text.RegularExpressions;
using Akin.Imaging;

namespace Akin.Tests;

/// <summary>Holds the folders of the core to the map in docs/architecture.md.</summary>
public class ArchitectureTests
{
    private static readonly string Core = Checkout.PathOf("src/Akin");

    /// <summary>The table's rows: a folder, and in the last column the folders that it may use.</summary>
    private static readonly (string Folder, string[] Uses)[] Map = [..
        from line in File.ReadLines(Checkout.PathOf("docs/architecture.md"))
        let row = Regex.Match(line, @"^\| `(\w+)/` \|.*\|([^|]*)\|$")
        where row.Success
        select (row.Groups[1].Value, Regex.Matches(row.Groups[2].Value, @"[A-Z]\w+").Select(name => name.Value).ToArray())];

    [Fact]
    public void The_map_lists_every_folder_after_those_that_it_uses()
    {
        Assert.Equal(Directory.GetDirectories(Core).Select(Path.GetFileName).Order(), Map.Select(row => row.Folder).Order());
        for (int i = 0; i < Map.Length; i++)
        {
            Assert.Empty(Map[i].Uses.Except(Map[..i].Select(row => row.Folder)));
        }
    }

    [Fact]
    public void Each_folder_uses_only_those_that_the_map_allows()
    {
        // A folder is a namespace, so a file cannot reach another folder without naming it.
        foreach ((string folder, string[] uses) in Map)
        {
            foreach (string file in Directory.EnumerateFiles(Path.Combine(Core, folder), "*.cs", SearchOption.AllDirectories))
            {
                string code = Regex.Replace(File.ReadAllText(file), "//.*|\"[^\"\n]*\"", "");
                string[] named = [.. Map.Select(row => row.Folder)
                    .Where(other => Regex.IsMatch(code, $@"Akin\.{other}\b|(?<![.\w]){other}\.[A-Z]\w*[.(<]"))];
                string[] forbidden = [.. named.Except(uses).Except([folder])];
                Assert.True(forbidden.Length == 0, $"{Path.GetRelativePath(Core, file)} uses {string.Join(", ", forbidden)}.");
            }
        }
    }

    [Fact]
    public void The_core_needs_no_package_and_no_console()
    {
        string[] references = [.. typeof(Picture).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name)];
        Assert.All(references, name => Assert.StartsWith("System.", name));
        Assert.DoesNotContain("System.Console", references);
    }
}
