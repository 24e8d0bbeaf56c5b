using System.Text.RegularExpressions;

namespace Akin.Tests;

public class DocsTests
{
    [Fact]
    public void Every_link_leads_to_a_file()
    {
        IEnumerable<string> broken =
            from page in Directory.GetFiles(Checkout.PathOf("docs"), "*.md").Append(Checkout.PathOf("README.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)#]+)[^)]*\)")
            where !Path.Exists(Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
            select $"{Path.GetFileName(page)}: {link.Groups[1].Value}";
        Assert.Empty(broken);
    }

    [Fact]
    public void Every_block_of_CSharp_compiles_with_its_using_lines()
    {
        string errors = Snippets.Errors(forPlaywright: false);
        Assert.True(errors == "", $"Add the using lines, or give a free name its type in Snippets.Given. {errors}");
    }

    [Fact]
    public void The_map_of_the_sources_names_code_that_exists()
    {
        string[] paths = [.. Regex.Matches(File.ReadAllText(Checkout.PathOf("docs/sources.md")), @"`(?!src)(\w+/[\w/.]*)`")
            .Select(path => path.Groups[1].Value)];
        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.True(Path.Exists(Checkout.PathOf("src/Akin/" + path)), path));
    }
}
