using System.Text.RegularExpressions;
using Akin.Imaging;

namespace Akin.Tests;

/// <summary>Holds the folders of the core to the map in docs/architecture.md.</summary>
public class ArchitectureTests
{
    private static readonly string Core = Checkout.PathOf("src/Akin");

    /// <summary>The rows of the tables: a folder, and in the last column those beside it that it may use.</summary>
    private static readonly (string Folder, string[] Uses)[] Rows = [..
        from line in File.ReadLines(Checkout.PathOf("docs/architecture.md"))
        let row = Regex.Match(line, @"^\| `([\w/]+)/` \|.*\|([^|]*)\|$")
        where row.Success
        select (row.Groups[1].Value, Regex.Matches(row.Groups[2].Value, @"[A-Z][\w/]+").Select(name => name.Value).ToArray())];

    private static readonly (string Folder, string[] Uses)[] Map = [.. Rows.Where(row => !row.Folder.Contains('/'))];

    /// <summary>Here the folders that one may use are named from the core's root too.</summary>
    private static readonly (string Folder, string[] Uses)[] SubfolderMap = [..
        from row in Rows
        where row.Folder.Contains('/')
        select (row.Folder, Array.ConvertAll(row.Uses, name => $"{row.Folder.Split('/')[0]}/{name}"))];

    private static readonly (string Path, string Code)[] Sources = [..
        from file in Directory.EnumerateFiles(Core, "*.cs", SearchOption.AllDirectories)
        select (Path.GetRelativePath(Core, file).Replace('\\', '/'), Regex.Replace(File.ReadAllText(file), "//.*|\"[^\"\n]*\"", ""))];

    private static readonly (string Name, string Path)[] Types = [..
        from source in Sources
        from type in Regex.Matches(
            source.Code, @"(?m)^(?:internal|public) (?![a-z ]*partial)[a-z ]*(?:class|struct|interface|enum|record) ([A-Z]\w*)")
        select (type.Groups[1].Value, source.Path)];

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
            foreach ((string path, string code) in Sources.Where(source => IsIn(source.Path, folder)))
            {
                string[] named = [.. Map.Select(row => row.Folder)
                    .Where(other => Regex.IsMatch(code, $@"Akin\.{other}\b|(?<![.\w]){other}\.[A-Z]\w*[.(<]"))];
                string[] forbidden = [.. named.Except(uses).Except([folder])];
                Assert.True(forbidden.Length == 0, $"{path} uses {string.Join(", ", forbidden)}.");
            }
        }
    }

    [Fact]
    public void The_map_lists_every_subfolder_after_those_that_it_uses()
    {
        string[] listed = [.. SubfolderMap.Select(row => row.Folder)];
        IEnumerable<string> present = Sources.Select(source => source.Path.Split('/')).Where(parts => parts.Length > 2)
            .Select(parts => $"{parts[0]}/{parts[1]}");
        Assert.Empty(present.Except(listed));
        for (int i = 0; i < listed.Length; i++)
        {
            Assert.True(Directory.Exists(Path.Combine(Core, listed[i])), $"There is no {listed[i]}.");
            Assert.Empty(SubfolderMap[i].Uses.Except(listed[..i]));
        }
    }

    [Fact]
    public void Each_subfolder_uses_only_those_that_the_map_allows()
    {
        foreach ((string path, string code) in Sources.Where(source => SubfolderOf(source.Path).Folder is not null))
        {
            (string folder, string[] uses) = SubfolderOf(path);
            HashSet<string> names = [.. Regex.Matches(code, @"(?<![.\w])[A-Z]\w+").Select(name => name.Value)];
            string[] forbidden = [..
                from type in Types
                let home = SubfolderOf(type.Path).Folder
                where names.Contains(type.Name) && home is not null && IsIn(home, path.Split('/')[0])
                where home != folder && !IsIn(home, folder) && !uses.Contains(home)
                select $"{type.Name} of {home}"];
            Assert.True(forbidden.Length == 0, $"{path} uses {string.Join(", ", forbidden)}.");
        }
    }

    [Fact]
    public void No_name_of_a_type_means_two_things() =>
        Assert.Empty(
            Types.GroupBy(type => type.Name).Where(same => same.DistinctBy(type => type.Path).Count() > 1).Select(same => same.Key));

    [Fact]
    public void The_core_needs_no_package_and_no_console()
    {
        string[] references = [.. typeof(Picture).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name)];
        Assert.All(references, name => Assert.StartsWith("System.", name));
        Assert.DoesNotContain("System.Console", references);
    }

    private static bool IsIn(string path, string folder) => path.StartsWith(folder + "/", StringComparison.Ordinal);

    /// <summary>The deepest row that holds a file. A file at the top of its folder has none.</summary>
    private static (string Folder, string[] Uses) SubfolderOf(string path) =>
        SubfolderMap.Where(row => IsIn(path, row.Folder)).OrderBy(row => row.Folder.Length).LastOrDefault();
}
